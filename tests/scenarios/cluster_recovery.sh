#!/bin/sh
# The private cluster after interruptions, crashes and damage.
. tests/lib.sh
export SPEHR_DB=site.db

testing 'creation killed half-way'
spehr init 2>/dev/null &
await test -e site.db/data.new/PG_VERSION
kill -s KILL $!
wait $! 2>/dev/null || true
expect_exit 0 spehr sql 'CREATE TABLE scratch AS SELECT 42 AS n'
expect test ! -e site.db/data.new

expect_recovered() {
    expect_exit 0 spehr sql 'TABLE scratch'
    expect_out n 42
}

testing 'server killed with a transaction open'
spehr sql 'UPDATE scratch SET n = 0; SELECT pg_sleep(500)' 2>message &
is_sleeping() { spehr sql 'SELECT wait_event FROM pg_stat_activity' | grep -qx PgSleep; }
await is_sleeping
kill -s KILL "$(server_pid site.db)"
expect_recovered
wait $! && code=0 || code=$?
expect_equal "$code $(grep -c 'error:' message)" '2 1' 'the client fails, with one error'

testing 'a reboot, after which the pid is that of another process'
kill -s KILL "$(server_pid site.db)"
await flock --nonblock site.db/server.lock true
sleep 500 &
sed -i "1s/.*/$!/" site.db/data/postmaster.pid site.db/data/.s.PGSQL.5432.lock
chown --reference site.db/data site.db/data/postmaster.pid site.db/data/.s.PGSQL.5432.lock
expect_exit 0 spehr stop
expect_err_has 'was not running'
expect_recovered
expect kill $!

testing 'a cluster whose schema was never applied'
psql -Xq -h "$PWD/site.db/data" -U spehr -d template1 -c 'DROP DATABASE spehr' -c 'CREATE DATABASE spehr'
expect_failure 'there is no register' spehr status
expect_exit 0 spehr init
expect_exit 0 spehr status

testing damage
spehr stop 2>/dev/null
echo 'work_mem = plenty' >>site.db/data/postgresql.auto.conf
expect_failure 'cannot start the server in "site.db"' spehr status
expect_err_has 'contains errors'
echo 99 >site.db/data/PG_VERSION
expect_failure 'needs PostgreSQL 99' spehr status
rm site.db/data/PG_VERSION
expect_failure 'is damaged' spehr init
expect test -d site.db/data/base
