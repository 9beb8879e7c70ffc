# shellcheck shell=sh
# A load whose program, server or connection dies leaves all or nothing. `make crash` tries many more moments.
. tests/lib.sh
. "$ROOT/tests/crash/lib.sh"
PEOPLE=2000
use_cluster "$PWD/register"

prepare_case bulk
trial server "$(moments 2 1 | tail -n 1)"
prepare_case round
trial loader "$(moments 1 2)"
prepare_case quarantine

# lose_connection before|after TEXT: the connection is lost at that statement.
lose_connection() {
    testing "the connection is lost $1 $2"
    reset_register "before_$CASE"
    start_relay "$@"
    run spehr --db "$RELAYED" load "$CASE"
    wait "$RELAY"
    cp "$ERR" load.log
}

lose_connection after 'ROLLBACK TO draft'
expect_exit 2
expect_equal "$(grep -c 'error:' "$ERR")" 1 'one error'
expect_all_or_none 2

for moment in before:none after:all; do
    lose_connection "${moment%:*}" COMMIT
    expect_exit 3
    expect_err_has 'the commit was not confirmed'
    expect_all_or_none 3
    expect_equal "$HELD" "${moment#*:}"
done

lose_connection before COMMIT
testing 'statistics that were taken after a lost load'
spehr sql ANALYZE
expect_exit 1 spehr load "$CASE"
expect_equal "$(spehr sql "SELECT reltuples > 0 AS known FROM pg_class WHERE oid = 'core.event'::regclass" | tail -n 1)" t

testing 'a commit that the server refuses'
expect_failure 'death' spehr sql "UPDATE people SET death_date = '1800-01-01' WHERE id = 1"

testing 'an interrupt during the commit'
spehr sql "CREATE TABLE slow (n integer);
           CREATE FUNCTION dawdle() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN PERFORM pg_sleep(500); RETURN NULL; END';
           CREATE CONSTRAINT TRIGGER dawdle AFTER INSERT ON slow INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION dawdle()"
spehr sql 'INSERT INTO slow VALUES (1)' 2>message &
is_committing() { cluster_sql 'SELECT wait_event FROM pg_stat_activity' | grep -qx PgSleep; }
await is_committing
kill -s TERM $!
wait $! && code=0 || code=$?
expect_equal "$code $(grep -c 'was not confirmed' message)" '3 1'
