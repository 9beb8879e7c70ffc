#!/bin/sh
# Loads a generated register and times its person-year file against R, in turns, so that both meet the same load
# on the machine. `make bench` builds what this needs.
#
#   PEOPLE   the size of the register (300000)      RUNS   of each program (3)
set -eu
cd "$(dirname "$0")/../.."
SPEHR=$PWD/build/spehr
. tests/server.sh
export SPEHR_DB="$WORK/register"

# measure NAME COMMAND...: adds its seconds and its peak of resident memory, in kB, to the file NAME.
measure() {
    name=$1
    shift
    /usr/bin/time -f '%e %M' -a -o "$WORK/$name" "$@" >"$WORK/log" 2>&1 || { cat "$WORK/log" >&2 && exit 2; }
}

# median NAME FIELD
median() { cut -d' ' -f"$2" "$WORK/$1" | sort -n | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'; }

report() { printf '%-52s %7.2f s %6d MB\n' "$2" "$(median "$1" 1)" $(($(median "$1" 2) / 1000)); }

# The rows, days and deaths of a person-year file.
totals() { awk -F, 'NR > 1 { days += $5; deaths += $6 } END { printf "%d %.0f %d\n", NR - 1, days, deaths }' "$1"; }

mkdir "$WORK/tables"
build/bench/generate "${PEOPLE:-300000}" "$WORK/tables"
init_register "$SPEHR_DB"
measure load "$SPEHR" load "$WORK/tables"
"$SPEHR" sql 'VACUUM ANALYZE' 2>/dev/null

for _ in $(seq "${RUNS:-3}"); do
    rm -f "$WORK/spehr.csv" "$WORK/r.csv"
    measure extract "$SPEHR" extract person-years -o "$WORK/spehr.csv"
    measure peer Rscript tests/bench/person_years.R "$WORK/tables/people.csv" "$WORK/r.csv"
    measure rates "$SPEHR" estimate rates --by sex,age,period
done

ours=$(totals "$WORK/spehr.csv")
theirs=$(totals "$WORK/r.csv")
[ "${ours#* }" = "${theirs#* }" ] || { echo "rows, days and deaths differ: spehr $ours, R $theirs" >&2 && exit 1; }

echo "$(($(wc -l <"$WORK/tables/people.csv") - 1)) people, $(($(wc -l <"$WORK/tables/unions.csv") - 1)) unions," \
    "${ours%% *} rows; both files hold the same days and deaths"
report load 'spehr load'
report rates 'spehr estimate rates --by sex,age,period'
report extract "spehr extract person-years ($(head -n 1 "$WORK/spehr.csv" | awk -F, '{ print NF }') columns)"
report peer 'R: fread, popEpi::splitMulti, fwrite (6 columns)'
echo "$(median peer 1) $(median extract 1) $(median extract 2) $(median peer 2)" |
    awk '{ printf "the extract is %.1f times as fast as R, in %.2f of its memory\n", $1 / $2, $3 / $4 }'
