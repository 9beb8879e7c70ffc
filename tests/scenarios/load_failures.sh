# shellcheck shell=sh
# What cannot be loaded gives exit 2, the cause, and an unchanged register.
. tests/lib.sh

new_register
printf 'id,birth\n1,1950\n' >good.csv
printf 'id,birth,clan\n2,1960,Hare\n' >more.csv
expect_exit 0 spehr load good.csv
contents() { pg_dump --data-only -d "$SPEHR_DB" | grep -v 'restrict ' | sha256sum; }
before=$(contents)

# Each is loaded beside a good file, which must not stay.
refused() {
    testing "$1"
    expect_failure "$2" spehr load more.csv "$3"
    expect_equal "$(contents)" "$before" 'the register is unchanged'
}

refused 'a missing file' 'cannot read "absent.csv": No such file or directory' absent.csv
printf 'id,name\n3,Ana\n4,"Bo\n5,Cy\n' >quote.csv
refused 'an unclosed quote' 'quote.csv:3:' quote.csv
printf 'name,birth\nAna,1950\n' >columns.csv
refused 'no id' 'no format has the columns name,birth' columns.csv
: >empty.csv
refused 'an empty file' 'empty.csv' empty.csv
printf '\177ELF\002\001\001\000\000\000\000\000\003\000>\000\001\000' >binary.csv
refused 'binary data' 'binary.csv' binary.csv
printf 'id,birth\n3,01/02/1950\n4,03/04/1960\n' >ambiguous.csv
refused 'day and month either way' '--date-order' ambiguous.csv
printf 'id,sex\n3,1\n4,0\n' >sex.csv
refused 'sex as 0 and 1' 'sex.csv:3: sex is coded 0 and 1' sex.csv
printf 'id,enter,exit\n3,1,2\n' >spells.csv
refused 'spells without event' 'spells.csv: there is no column "event"' spells.csv
mkdir folder
refused 'an empty folder' '"folder" holds no files' folder
printf 'id\n3\n' >folder/people.csv
printf 'person_id,type\n3,spouse\n' >folder/links.csv
refused 'one bad table of three' 'folder/links.csv: there is no column "union_id"' folder

testing the option that the message names settles it
expect_exit 0 spehr load --date-order mdy ambiguous.csv
expect_sql "SELECT birth_date, birth_text FROM people WHERE source_id = '4'" '1960-03-04|03/04/1960'

testing an unreachable server
mkdir nobody
expect_failure 'No such file or directory' spehr --db "host=$PWD/nobody dbname=x" load good.csv

testing a missing file creates no register
expect_failure 'absent.csv' spehr --db fresh load absent.csv
expect test ! -e fresh

testing 'a load too small for the bulk path leaves statistics, without which its own checks can take hours'
new_register
sql_value 'VACUUM core.item, core.episode'
awk 'BEGIN { print "id,birth"; for (i = 1; i <= 200; i++) print i ",1950" }' >people.csv
expect_exit 0 spehr load people.csv
expect_sql "SELECT reltuples >= 200 FROM pg_class WHERE oid IN ('core.item'::regclass, 'core.episode'::regclass)" t t
