# shellcheck shell=sh
# The site-quality tables. All people here are invented.
. tests/lib.sh

HEADER=IndividualId,Sex,DoB,EventCode,EventDate,MotherId
new_register
# One woman of each age from 10 to 89, and twenty men who all say that they are 40.
{
    echo $HEADER
    for age in $(seq 10 89); do echo "w$age,f,$((2000 - age))-03-02,ENU,2000-06-01,"; done
    for n in $(seq 20); do echo "m$n,m,1960-01-01,ENU,2000-06-01,"; done
} >1.csv
printf '%s\n' $HEADER w20,f,1980-03-02,DLV,2001-02-02, a,m,2001-02-02,BTH,2001-02-02,w20 b,m,2001-03-03,BTH,2001-03-03,w21 \
    c,m,2001-04-04,BTH,2001-04-04, m1,m,1960-01-01,OMG,2001-05-05, >2.csv
{
    echo $HEADER
    for age in $(seq 10 89); do echo "w$age,f,$((2000 - age))-03-02,OBS,2002-06-01,"; done
} >3.csv
for round in 1 2 3; do expect_exit 0 spehr load --round "r$round" $round.csv; done

expect_exit 0 spehr check --table age_heaping
expect_out_line 'female,40,100.0,0.0'
expect_out_line 'male,20,500.0,90.0'

# 20 of 103 births are on 1 January, where chance gives 103 / 365.25.
expect_exit 0 spehr check --table date_heaping
expect_out_line 'birth,103,103,5.91,0.00,70.92,0.00'

expect_sql 'SELECT source_id, problem, line FROM quality.births_without_delivery' 'b|mother has no delivery then|4' 'c|no mother|5'
expect_sql 'SELECT count(*), min(last_round), min(rounds_missed) FROM quality.not_seen' '19|r1|2'
expect_exit 0 spehr check --table first_events
expect_out 'event,people,held,legal' 'enumeration,100,0,1' 'birth,3,0,1'
expect_exit 0 spehr check --table last_events
expect_out 'event,people,held' 'sighting,80,0' 'enumeration,19,0' 'birth,3,0' 'out_migration,1,0'
expect_failure 'did you mean "transitions"' spehr check --table transition

testing on a terminal the summary comes first, and the tables follow
expect_exit 0 on_terminal spehr check
expect_equal "$(head -n 1 "$OUT")" '0 errors, 0 warnings'
expect_out_has '# transitions:'
