#!/bin/sh
# Kills each victim at many moments of a load, spread over the cases of lib.sh. `make crash` builds what this needs.
#
#   KILLS    of each victim (100)        VICTIMS   ("loader server connection")
#   SEED     of the moments (1)          PEOPLE    in the bulk load (2000)
set -eu
cd "$(dirname "$0")/../.."
SPEHR=$PWD/build/spehr
. tests/server.sh
export TEST_FOLDER="$WORK"
mkdir "$WORK/work"
. tests/lib.sh
. "$ROOT/tests/crash/lib.sh"
: "${KILLS:=100}" "${VICTIMS:=loader server connection}" "${SEED:=1}" "${PEOPLE:=2000}"

# kill_often VICTIM COUNT: prints a line of the table.
kill_often() {
    : >outcomes
    SEED=$((SEED + 1))
    for moment in $(moments "$2" "$SEED"); do
        trial "$1" "$moment" >>results
        echo "$HELD $RUNNING $ENDED" >>outcomes
    done
    awk -v name="$CASE" -v victim="$1" -v length_ms="$LENGTH" '
        { before += $1 == "none"; after += $1 == "all" && $2; ended += $1 == "all" && !$2; uncertain += $3 == 3 }
        END { printf "%-10s %7d  %-10s %5d %13d %12d %9d %6d\n", name, length_ms, victim, NR, before, after, ended, uncertain }
    ' outcomes
}

use_cluster "$WORK/register"
echo 'case       load_ms  victim     kills before_commit after_commit after_end exit_3'
cases_left=3
for name in bulk quarantine round; do
    prepare_case "$name" >>results
    share=$((KILLS / cases_left))
    for victim in $VICTIMS; do kill_often "$victim" "$share"; done
    KILLS=$((KILLS - share))
    cases_left=$((cases_left - 1))
done

grep -v '^ok' results || true
awk '{ passed += /^ok/; failed += /^not ok/ } END { printf "%d passed, %d failed\n", passed, failed; exit (failed > 0) }' results
