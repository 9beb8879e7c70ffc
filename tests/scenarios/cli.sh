#!/bin/sh
# Parsing, help and exit codes.
. tests/lib.sh

testing version
expect_exit 0 spehr --version
expect grep -qx 'spehr [0-9]*\.[0-9]*\.[0-9]*' "$OUT"

testing help
expect_exit 0 spehr --help
expect_err ''
expect_equal "$(spehr help)" "$(cat "$OUT")" 'help is --help'
commands=$(sed -n '/^Commands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' "$OUT")
expect test -n "$commands"
for command in $commands; do
    testing "help for $command"
    expect_exit 0 spehr "$command" --help
    expect_out_has "Usage: spehr $command"
    expect_equal "$(spehr help "$command")" "$(cat "$OUT")" 'both spellings agree'
    sed '1,/^Examples:/d' "$OUT" >examples
    expect grep -q "spehr.* $command" examples
done
expect test ! -e spehr.db

testing 'the manual page'
expect_exit 0 spehr help --format man
expect_out_line '\&spehr estimate rates [OPTION]...'
expect_out_line '\&\-o, \-\-output FILE'
expect_equal "$(grep -v '^\.[A-Za-z][A-Za-z]*\( \|$\)' "$OUT" | grep -v '^\\&')" \
    'spehr \- a population event-history register' 'every line is a request or escaped text'
for command in $commands; do expect grep -q "^\\\\&spehr $command " "$OUT"; done

testing completion
spehr help --format bash >completion
# offers WORD...: what bash offers for the last word.
offers() {
    # shellcheck disable=SC2016 # bash expands them
    bash -uc '. ./completion; COMP_WORDS=(spehr "$@") COMP_CWORD=$#; _spehr; echo "${COMPREPLY[*]}"' bash "$@"
}
expect_equal "$(offers '')" "$(echo "$commands" | xargs)" 'every command'
expect_equal "$(offers --db load estimate life)" life-table
expect_equal "$(offers --db = postgresql : //host/site estimate rates --ev)" --event
expect_equal "$(offers help estimate co)" cox
expect_equal "$(offers extract person-y)" person-years
expect_equal "$(offers load --format ge)" gedcom
expect_equal "$(offers load --date-order = '')" 'dmy mdy'
expect_equal "$(offers quarantine di)" dismiss
expect_equal "$(offers export -o ge)" '' 'a file name is left to bash'

testing mistakes
expect_failure 'no command' spehr
expect_failure 'unknown command "stauts"' spehr stauts
expect_err_has 'did you mean "status"?'
expect_failure 'lists the commands' spehr xylophone
expect_failure 'did you mean "migrate"?' spehr help migrat
expect_failure 'did you mean "--output"?' spehr sql --outptu=secret
expect_err_lacks secret
expect_failure 'did you mean "--version"?' spehr --verison
expect_failure 'unknown option "-Z"' spehr sql -Z
expect_failure 'see "spehr init --help"' spehr init --output x.csv
expect_failure 'option --output needs a value: FILE' spehr sql 'SELECT 1' -o
expect_failure 'option --db needs a value' spehr --db '' init
expect_failure 'option --help takes no value' spehr --help=yes
expect_failure 'unexpected argument "here"' spehr init here
expect_out ''
expect test ! -e spehr.db

testing 'where the register is'
expect_failure '"./spehr.db"' spehr status
expect_failure '"from-environment"' env SPEHR_DB=from-environment spehr status
expect_failure '"before"' env SPEHR_DB=from-environment spehr --db before status
expect_failure '"after"' spehr --db before status --db=after

testing 'help that cannot be written'
expect_failure 'No space left' sh -c 'spehr --help >/dev/full'
expect_failure 'cannot write' sh -c 'spehr --version >&-'
