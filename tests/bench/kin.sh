#!/bin/sh
# Living kin on rsocsim's sample of 22,846 people, against a separate count from its files. Run from the checkout,
# after make, with the folder that holds socsim_sample.opop and socsim_sample.omar.
set -eu
work=$(mktemp -d)
export SPEHR_DB="$work/register"
trap 'build/spehr stop 2>/dev/null; rm -rf "$work"' EXIT

build/spehr load --month 3639=2000-01 "$1/socsim_sample.opop" "$1/socsim_sample.omar" >/dev/null
build/spehr kin counts --on 2000-01-31 -o "$work/counts.csv"
echo 'alive, double orphans under 18, their living grandparents, those with none, their living aunts and uncles'
awk -F, 'NR > 1 && $5 < 18 && $7 == 0 && $18 == 2 { orphans++; grandparents += $8; none += $8 == 0; aunts += $15 }
         END { print NR - 1, orphans, grandparents, none, aunts }' "$work/counts.csv" | tee "$work/found"
[ "$(cat "$work/found")" = '8170 34 40 9 277' ]
