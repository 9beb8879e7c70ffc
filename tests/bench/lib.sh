# shellcheck shell=sh
# What the benchmarks of a register share. Sourced from the top of the checkout.
SPEHR=$PWD/build/spehr
. tests/server.sh

# measure NAME COMMAND...: adds its seconds and its peak of resident memory, in kB, to the file NAME.
measure() {
    name=$1
    shift
    /usr/bin/time -f '%e %M' -a -o "$WORK/$name" "$@" >"$WORK/log" 2>&1 || { cat "$WORK/log" >&2 && exit 2; }
}

# median NAME FIELD
median() { cut -d' ' -f"$2" "$WORK/$1" | sort -n | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'; }

# report NAME WORDS
report() { printf '%-56s %7.2f s %6d MB\n' "$2" "$(median "$1" 1)" $(($(median "$1" 2) / 1000)); }

# compare NAME OTHER FORMAT: prints the time of the one over that of the other.
compare() { awk -v a="$(median "$1" 1)" -v b="$(median "$2" 1)" -v format="$3\n" 'BEGIN { printf format, a / b }'; }

# new_site NAME PEOPLE: generates the folder NAME.tables and loads it into the private cluster NAME, as NAME.load.
new_site() {
    rm -rf "${WORK:?}/$1.tables"
    mkdir "$WORK/$1.tables"
    build/bench/generate "$2" "$WORK/$1.tables"
    init_register "$WORK/$1"
    measure "$1.load" "$SPEHR" --db "$WORK/$1" load "$WORK/$1.tables"
    # What autovacuum would do within a minute, and in the middle of some later measurement.
    "$SPEHR" --db "$WORK/$1" sql 'VACUUM ANALYZE' 2>/dev/null
    "$SPEHR" --db "$WORK/$1" sql CHECKPOINT 2>/dev/null
}

drop_site() { "$SPEHR" --db "$WORK/$1" stop 2>/dev/null && rm -r "${WORK:?}/$1"; }
