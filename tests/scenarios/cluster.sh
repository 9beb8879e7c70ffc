#!/bin/sh
# The private cluster: where it can live, what it refuses, and what it keeps to itself.
. tests/lib.sh

testing 'commands that only read'
for command in status migrate stop; do
    expect_failure 'there is no register in "absent"' spehr --db absent "$command"
done
expect test ! -e absent
mkdir empty
expect_failure 'there is no register' spehr --db empty status
expect_equal "$(ls -A empty)" '' 'an empty folder stays empty'

testing 'what is not a register'
mkdir -m 755 photos
touch photos/cat.jpg
expect_failure 'is not a register, and is not empty' spehr --db photos init
expect_equal "$(ls -A photos) $(stat -c %a photos)" 'cat.jpg 755'
expect_failure 'Not a directory' spehr --db photos/cat.jpg init

testing 'three commands at once, in an awkward path'
long=$(printf 'a long, long name %.0s' 1 2 3 4 5 6 7)
export SPEHR_DB="$PWD/$long/it's \"Zürich\" \$HOME 登记/site.db"
for n in 1 2 3; do
    { spehr sql "SELECT $n AS n" || echo failed; } >"out$n" 2>"err$n" &
done
wait
expect_equal "$(cat out1 out2 out3 | xargs)" 'n 1 n 2 n 3'
expect_equal "$(cat err1 err2 err3)" "created a register in $SPEHR_DB"
expect_exit 0 spehr init
expect_err ''
echo 'SELECT 1 AS n' | expect_exit 0 spehr sql
expect_out n 1

testing settings
expect_exit 0 spehr sql 'SELECT name, setting FROM pg_settings'
for setting in 'listen_addresses,' fsync,on synchronous_commit,on full_page_writes,on data_checksums,on jit,off \
    server_encoding,UTF8 application_name,spehr; do
    expect_out_line "$setting"
done
expect_equal "$(spehr sql "SELECT upper('é') AS e" | xargs)" 'e É'
expect_equal "$(stat -c %a "$SPEHR_DB" "$SPEHR_DB/data" | xargs)" '700 700'

testing 'stop and start'
spehr sql 'CREATE TABLE scratch AS SELECT 42 AS n'
expect_exit 0 spehr stop
expect_err_has 'stopped the server'
expect test ! -e "$SPEHR_DB/data/postmaster.pid"
expect_exit 0 spehr stop
expect_err_has 'was not running'

testing "the user's environment"
hostile() {
    env PGHOST="$PWD/empty" PGPORT=1 PGUSER=no PGDATABASE=no PGDATA="$PWD/empty" PGSERVICE=no PGOPTIONS='-c no=1' \
        PGCLIENTENCODING=LATIN1 PGDATESTYLE=German PGTARGETSESSIONATTRS=standby LC_ALL=xx_XX TMPDIR="$PWD/absent" \
        HOME="$PWD/absent" XDG_RUNTIME_DIR="$PWD/absent" "$@"
}
# The pipe would never close if the server held an end of it.
expect_equal "$(hostile spehr sql "SELECT chr(233) AS e, date '1950-03-04' AS d" 7>&1 2>&1 | xargs)" 'e,d é,1950-03-04'
expect_equal "$(echo 'SELECT chr(233) AS e' | hostile spehr sql | xargs)" 'e é'
expect flock --nonblock "$SPEHR_DB/spehr.lock" true

testing 'no log'
expect_exit 2 spehr sql "SELECT 'Mutinta Hachipola'::integer"
expect_exit 2 spehr sql "SELECT 'Mutinta Hachipola', pg_terminate_backend(pg_backend_pid()), pg_sleep(60)"
spehr stop 2>/dev/null
expect_equal "$(grep -rl Hachipola "$SPEHR_DB")" '' 'the name is nowhere in the folder'

testing 'moved while running'
spehr init
pid=$(server_pid "$SPEHR_DB")
mv "$SPEHR_DB" moved
expect_equal "$(spehr --db moved sql 'TABLE scratch' | xargs) $(server_pid moved)" "n 42 $pid" 'the same server answers'

testing 'copied while running'
cp -r moved copy
chmod -R go+rX copy
expect_exit 0 spehr --db copy stop
expect_err_has 'was not running'
expect_exit 0 spehr --db copy sql 'UPDATE scratch SET n = 43'
expect_equal "$(spehr --db moved sql 'TABLE scratch' | xargs) $(server_pid moved)" "n 42 $pid" 'the original is untouched'
expect_equal "$(stat -c %a copy copy/data | xargs)" '700 700'

testing 'other clients'
conninfo=$(spehr --db copy status | sed -n 's/^connection,//p')
expect_equal "$(psql -XAt -d "$conninfo" -c 'TABLE scratch')" 43
expect_equal "$(cd copy/data && psql -XAt -h /proc/self/cwd -U spehr -c 'TABLE scratch')" 43
