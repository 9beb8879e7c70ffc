#!/bin/sh
# A run of each profile in the register, and the commands of its manual pages.
. tests/lib.sh
ln -s "$ROOT/docs" docs

# column NAME: its values in the last output.
column() { awk -F, -v name="$1" 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next } { print $at[name] }' "$OUT"; }
total() { column "$1" | awk '{ sum += $1 } END { print sum }'; }

# run_page PAGE: runs its commands. The first one's output is kept in the file "first".
run_page() {
    awk -f "$ROOT/tests/manual/commands.awk" "docs/$1" >commands
    rm -f first
    while read -r line; do
        expect_exit 0 sh -c "$line" </dev/null
        [ -e first ] || cp "$OUT" first
    done <commands
}

# is_sound: the register agrees with the totals in "first", which the simulator counted for itself.
is_sound() {
    run cat first
    start=$(column start_population) births=$(column births) deaths=$(column deaths) marriages=$(column marriages)
    infections=$(column infections)
    expect_exit 0 spehr check
    expect_equal "$(column rule | grep -vx -e young_parent -e young_spouse)" '' 'no other warning'
    expect_sql 'SELECT count(*) FROM quarantine' 0
    expect_sql "SELECT count(*) FILTER (WHERE start_event = 'enumeration'), count(*) FILTER (WHERE start_event = 'birth')
                FROM residencies" "$start|$births"
    expect_sql 'SELECT count(*) FROM quality.births_without_delivery' 0
    expect_sql 'SELECT count(*) FROM quality.transitions WHERE legal = 0' 0
    expect_exit 0 spehr extract person-years --add 'infected: count(hiv_infection)'
    expect_equal "$(total dying) $(total unions) $(total infected)" "$deaths $((2 * marriages)) $infections" \
        'the deaths, weddings and infections of the person-year file'
}

testing 'the profile 2001, with treatment'
new_register
run_page simulated-histories.md
expect_out_has vertical,
is_sound
expect_sql "SELECT count(*) > 0, bool_and(EXISTS (SELECT FROM affairs a WHERE (a.man_id, a.woman_id) = (p.father_id, p.mother_id)))
            FROM people p WHERE birth_date > (SELECT min(start_date) + 310 FROM observation)
            AND NOT EXISTS (SELECT FROM links WHERE person_id = p.id AND type = 'child')" 't|t'
expect_exit 0 spehr simulate --profile 2001 --scenario treated --size 200 --years 8
expect_err_has 'already holds this run'
expect_failure 'people who are not of this run' spehr simulate --size 30 --years 1

testing 'the profile 2008, whose mortality before infection is that of Clark and Eaton'
new_register
printf 'hiv: {seeded: 0.05}\n' >seeded.yaml
spehr simulate --parameters seeded.yaml --size 500 --years 16 >first
is_sound
expect_exit 0 spehr estimate life-table --by sex --summary --level 0.999 --where 'not ever(hiv_infection)'
# The life tables of the published monthly probabilities.
cat >published <<END
female,life_expectancy,52.4
male,life_expectancy,48.9
female,under_five,0.190
male,under_five,0.214
END
expect_equal "$(awk -F, '
    FILENAME == "published" { value[$1, $2] = $3; next }
    FNR == 1 { split($0, name); next }
    { for (i = 2; i <= NF; i++) if (($1, name[i]) in value) within += $(i + 1) < value[$1, name[i]] && value[$1, name[i]] < $(i + 2) }
    END { print within }' published "$OUT")" 4 'e0 and 5q0 of each sex are within their limits'

testing 'the profile rates'
new_register
run_page rate-profile.md
is_sound
expect_exit 0 spehr kin counts --on 2000-01-01
expect test "$(total grandparents)" -gt 0

testing 'the mortality of a table, by sex, age and period'
new_register
spehr simulate --parameters docs/examples/rates/own.yaml --years 20 >/dev/null 2>&1
expect_exit 0 spehr estimate rates --by period,sex,age --periods 1980,1995 --ages 0,1,5,15,45,65 --level 0.999 \
    --where 'not ever(hiv_infection)'
awk -F, '
    FILENAME ~ /mortality/ { given[$1, "female", $2 + 0] = $3; given[$1, "male", $2 + 0] = $4; next }
    FNR > 1 { rate = given[$1, $2, $3]; cells++; within += $7 < rate && rate < $8; deaths += $4; expected += rate * $5 }
    END { print cells, within, deaths / expected }' docs/examples/rates/mortality.csv "$OUT" >compared
read -r cells within ratio <compared
expect_equal "$cells $within" '24 24' 'each rate is within its limits'
# About 500 deaths, so three standard errors.
expect_near "$ratio" 1 0.135

testing 'calibration'
calibrate() {
    spehr calibrate "$@" --parameters docs/examples/rates/known.yaml --size 100 --draws 12 --runs 6 --rounds 2 --reruns 4
}
printf 'Year;Total fertility;total_fertility_se;HIV prevalence\n1990;4,1;0,2;\n1985;6,5;0,2;0,12\n' >observed.csv
expect_exit 0 calibrate observed.csv --threads 1 --save one.yaml -o one.csv
expect_err_has 'too few to trust'
expect_exit 0 calibrate observed.csv --threads 3 --save three.yaml
expect cmp one.csv "$OUT"
expect cmp one.yaml three.yaml
expect_equal "$(grep _multiplier one.csv | cut -d, -f1,2 | xargs)" \
    '1985,fertility_multiplier 1985,infection_multiplier 1990,fertility_multiplier' 'only what has a target is fitted'
expect_out_has 1995,double_orphanhood,,
expect grep -q 'marriage: 0.6,' one.yaml
expect_near "$(sed -n '/^  1985:/,$s/.*{fertility: \([0-9.]*\).*/\1/p' one.yaml)" \
    "$(awk -F, '/^1990,fertility_multiplier/ { print $4 }' one.csv)" 1e-9

printf 'year,total_fertility,hiv_prevalence\n1985,19,0.5\n' >far.csv
expect_exit 0 spehr calibrate far.csv --size 100 --draws 12 --runs 6 --rounds 2 --reruns 4 --prior 0.5:1 --years 5
expect_err_has 'the rates of infection are 0'
expect_err_has 'misses its target of 19'

refuses() {
    printf '%b' "$1" >faulty.csv
    expect_failure "$2" spehr calibrate faulty.csv --save never.yaml
}
refuses 'year,hiv_prevalence\n1990,12\n' 'faulty.csv:2: "12" is not a number from 0 to 1'
refuses 'year,total_fertilty,share_under_25\n1990,5,0.6\n' 'did you mean "total_fertility"'
refuses 'year,total_fertility\n1970,5\n' 'before the start of the run'
refuses 'year,total_fertility\n1990,5\n1990,4\n' 'faulty.csv:3: "1990" comes twice'
expect_failure 'from 6 to' spehr calibrate observed.csv --runs 5
expect_failure 'such as 0.1:3' spehr calibrate observed.csv --prior 3:1
expect test ! -e never.yaml
