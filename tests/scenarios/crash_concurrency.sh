# shellcheck shell=sh
# Two loads, an editor, extracts and a backup at once. All people here are invented.
. tests/lib.sh

# people FIRST LAST COLUMN: a table with an attribute that the register does not have yet.
people() {
    echo "id,sex,birth,death,$3"
    seq "$1" "$2" | awk '{ printf "%d,%s,%d-03-01,2020-06-01,%d\n", $1, $1 % 2 ? "f" : "m", 1950 + $1 % 40, $1 % 9 }'
}
people 1 2 wealth >first.csv
people 3 4500 goats >large.csv
people 4401 4700 cattle >small.csv
new_register
expect_exit 0 spehr load first.csv

# Every edit sets a date and a value, which are in different tables, from the same number.
edit() { echo "UPDATE people SET birth_date = make_date($1, 1, 1), wealth = $1 WHERE source_id = '1'"; }
census() { spehr extract census --on 2010-01-01 --columns 'birth_date, wealth'; }
spehr sql "$(edit 1900)"

testing 'an edit commits between the reads of an extract'
census >before.csv
mkfifo editor
psql -Xq -v ON_ERROR_STOP=1 -d "$SPEHR_DB" <editor &
exec 3>editor
echo "BEGIN; $(edit 1901); LOCK core.integer_value; SELECT 1 AS locked \\gset" >&3
in_state() { sql_is "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND $1" 1; }
await in_state "state = 'idle in transaction' AND query LIKE '%locked%'"
census >during.csv 3>&- &
await in_state "wait_event_type = 'Lock' AND backend_xmin IS NOT NULL"
echo 'COMMIT;' >&3
exec 3>&-
wait
census >after.csv
expect cmp before.csv during.csv
expect grep -q '1901-01-01,1901' after.csv

testing 'all at once'
attempt() { "$@" >/dev/null 2>>messages || echo "$* ended with $?" >>failures; }
loading() { [ ! -e large.done ] || [ ! -e small.done ]; }
: >failures
for name in large small; do { attempt spehr load "$name.csv" && touch "$name.done"; } & done
(
    year=1902
    while attempt spehr sql "$(edit "$year")" && echo "$year" >last_year && loading; do year=$((year % 100 + 1901)); done
) &
attempt spehr backup during.backup &
turn=0
while turn=$((turn + 1)) && { census >"census_$turn.csv" 2>>messages || echo 'an extract failed' >>failures; } && loading; do :; done
wait
expect_equal "$(cat failures && grep 'error:' messages)" '' 'nothing fails'

# Whether an extract has whole loads, and both halves of one edit.
is_consistent() {
    awk -F, 'NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i }
             NR == 2 { agrees = $at["birth_date"] == $at["wealth"] "-01-01" }
             END { exit !(agrees && NR - 1 ~ /^(2|302|4500|4700)$/) }' "$1"
}
for file in census_*.csv; do is_consistent "$file" || echo "$file"; done >torn
expect_equal "$(cat torn)" '' 'each extract shows one state'
expect_exit 0 spehr check
expect_sql 'SELECT count(*), count(goats), count(cattle), count(DISTINCT source_id) FROM people' '4700|4498|300|4700'
expect_sql "SELECT wealth FROM people WHERE source_id = '1'" "$(cat last_year)"
expect_sql 'SELECT count(*) = max(id) FROM changes' t

testing 'a load adds a column while a backup is under way'
people 1 1 pigs >pigs.csv
psql -Xq -v ON_ERROR_STOP=1 -d "$SPEHR_DB" -c 'CREATE TABLE gate ()' -f - <editor &
exec 3>editor
printf '%s\n' 'BEGIN; LOCK gate; SELECT 1 AS locked \gset' >&3
await in_state "state = 'idle in transaction' AND query LIKE '%locked%'"
attempt spehr backup gated.backup 3>&- &
await in_state "wait_event = 'relation'"
attempt spehr load pigs.csv 3>&- &
await in_state "wait_event = 'advisory'"
expect_sql 'SELECT count(*) FROM people' 4700
echo 'COMMIT;' >&3
exec 3>&-
wait
expect_equal "$(cat failures)" '' 'both end'
expect_sql 'SELECT count(pigs) FROM people' 1

testing 'the backup made during the loads'
new_database
expect_exit 0 spehr restore during.backup
expect_exit 0 spehr check
census >restored.csv
expect is_consistent restored.csv
