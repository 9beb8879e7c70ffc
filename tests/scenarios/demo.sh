#!/bin/sh
# The invented site and the demo. The expected figures are the generator's own counts.
. tests/lib.sh
site=$ROOT/docs/examples/site
total() { awk -v name="$1" '$1 == name { print $2 }' "$site/totals.txt"; }

testing 'the files are those that the generator writes'
mkdir again
(cd again && awk -f "$site/generate.awk")
expect diff -r -x README.md -x generate.awk -x forms again "$site"

testing 'the demo'
export DEMO_FOLDER="$PWD/demo" SPEHR=spehr
expect_exit 0 sh "$ROOT/docs/examples/demo.sh"
expect_out_line 'docs/examples/site/round2/death_registration.csv,odk,7,6,0,1,1'
expect_err_has 'round2/death_registration.csv:5: '
expect_err_has '1 corrected'
expect_out_has '3,What does the family say was the cause?,'
expect_equal "$(awk -F, 'NR > 1 { days += $5; deaths += $6 } END { print days, deaths }' demo/person-years.csv)" \
    "$(total days) $(total deaths)" 'the days at risk and the deaths'
expect_equal "$(awk -F, '/^(fe)?male,[0-9]+,[0-9]+,/ { deaths += $3 } END { print deaths }' "$OUT")" "$(total deaths)" \
    'the deaths in the rates'
expect test ! -e demo/register/data/postmaster.pid

export SPEHR_DB="$PWD/demo/register"
expect_exit 0 spehr sql "SELECT count(*), (SELECT count(*) FROM residencies WHERE start_event = 'birth'),
    (SELECT count(*) FROM residencies WHERE place_id IS NULL), (SELECT count(*) FROM quarantine) FROM people"
expect_out_line "$(total people),$(total births),0,0"
expect_exit 0 spehr check
expect_exit 0 spehr stop

history="SELECT md5(string_agg(concat_ws(' ', p.source_id, e.type, e.start_date, e.end_date), ',' ORDER BY p.source_id, e.type, e.start_date, e.end_date))
    FROM (SELECT person_id, 'observed' AS type, start_date, end_date FROM observation
          UNION ALL SELECT person_id, relation_to_head, start_date, end_date FROM memberships) e
    JOIN people p ON p.id = e.person_id"
cp -R "$site" mended
sed -i 's/2008-11-14/2018-11-14/' mended/round2/death_registration.csv

testing 'all rounds at once give what they give in turn'
expect_exit 0 spehr sql "$history"
in_turn=$(tail -n 1 "$OUT")
expect_exit 0 spehr stop
new_register
expect_exit 0 spehr load mended/round3 mended/round1 mended/baseline mended/round2
expect_sql "$history" "$in_turn"

testing 'and loading them again changes nothing'
expect_exit 0 spehr load mended/baseline mended/round1 mended/round2 mended/round3
expect_sql 'SELECT count(*) FROM changes' 1
