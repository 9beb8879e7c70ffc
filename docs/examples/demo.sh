#!/bin/sh
# A walk through an invented surveillance site, from its baseline census to its report. `make demo` runs it.
# Each run starts afresh in build/demo; DEMO_FOLDER and SPEHR name another folder and program.
set -eu
cd "$(dirname "$0")/../.."

program=${SPEHR:-build/spehr}
folder=${DEMO_FOLDER:-build/demo}
site=docs/examples/site
export SPEHR_DB="$folder/register"

say() { printf '\n%s\n' "$@" | sed '2,${/^$/d}'; }

# Shows a command and runs it. Exit code 1 is "done, with findings".
spehr() {
    printf '\n$ spehr'
    for word; do
        case $word in *[!-a-zA-Z0-9_./,]*) printf ' "%s"' "$word" ;; *) printf ' %s' "$word" ;; esac
    done
    echo
    command "$program" "$@" || [ $? = 1 ]
}

stop_server() { [ ! -d "$SPEHR_DB" ] || command "$program" stop 2>/dev/null; }

stop_server || true
rm -rf "$folder/register" "$folder/fixes.csv" "$folder/person-years.csv"
mkdir -p "$folder"
trap stop_server EXIT

say '1. The baseline census of an invented site: 90 households, on OpenHDS forms exported from ODK Central.' \
    '   The blank forms supply the wording of the questions.'
spehr load --round baseline $site/baseline $site/forms

say '2. Two rounds of visits bring births, deaths, moves and marriages. One death has a mistyped year.'
spehr load --round 1 $site/round1
spehr load --round 2 $site/round2

say '3. The rest of the round is in, and that date waits in the quarantine. Export it, correct it, load it.'
spehr quarantine list
spehr quarantine export -o "$folder/fixes.csv"
printf '\n(in %s, change 2008-11-14 to 2018-11-14)\n' "$folder/fixes.csv"
corrected=$(sed 's/2008-11-14/2018-11-14/g' "$folder/fixes.csv")
printf '%s\n' "$corrected" >"$folder/fixes.csv"
spehr load --round 2 "$folder/fixes.csv"

say '4. In the third round the deaths come as XML submissions, one of them sent and then edited.'
spehr load --round 3 $site/round3

say '5. The register refuses what is impossible; check reports what is only unlikely.'
spehr check

say '6. A file for analysis, with a row for each person and year, and death rates by age and sex.'
spehr extract person-years -o "$folder/person-years.csv"
head -n 4 "$folder/person-years.csv" | cut -d, -f 1-10
spehr estimate rates --event death --by sex,age --ages 0,5,15,50

say '7. It is all in PostgreSQL, and each value knows its round, form and question.'
spehr sql "SELECT round, question, value, count(*) FROM attributes
           WHERE form = 'death_registration' AND attribute = 'cause_of_death' GROUP BY 1, 2, 3 ORDER BY 1, 2, 3"

say '8. The site report: data quality, population, growth, nuptiality, fertility, mortality and migration.'
spehr report --title 'An invented site' -o "$folder/report.html"

cat <<NEXT

Open $folder/report.html in a browser.
The register stays in $SPEHR_DB, and its server starts when it is needed. Try next:

    export SPEHR_DB=$SPEHR_DB
    $program estimate rates --event birth --by age --ages 15,20,25,30,35,40,45,50 --where 'sex = female'
    $program sql 'SELECT * FROM person_history(25)'
    $program map show openhds
    $program help
    $program stop
NEXT
