#!/bin/sh
# The main job, by the program that is installed under the prefix $1 and on the examples installed with it.
set -eux
doc=$1/share/doc/spehr
[ "$(id -u)" != 0 ]
[ "$(command -v spehr)" = "$1/bin/spehr" ]
cd "$(mktemp -d)"

SPEHR=spehr DEMO_FOLDER=$PWD sh "$doc/docs/examples/demo.sh" >demo.log 2>&1 || { cat demo.log && exit 1; }
[ "$(awk -F, 'NR > 1 { days += $5; deaths += $6 } END { print days, deaths }' person-years.csv)" = \
    "$(awk '{ of[$1] = $2 } END { print of["days"], of["deaths"] }' "$doc/docs/examples/site/totals.txt")" ]
grep -q '<svg' report.html

# These run the server's other programs: psql, pg_dump and pg_restore.
spehr --db register backup site.backup
spehr restore site.backup
echo 'SELECT count(*) FROM people' | spehr sql |
    grep -qx "$(awk '$1 == "people" { print $2 }' "$doc/docs/examples/site/totals.txt")"
spehr extract person-years -o years.dta
spehr --db register stop
spehr stop

zcat -f "$1"/share/man/man1/spehr.1* | grep -q '^\.TH SPEHR 1'
bash -c '. "$0" && complete -p spehr' "$1/share/bash-completion/completions/spehr"
grep -q 'GNU GENERAL PUBLIC LICENSE' "$doc/docs/LICENSE"
