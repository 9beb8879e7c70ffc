#!/bin/sh
# Exporting and loading again changes nothing that the format can hold. SEEDS='3 4 5' tries other registers.
. tests/lib.sh
# shellcheck source=tests/genealogy.sh
. "$ROOT/tests/genealogy.sh"

for seed in ${SEEDS:-1}; do
    testing "seed $seed"
    new_register
    rm -rf invented && mkdir invented
    counts=$(awk -v seed="$seed" -v size=150 -v to=invented -f "$ROOT/tests/genealogy.awk")
    expect_exit 0 spehr load invented
    expect_sql "SELECT (SELECT count(*) FROM people) || ',' || (SELECT count(*) FROM unions)" "$counts"

    testing "seed $seed, tables"
    expect_round_trip "$IN_TABLES" tables
    expect_exit 0 spehr load exported
    expect_sql 'SELECT count(*) FROM changes WHERE cardinality(files) > 0' 1
    testing "seed $seed, GEDCOM 5.5.1"
    expect_round_trip "$IN_GEDCOM" gedcom
    testing "seed $seed, GEDCOM 7"
    expect_round_trip "$IN_GEDCOM" gedcom --format-version 7
    testing "seed $seed, IDS"
    expect_round_trip "$IN_IDS attributes" ids
done

testing 'what is left behind is listed'
expect_exit 0 spehr export gedcom -o out.ged
expect_err_has "not carried by GEDCOM: places ("
expect_err_has "residencies ($(($(wc -l <invented/residencies.csv) - 1)))"
expect_err_has "person.clan ("
expect_exit 0 spehr export ids -o ids
expect_err_has "pregnancy_loss ($(grep -c pregnancy_loss invented/events.csv))"
expect_err_has 'ranks ('

testing 'a failed export leaves its target alone'
mkdir -p old/links.csv
echo precious >old/people.csv
expect_failure 'links.csv' spehr export tables -o old
expect_equal "$(cat old/people.csv) $(find old | wc -l)" 'precious 3'
expect_failure 'name their folder with -o' spehr export tables
expect_failure 'nothing from the source "nowhere"' spehr export gedcom --source nowhere -o old/people.csv
expect_failure '5.5.1' spehr export gedcom --format-version 6 -o old/people.csv
expect_equal "$(cat old/people.csv)" precious

testing 'someone lost to follow-up stays lost'
new_register
mkdir lost
printf 'id,birth,alive_on\n1,1950-01-01,2000-12-31\n' >lost/people.csv
printf 'person_id,event,date\n1,last_sighting,1960-06-30\n' >lost/events.csv
expect_exit 0 spehr load lost
expect_sql 'SELECT end_date FROM observation' 1960-06-30
expect_round_trip "$IN_IDS" ids
expect_exit 0 spehr export gedcom
expect_out_lacks 2000

testing 'ids of two sources, and people without one, stay apart'
new_register
printf 'id,name,birth\n1,Ana,1950\n#3,Cy,\n' >people.csv
expect_exit 0 spehr load --source a people.csv
expect_exit 0 spehr load --source b people.csv
sql_value "INSERT INTO people (name) VALUES ('Di')"
expect_exit 0 spehr export tables -o both
expect_equal "$(cut -d, -f1 both/people.csv | tr '\n' ' ')" 'id a:#3 a:1 b:#3 b:1 ##5 '
expect_exit 0 spehr export tables --source b -o both
expect_equal "$(cut -d, -f1 both/people.csv | tr '\n' ' ')" 'id #3 1 '
