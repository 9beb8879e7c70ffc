#!/bin/sh
# Precision, recall and cost of `spehr duplicates` on invented genealogies. Run from the checkout, after make.
#
#   sh tests/bench/duplicates.sh FOUNDERS SURNAMES SEED...      SURNAMES is 1, or 0 for single names
set -eu
founders=$1 surnames=$2
shift 2
work=$(mktemp -d)
export SPEHR_DB="$work/register"
trap 'build/spehr stop 2>/dev/null; rm -rf "$work"' EXIT
mkdir "$work/village"

echo 'seed people compared seconds planted listed precision recall family repeat marriage'
for seed; do
    awk -v seed="$seed" -v founders="$founders" -v surnames="$surnames" -v folder="$work/village" \
        -v truth="$work/planted.csv" -f tests/duplicates/invent.awk
    build/spehr load "$work/village" >/dev/null 2>&1 || [ $? = 1 ]
    start=$(date +%s%N)
    build/spehr duplicates -o "$work/candidates.csv" 2>"$work/said"
    awk -v seed="$seed" -v time=$(($(date +%s%N) - start)) '{ printf "%d %d %d %.1f ", seed, $1, $3, time / 1e9 }' "$work/said"
    awk -f tests/duplicates/accuracy.awk "$work/planted.csv" "$work/candidates.csv"
    build/spehr stop 2>/dev/null
    rm -rf "$SPEHR_DB"
done
