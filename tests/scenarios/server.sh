#!/bin/sh
# A register on an existing server, with no superuser.
. tests/lib.sh

testing 'an empty database'
new_database
expect_failure "there is no register in database $DATABASE" spehr status
expect_failure 'there is no register' spehr migrate
expect_exit 0 spehr init
expect_sql 'SELECT rolsuper FROM pg_roles WHERE rolname = current_user' f
expect_failure 'does not manage other servers' spehr stop

testing 'ways to name it'
socket=$(echo "$TEST_SERVER" | sed 's/host=\([^ ]*\).*/\1/')
expect_exit 0 spehr --db "postgresql://tester@$(echo "$socket" | sed 's|/|%2F|g')/$DATABASE" status
expect_exit 0 spehr --db "postgres:///$DATABASE?host=$socket&user=tester" status
expect_exit 0 env PGHOST="$socket" PGUSER=tester spehr --db "dbname=$DATABASE" status
expect_equal "$(ls)" '' 'no folder was made'

testing "the database's defaults"
sql_value "ALTER DATABASE $DATABASE SET DateStyle = German; ALTER DATABASE $DATABASE SET client_encoding = LATIN1"
query="SELECT chr(233) AS e, date '1950-03-04' AS d, current_setting('application_name') AS a"
expect_exit 0 spehr sql "$query"
expect_out e,d,a é,1950-03-04,spehr
echo "$query" | expect_exit 0 spehr sql
expect_out e,d,a é,1950-03-04,spehr

testing 'databases that will not do'
new_database
sql_value 'CREATE TABLE invoices ()'
expect_failure 'is not empty: it holds invoices' spehr init
create_database "TEMPLATE template0 ENCODING LATIN1 LOCALE 'C'"
expect_failure 'has encoding LATIN1' spehr init
new_database
admin_sql "ALTER DATABASE $DATABASE OWNER TO spehr"
expect_failure 'permission denied' spehr init
expect_failure 'does not exist' spehr --db "$TEST_SERVER user=tester dbname=absent" init

testing 'a server that is not there'
mkdir nothing
nothing=$(echo "$PWD/nothing" | sed 's|/|%2F|g')
expect_failure 'cannot connect' spehr --db "host=$PWD/nothing password=hunter2" status
expect_err_has 'No such file or directory'
expect_err_lacks hunter2
expect_failure 'cannot connect' spehr --db "postgresql://me:hunter2@$nothing/site" init
expect_err_lacks hunter2

testing 'malformed strings'
for location in "host=$PWD/nothing pasword=hunter2" "host=$PWD/nothing password='hunter2" \
    "postgresql://me:hunter2%zz@$nothing/site"; do
    expect_failure 'is malformed' spehr --db "$location" init
    expect_err_lacks hunter2
done
expect_equal "$(ls)" nothing 'no folder was made'

testing passwords
spehr --db own sql "CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 'hunter2'" 2>/dev/null
spehr --db own stop 2>/dev/null
rules=$(cat own/data/pg_hba.conf)
printf 'local all guarded scram-sha-256\n%s\n' "$rules" >own/data/pg_hba.conf
spehr --db own init
guarded="host=$PWD/own/data user=guarded dbname=spehr"
expect_failure 'password authentication failed' spehr --db "$guarded password=hunter3" status
expect_err_lacks hunter3
expect_exit 0 spehr --db "$guarded password=hunter2" status
expect_out_lacks hunter2
# shellcheck disable=SC2016 # psql's shell expands it
printf '%s\n' 'SELECT current_user;' '\! ps -ww -o args= -p $PPID' |
    expect_exit 0 spehr --db "$guarded password=hunter2" sql
expect_out_line guarded
expect_out_has user=guarded
expect_out_lacks hunter2
