#!/bin/sh
# The share of each kind of planted field error that spehr finds, and its false alarms. Run from the checkout,
# after make.
#
#   sh tests/bench/fieldwork.sh SIZE [SEED]
#
# Each kind is planted alone, so that no error is found through another.
set -eu
size=$1 seed=${2:-1}
ROOT=$PWD
PATH=$ROOT/build:$PATH
. tests/fieldwork/lib.sh
work=$(mktemp -d)
export SPEHR_DB="$work/site"
trap 'spehr stop 2>/dev/null || true; spehr --db "$work/run" stop 2>/dev/null; rm -rf "$work"' EXIT

# survey KIND: leaves $work/KIND and $work/KIND.alarms, and adds a line to $work/heaping.
survey() {
    spehr --db "$work/run" fieldwork --seed "$seed" --only "$1" -o "$work/$1" >/dev/null
    for round in "$work/$1"/round*; do
        spehr load --round "${round##*/}" "$round" >/dev/null 2>&1 || [ $? = 1 ]
    done
    list_alarms >"$work/$1.alarms"
    spehr sql "SELECT '$1', (SELECT whipple FROM quality.age_heaping WHERE sex = 'all'), *
               FROM quality.date_heaping WHERE event = 'death'" | sed 1d >>"$work/heaping"
    spehr stop 2>/dev/null
    rm -rf "$SPEHR_DB"
}

spehr --db "$work/run" simulate --profile rates --start 2000 --years 10 --size "$size" --seed "$seed" 2>/dev/null
survey none
printf '\nfalse alarms, with no error planted\n'
cut -d, -f1,2 "$work/none.alarms" | sort | uniq -c

printf '\nkind planted quarantine warning table duplicates any stray\n'
for kind in missed_birth missed_delivery missed_death missed_wedding missed_separation rounded_age rounded_date duplicate; do
    survey "$kind"
    echo "$kind $(score "$work/none.alarms" "$work/$kind.alarms" "$work/$kind/errors.csv")"
done

printf "\nWhipple's index, and the date_heaping of deaths\n"
grep -e ^none -e ^rounded "$work/heaping"
