#!/bin/sh
# The life tables that spehr estimates from simulated runs, whose mortality is known. Run from the checkout, after make.
#
#   sh tests/bench/simulated_mortality.sh SEEDS
set -eu
work=$(mktemp -d)
export SPEHR_DB="$work/register"
trap 'build/spehr stop 2>/dev/null || true; rm -rf "$work"' EXIT

for profile in 2008 rates; do
    for seed in $(seq "$1"); do
        build/spehr simulate --profile "$profile" --seed "$seed" --source "seed $seed" --size 10000 --years 15 >/dev/null
    done
    echo "the profile $profile, before infection"
    build/spehr estimate life-table --by sex --summary --where 'not ever(hiv_infection)'
    build/spehr check >/dev/null
    build/spehr stop
    rm -rf "$SPEHR_DB"
done
