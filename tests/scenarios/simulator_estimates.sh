# shellcheck shell=sh
# estimate parameters, and a projection of a register that was not simulated.
. tests/lib.sh

testing 'a register small enough to count'
new_register
mkdir village
cat >village/people.csv <<'EOF'
id,sex,birth,death,entry,exit
1,male,1978-01-15,,2000-01-01,2002-01-01
2,female,1983-01-15,,2000-01-01,2002-01-01
3,female,1983-01-15,2000-12-20,2000-01-01,
4,,1990-01-01,,2000-01-01,2002-01-01
5,female,1950-01-15,,2000-01-01,2002-01-01
6,male,2001-10-15,,2001-10-15,2002-01-01
EOF
printf '%s\n' id,start,end,end_type 1,2000-06-15,2001-06-15,separation 2,,, >village/unions.csv
printf '%s\n' person_id,union_id,type 1,1,spouse 2,1,spouse 6,1,child 1,2,spouse 5,2,spouse >village/links.csv
expect_exit 0 spehr load village
expect_exit 0 spehr estimate parameters -o village.yaml
# Three people for 24 months, one for 12 and one for 2. One couple is possible while woman 3 lives, and after June 2001.
expect_err 'deaths: 1 in 7 person-years' 'weddings: 1 in 2 years of possible couples' 'separations: 1 in 1 years of marriage'
expect grep -q '^  outside: 0$' village.yaml
expect_exit 0 spehr estimate parameters --from 2001
expect_err_has "deaths: 0 in 3 person-years, so the profile's tables stand"
expect_out_lacks mortality:
expect_failure 'nobody of known sex and age' spehr estimate parameters --from 2010
village=$SPEHR_DB
new_register
expect_exit 0 spehr simulate --population-from "$village" --parameters village.yaml --years 1
expect_err_has 'the run starts on 1 January 2002; people: 4, marriages: 1'
expect_err_has 'sex or birth date is unknown: 1'

testing 'the tables that were put in come out'
new_register
cat >truth.yaml <<'EOF'
size: 2
founders: {each_sex: 500, female_age: 15, male_age: 20}
years: 4
mortality: {odds_ratio: 15}
marriage: {odds_ratio: 8}
separation: {odds_ratio: 5}
affairs: {seeking: 0}
fertility: {contraception: 1}
EOF
expect_exit 0 spehr simulate --parameters truth.yaml --no-hiv
expect_exit 0 spehr estimate parameters
cell() { awk -v key="$1:" -v row="$2:" -v at="$3" '$1 == key { on = 1 } on && $1 == row { gsub(/[][,]/, ""); print $(at + 1); exit }' "$OUT"; }
# annual PER_1000 ODDS_RATIO
annual() { awk "BEGIN { p = 1 - (1 - $1 / 1000) ^ (1 / 12); print 1000 * (1 - (1 + $2 * p / (1 - p)) ^ -12) }"; }
# These rest on about 100, 250 and 120 events; each tolerance is three standard errors.
expect_near "$(cell monthly 15 1)" 0.004912 30%
expect_near "$(cell no_wife 15 3)" "$(annual 59.1912 8)" 18%
expect_near "$(cell no_children 15 3)" "$(annual 38.3107 5)" 27%
