#!/bin/sh
# -o FILE: formats, and that a failure leaves both the file and the register as they were.
. tests/lib.sh
new_register
sql_value 'CREATE TABLE scratch (n integer UNIQUE DEFERRABLE INITIALLY DEFERRED)'
small="SELECT 1 AS a, 'x,y' AS b"
large='INSERT INTO scratch VALUES (1); SELECT generate_series(1, 200000)'

testing formats
expect_exit 0 spehr sql "$small" -o a.csv
expect_out ''
expect_equal "$(cat a.csv)" "$(printf 'a,b\n1,"x,y"')"
expect_exit 0 spehr sql -o a.TSV "$small"
expect_equal "$(cat a.TSV)" "$(printf 'a\tb\n1\tx,y')"
expect_exit 0 spehr sql "$small" -o a.csv.gz
expect_equal "$(gzip -dc a.csv.gz)" "$(cat a.csv)"
expect_exit 0 spehr sql "$small" -o a.tsv.gz
expect_equal "$(gzip -dc a.tsv.gz)" "$(cat a.TSV)"
expect_failure 'one of .csv, .tsv' spehr sql "$small" -o a.doc
expect_failure 'No such file' spehr sql "$small" -o absent/a.csv
expect_failure 'Is a directory' spehr sql "$small" -o .

testing streams
echo first >log
spehr sql "$small" -o /dev/stdout >>log
expect_equal "$(cat log)" "$(echo first && cat a.csv)"
expect_equal "$(spehr sql "$small" -o -)" "$(cat a.csv)"
mkfifo pipe.csv
spehr sql "$small" -o pipe.csv &
expect_equal "$(cat pipe.csv)" "$(cat a.csv)"
wait
expect test -p pipe.csv

testing 'replacing a file'
chmod 640 a.csv
ln -s a.csv link.csv
expect_exit 0 spehr sql 'SELECT 2 AS new' -o link.csv
expect test -L link.csv
expect_equal "$(stat -c %a a.csv) $(xargs <a.csv)" '640 new 2'

mkdir out
echo old >out/a.csv
expect_untouched() {
    expect_equal "$(ls -A out) $(cat out/a.csv)" 'a.csv old' 'the folder is as it was'
    expect_sql 'SELECT count(*) FROM scratch' 0
}

testing 'a query that fails late'
expect_failure 'division by zero' spehr sql "$large; SELECT 1 / 0" -o out/a.csv
expect_untouched
expect_failure 'duplicate key' spehr sql "$large; INSERT INTO scratch VALUES (1)" -o out/a.csv
expect_untouched

testing 'no room'
expect_failure 'File too large' prlimit --fsize=10000 spehr sql "$large" -o out/a.csv
expect_failure 'File too large' prlimit --fsize=10000 spehr sql "$large" -o out/b.csv.gz
expect_failure 'No space left' spehr sql 'INSERT INTO scratch VALUES (1) RETURNING n' -o /dev/full
expect_equal "$(wc -l <"$ERR")" 1 'reported once'
expect_untouched

testing 'a closed pipe'
{ spehr sql "$large" 2>message || echo $? >code; } | true
expect_equal "$(cat code message)" "$(printf '2\nspehr: error: cannot write to standard output: Broken pipe')"
expect_untouched

sleepers="SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event = 'PgSleep'"
for signal in INT TERM; do
    testing "SIG$signal"
    env --default-signal=INT spehr sql "$large; SELECT pg_sleep(500)" -o out/a.csv 2>message &
    await sql_is "$sleepers" 1
    kill -s "$signal" $!
    wait $! && code=0 || code=$?
    expect_equal "$code $(cat message)" '2 spehr: error: interrupted'
    await sql_is "$sleepers" 0
    expect_untouched
done
