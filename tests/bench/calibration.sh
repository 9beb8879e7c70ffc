#!/bin/sh
# How well `spehr calibrate` finds the multipliers of docs/examples/rates/known.yaml again. Each seed gives one run,
# whose statistics are the targets. Run from the checkout, after make.
#
#   sh tests/bench/calibration.sh SEEDS [OPTION OF CALIBRATE]...
set -eu
seeds=$1
shift
known=docs/examples/rates/known.yaml
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

for seed in $(seq "$seeds"); do
    # The first row is for the run-in, which is not calibrated here.
    build/spehr calibrate --parameters "$known" --years 10 --seed "$seed" --print-targets 2>/dev/null | sed 2d >"$work/targets.csv"
    build/spehr calibrate "$work/targets.csv" --parameters "$known" --seed "$seed" --reruns 0 "$@" 2>/dev/null | sed 1d
done >"$work/posteriors"

echo 'year quantity true mean_estimate root_mean_square_error covered mean_width least_effective_draws'
sed -n 's/.*multipliers: {//p' "$known" | tr -cs '0-9.' '\n' | grep . | awk -F, '
    FILENAME == "-" { truth[count++] = $1; next }
    {
        i = (FNR - 1) % count
        name[i] = $1 " " $2
        runs[i]++
        sum[i] += $4
        squares[i] += ($4 - truth[i]) ^ 2
        covered[i] += $5 <= truth[i] && truth[i] <= $6
        width[i] += $6 - $5
        if (!(i in least) || $7 < least[i]) least[i] = $7
    }
    END {
        for (i = 0; i < count; i++)
            printf "%s %s %.2f %.2f %d/%d %.2f %.0f\n", name[i], truth[i], sum[i] / runs[i], sqrt(squares[i] / runs[i]),
                covered[i], runs[i], width[i] / runs[i], least[i]
    }' - "$work/posteriors"
