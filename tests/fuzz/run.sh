#!/bin/sh
# Runs libFuzzer targets one after another: run.sh SECONDS TARGET... `make fuzz` builds what this needs.
# Corpora grow from one run to the next in build/fuzz/corpus, and failing inputs go to build/fuzz/findings.
set -eu
cd "$(dirname "$0")/../.."
SPEHR=$PWD/build/spehr
. tests/server.sh
export SPEHR_DB="$WORK/server"
seconds=$1
shift

# Each line of a file NAME.lines is a seed; any other file NAME.* is one as a whole.
plant_seeds() {
    for seed in tests/fuzz/seeds/"$1".*; do
        case $seed in
        *.lines) awk -v to="$corpus/line" '{ printf "%s", $0 >(to NR); close(to NR) }' "$seed" ;;
        *) cp "$seed" "$corpus" ;;
        esac
    done
}

longest_input() {
    case $1 in
    date) echo 100 ;;
    expression | formula) echo 600 ;;
    *) echo 4096 ;;
    esac
}

start_server
mkdir -p build/fuzz/findings
findings=0
for target; do
    corpus=build/fuzz/corpus/$target
    log=build/fuzz/$target.log
    mkdir -p "$corpus"
    plant_seeds "$target"
    if "build/fuzz/${target}_fuzz" -max_total_time="$seconds" -max_len="$(longest_input "$target")" -timeout=30 \
        -print_funcs=0 -print_final_stats=1 -artifact_prefix="build/fuzz/findings/$target-" "$corpus" >"$log" 2>&1; then
        outcome=clean
    else
        outcome="FAILED, see $log"
        findings=1
    fi
    awk -v target="$target" -v outcome="$outcome" '
        $3 == "cov:" { edges = $4 }
        /^stat::number_of_executed_units/ { runs = $2 }
        END { printf "%-11s %10d executions %6d edges  %s\n", target, runs, edges, outcome }' "$log"
done
exit "$findings"
