#!/bin/sh
# Times the experiment of Clark and Eaton (2008), and the cost of a person-month at two sizes of population. It
# fails if the first takes 5 minutes, or the second grows by half. `make bench` builds what this needs.
#
#   REPLICATES   of each of the 17 scenarios (100)      RUNS   of each size (3)
set -eu
cd "$(dirname "$0")/../.."
SPEHR=$PWD/build/spehr
. tests/server.sh
cd "$WORK"

# measure NAME OPTION...: adds an experiment's seconds, CPU seconds and kB to the file NAME.
measure() {
    name=$1
    shift
    /usr/bin/time -f '%e %U %S %M' -a -o "$name" spehr experiment -o "$name.csv" "$@" 2>log || { cat log >&2 && exit 2; }
}

# cost NAME REPLICATES: nanoseconds of CPU for a person-month, in the fastest run.
cost() {
    awk -F'[ ,]' -v replicates="$2" '
        FILENAME !~ /csv$/ { if (FNR == 1 || $2 + $3 < seconds) seconds = $2 + $3; next }
        /,population,both,/ { months = $(NF - 4) * 80 * 12 * replicates }
        END { printf "%.1f", 1e9 * seconds / months }' "$1" "$1.csv"
}

# The two sizes do the same work in all. The run-in is timed, but its person-months are not counted.
for _ in $(seq "${RUNS:-3}"); do
    measure small --size 4400 --replicates 40 --scenarios control --threads 1 --period 80 --indicators population
    measure large --size 44000 --replicates 4 --scenarios control --threads 1 --period 80 --indicators population
done
small=$(cost small 40)
large=$(cost large 4)
printf '%-52s %7.1f ns\n' 'a person-month, starting from 4,400 people' "$small" 'a person-month, starting from 44,000 people' "$large"
awk "BEGIN { printf \"ten times the people cost %.2f times as much each\n\", $large / $small }"

measure paper --replicates "${REPLICATES:-100}" --report paper.html
read -r seconds user system memory <paper
awk "BEGIN { printf \"%-52s %7.1f s %6d MB, %.0f s of CPU on $(nproc) cores\n\", \"spehr experiment: 17 scenarios, ${REPLICATES:-100} replicates\",
             $seconds, $memory / 1000, $user + $system }"
awk "BEGIN { exit !($seconds < 300 && $large < 1.5 * $small) }" || { echo 'the simulator is slower than its targets' >&2 && exit 1; }
