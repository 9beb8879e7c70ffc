#!/bin/sh
# Times a register against one a tenth its size: make scale PEOPLE=3000000. That needs 20 GB of disk.
set -eu
cd "$(dirname "$0")/../.."
. tests/bench/lib.sh
PEOPLE=${PEOPLE:-3000000}

for site in tenth whole; do
    new_site "$site" $((PEOPLE / $([ "$site" = tenth ] && echo 10 || echo 1)))
    export SPEHR_DB="$WORK/$site"
    measure "$site.check" "$SPEHR" check
    measure "$site.extract" "$SPEHR" extract person-years -o "$WORK/years.csv"
    rm "$WORK/years.csv"
    measure "$site.rates" "$SPEHR" estimate rates --by sex,age,period
    drop_site "$site"
done
for step in load check extract rates; do
    report "tenth.$step" "$step, $((PEOPLE / 10)) people"
    report "whole.$step" "$step, $PEOPLE people"
    compare "whole.$step" "tenth.$step" '    %.1f times as long'
done
