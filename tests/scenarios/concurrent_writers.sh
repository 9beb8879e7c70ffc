# shellcheck shell=sh
# Two sessions whose writes are valid alone and impossible together. All people here are invented.
. tests/lib.sh

new_register
sql_value "INSERT INTO people (id, name, sex, birth_text) VALUES (1, 'Asha', 'female', '1950'), (2, 'Bo', 'male', NULL), (3, 'Cy', 'male', NULL);
           INSERT INTO unions (id, start_text) VALUES (4, '1980')"
in_state() { sql_is "SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND $1" 1; }

# race ISOLATION FIRST SECOND: the second starts while the first is open, and the first then commits.
race() {
    rm -f first && mkfifo first
    psql -Xq -v ON_ERROR_STOP=1 -d "$SPEHR_DB" <first &
    first_pid=$!
    exec 3>first
    echo "BEGIN; $2; SELECT 1 AS written \\gset" >&3
    await in_state "state = 'idle in transaction' AND query LIKE '%written%'"
    run psql -Xq -v ON_ERROR_STOP=1 -d "$SPEHR_DB" -c "BEGIN ISOLATION LEVEL $1; $3; COMMIT" 3>&- &
    second_pid=$!
    await in_state "wait_event_type = 'Lock'"
    echo 'COMMIT;' >&3
    exec 3>&-
    wait "$first_pid"
    wait "$second_pid"
    expect_exit 1
}

testing two residences
race 'READ COMMITTED' "INSERT INTO residencies (person_id, start_date, end_date) VALUES (1, '1960-01-01', '1970-01-01')" \
    "INSERT INTO residencies (person_id, start_date, end_date) VALUES (1, '1965-01-01', '1975-01-01')"
expect_err_has 'overlapping_residencies: person 1 (Asha)'

testing a death and a later union
race 'READ COMMITTED' "UPDATE people SET death_date = '1975-01-01' WHERE id = 1" "INSERT INTO links VALUES (1, 4, 'spouse')"
expect_err_has 'union_outside_life: person 1 (Asha)'

testing two halves of a cycle, written to the base tables
sql_value "UPDATE people SET birth_text = 'unknown' WHERE id > 1"
race 'READ COMMITTED' "INSERT INTO core.experience VALUES (core.anchor(2, 'opens'), 3, 'has_birth')" \
    "INSERT INTO core.experience VALUES (core.anchor(3, 'opens'), 2, 'has_birth')"
expect_err_has 'own_ancestor'
expect_err_has 'person 3 (Cy)'

for level in 'REPEATABLE READ' SERIALIZABLE; do
    testing "$level, whose snapshot is too old to judge by"
    sql_value 'DELETE FROM residencies'
    race "$level" "INSERT INTO residencies (person_id, start_date) VALUES (1, '1960-01-01')" \
        "INSERT INTO residencies (person_id, start_date) VALUES (1, '1965-01-01')"
    expect_err_has 'could not serialize access'
done

testing afterwards
expect_exit 0 spehr check
expect_sql 'SELECT count(*) = max(id) FROM changes' t
