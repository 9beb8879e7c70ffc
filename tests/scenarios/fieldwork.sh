#!/bin/sh
# Simulated fieldwork, by the commands of its manual page.
. tests/lib.sh
. "$ROOT/tests/fieldwork/lib.sh"

new_register
expect_failure 'holds no simulated run' spehr fieldwork -o nothing
expect test ! -e nothing
export SIM="$SPEHR_DB"
new_register
export TRUE="$SPEHR_DB"
new_register
export SITE="$SPEHR_DB"

testing 'the manual'
# shellcheck disable=SC2016
awk -f "$ROOT/tests/manual/commands.awk" "$ROOT/docs/fieldwork.md" | sed 's/sim\.db/"$SIM"/; s/site\.db/"$SITE"/; s/true\.db/"$TRUE"/' >commands
expect_equal "$(wc -l <commands)" 6
while read -r line; do
    run sh -c "$line" </dev/null
    expect grep -qx '[01]' "$TEST_FOLDER/status"
done <commands

testing 'the truth is the run'
expect_exit 0
lives="SELECT md5(string_agg(concat_ws(',', p.source_id, p.sex, p.birth_date, p.death_date, o.start_date, o.end_date,
                                        CASE WHEN p.birth_date = o.start_date THEN m.source_id END), ' ' ORDER BY p.source_id)), count(*)
       FROM people p JOIN observation o ON o.person_id = p.id LEFT JOIN people m ON m.id = p.mother_id"
marriages="SELECT string_agg(concat_ws(',', source_id, start_date, end_date, end_type), ' ' ORDER BY source_id)
           FROM unions WHERE end_date IS NULL OR end_date >= '1980-01-01'"
expect_equal "$(SPEHR_DB=$TRUE sql_value "$lives")" "$(SPEHR_DB=$SIM sql_value "$lives")" 'the lives'
expect_equal "$(SPEHR_DB=$TRUE sql_value "$marriages")" "$(SPEHR_DB=$SIM sql_value "$marriages")" 'the marriages'

testing 'errors.csv accounts for what the site lacks'
planted() { grep -c "^$1," field/errors.csv; }
difference() { echo $(($(SPEHR_DB=$TRUE sql_value "$1") - $(sql_value "$1"))); }
expect_equal "$(difference "SELECT count(*) FROM residencies WHERE start_event = 'birth'")" "$(planted missed_birth)"
expect_equal "$(difference 'SELECT count(*) FROM unions')" "$(planted missed_wedding)"
expect_equal "$(difference 'SELECT count(*) FROM deliveries')" $(($(planted missed_birth) + $(planted missed_delivery)))
while IFS=, read -r kind _ _ id _ _ _ recorded; do
    case $kind in
    rounded_age) echo "SELECT birth_date = '$recorded' FROM people WHERE source_id = '$id';" ;;
    missed_death) echo "SELECT death_date IS NULL FROM people WHERE source_id = '$id';" ;;
    esac
done <field/errors.csv >claims.sql
expect_equal "$(sql_value "$(cat claims.sql)" | grep -c t)" $(($(planted rounded_age) + $(planted missed_death)))

testing 'what is found'
list_alarms >alarms
: >no_alarms
# found KIND COLUMN: that column of the score.
found() {
    grep -e '^kind' -e "^$1," field/errors.csv >one_kind.csv
    score no_alarms alarms one_kind.csv | cut -d' ' -f"$2"
}
expect_equal "$(found missed_delivery 4)" "$(planted missed_delivery)"
expect test "$(found duplicate 5)" -gt $(($(planted duplicate) / 2))
expect test "$(found missed_birth 3)" -gt $(($(planted missed_birth) / 3))

testing 'options'
export SPEHR_DB="$SIM"
expect_exit 0 spehr fieldwork -o again --missed 0.2 --duplicates 0.05
expect diff -r field again
expect_exit 0 spehr fieldwork -o ages --only rounded_age --rounded 1 --from 1982 --months 6 --rounds 3
expect_equal "$(sed 1d ages/errors.csv | cut -d, -f1 | sort -u)" rounded_age
expect_equal "$(sed 1d ages/errors.csv | cut -d, -f8 | cut -c4 | sort -u | xargs)" '1 6' 'ages end in 0 or 5'
expect_equal "$(grep -h ,OBS, ages/round*/core.csv | cut -d, -f6 | sort -u | xargs)" '1982-07-01 1983-01-01 1983-07-01'
expect_failure 'is not empty' spehr fieldwork -o field
expect_failure 'room for 4 rounds' spehr fieldwork -o more --rounds 5
expect_failure 'covers 1980 to 1983' spehr fieldwork -o more --from 1979
expect_failure 'missed_birth' spehr fieldwork -o more --only missed_births
expect test ! -e more
