# shellcheck shell=sh
# A disk that fills up under a load, a backup and a restore.
. tests/lib.sh
. "$ROOT/tests/crash/lib.sh"
PEOPLE=2000
DISK_IS_FULL='No space left on device|Check free disk space|disk is full'

mkdir disk
if ! mount -t tmpfs -o size=200m spehr-test disk 2>/dev/null; then
    skip 'a full disk needs permission to mount a tmpfs'
    exit 0
fi
trap 'spehr --db disk/site.db stop 2>/dev/null || true; umount --lazy disk' EXIT
trap 'exit 2' INT TERM HUP

# leave_free KILOBYTES
leave_free() {
    rm -f disk/ballast
    fallocate --length "$(($(df --output=avail disk | tail -n 1) - $1))KiB" disk/ballast
}

use_cluster "$PWD/disk/site.db"
prepare_case quarantine

# load_with_free KILOBYTES SQL: the SQL runs before the disk is filled.
load_with_free() {
    reset_register "before_$CASE"
    # The server holds the files of a dropped database open, and would free their room later.
    spehr stop 2>/dev/null
    spehr status >/dev/null
    cluster_sql "$2" >/dev/null
    leave_free "$1"
    run spehr load "$CASE"
    code=$(cat "$TEST_FOLDER/status")
    cp "$ERR" load.log
    rm disk/ballast
    check_run 'the message blames the disk' grep -Eq "$DISK_IS_FULL" "$ERR"
    expect test "$code" -ge 2
    expect_all_or_none "$code"
}

testing 'no room for the tables'
load_with_free 300 "SELECT pg_switch_wal(), pg_logical_emit_message(true, 'padding', 'x')"

# The server stops for want of a new segment of its log, unless its attempt at one first starves a table.
testing 'no room for the write-ahead log'
# Autovacuum's writes could start the next segment while there is still room.
cluster_sql 'ALTER SYSTEM SET autovacuum = off'
load_with_free 8000 "DO \$\$ BEGIN
    WHILE (SELECT file_offset FROM pg_walfile_name_offset(pg_current_wal_insert_lsn())) NOT BETWEEN 16500000 AND 16550000
          OR pg_walfile_name(pg_current_wal_insert_lsn()) < (SELECT max(name) FROM pg_ls_waldir()) LOOP
        PERFORM pg_logical_emit_message(false, 'padding', repeat('x', 20000));
    END LOOP; END \$\$"

testing 'no room for a backup'
expect_exit 0 spehr backup disk/site.backup
cp disk/site.backup site.backup
leave_free 40
expect_failure 'No space left on device' spehr backup disk/site.backup
expect cmp site.backup disk/site.backup
expect_equal "$(find disk -maxdepth 1 -name '.spehr-*')" '' 'no temporary file is left'

testing 'no room for a restore'
rm disk/ballast
cluster_sql 'CREATE DATABASE target'
leave_free 500
expect_exit 2 spehr --db "$SERVER dbname=target" restore site.backup
expect grep -Eq "$DISK_IS_FULL" "$ERR"
rm disk/ballast
expect_exit 0 spehr status
expect_exit 0 spehr --db "$SERVER dbname=target" restore site.backup
