#!/bin/sh
# Times the whole command for one converged Heligman-Pollard posterior. It uses one core, so the target of 0.2 s is
# judged on processor time, which other work on the machine does not inflate.
#
#   RUNS   each with a seed of its own (20)
set -eu
cd "$(dirname "$0")/../.."
runs=${RUNS:-20}
counts=../shared/data/mortality/hpbayes_agincourt_male_2005_2007.csv
what='Agincourt males, 2005-07'
if [ ! -f "$counts" ]; then
    counts=docs/examples/mortality/counts.csv
    what='the invented example, as ../shared is absent'
fi
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

start=$(date +%s.%N)
for seed in $(seq "$runs"); do
    # A fit that does not converge has exit code 1.
    build/spehr model heligman-pollard --counts "$counts" --seed "$seed" >/dev/null 2>"$work/log" ||
        { cat "$work/log" >&2 && exit 2; }
done
end=$(date +%s.%N)
times >"$work/times"

echo "A Heligman-Pollard posterior of 3,000 draws, for $what: the mean of $runs converged fits"
awk -F '[ms ]+' -v runs="$runs" -v start="$start" -v end="$end" 'NR == 2 {
    processor = (60 * ($1 + $3) + $2 + $4) / runs
    printf "%-60s %7.3f s\n", "spehr model heligman-pollard, elapsed", (end - start) / runs
    printf "%-60s %7.3f s\n", "spehr model heligman-pollard, processor time", processor
    print "baseline, not run here: the R package HPbayes 0.1 took 2-4 s on 2 cores, and often did not converge"
    print "the target of 0.2 s is " (processor < 0.2 ? "met" : "missed")
    exit processor >= 0.2
}' "$work/times"
