#!/bin/sh
# Times a logit and a Cox regression against R on the same rows, in turns. spehr's time is that of the whole
# command, reading its file included; R's is that of the fit alone. `make bench` builds what this needs.
#
#   ROWS   person-years and episodes (500000)      RUNS   of each program (3)
set -eu
cd "$(dirname "$0")/../.."
SPEHR=$PWD/build/spehr
. tests/server.sh
export SPEHR_DB="$WORK/register"
rows=${ROWS:-500000}
logit='dying ~ sex * factor(age_group)'
cox='Surv(enter, exit, event) ~ sex + married + factor(period) + children'

quietly() { "$@" 2>"$WORK/log" || { cat "$WORK/log" >&2 && exit 2; }; }

# ours NAME ARGUMENT...: adds the seconds of an estimate to the file NAME.
ours() {
    name=$1
    shift
    start=$(date +%s.%N)
    quietly "$SPEHR" estimate "$@" >"$WORK/$name.csv"
    echo "$start $(date +%s.%N)" | awk '{ print $2 - $1 }' >>"$WORK/$name"
}

# theirs NAME FORMULA FILE
theirs() { quietly Rscript tests/bench/regression.R "$1" "$2" "$3" "$WORK/$1.csv" >>"$WORK/$1"; }

median() { sort -g "$WORK/$1" | awk '{ value[NR] = $1 } END { print value[int((NR + 1) / 2)] }'; }
report() { printf '%-60s %7.3f s\n' "$2" "$(median "$1")"; }
compare() { echo "$(median "$2") $(median "$1")" | awk -v text="$3" '{ printf text "\n", $1 / $2 }'; }

# agree OURS THEIRS: on every coefficient, to the tolerance at which R stops by default.
agree() {
    awk -F, 'NR == FNR { expected[$1] = $2; next }
        FNR > 1 && $2 != "" && !($1 in expected && ($2 - expected[$1]) ^ 2 < (1e-3 * $3) ^ 2) { print $1 " differs from R"; exit 1 }' \
        "$WORK/$2.csv" "$WORK/$1.csv" >&2
}

# The generator's people are observed for about 18 years each.
mkdir "$WORK/tables"
build/bench/generate $((rows / 16)) "$WORK/tables"
init_register "$SPEHR_DB"
quietly "$SPEHR" load "$WORK/tables" >/dev/null
age_group="age_group: band(age, 0, 1, $(seq -s ', ' 5 5 75))"
quietly "$SPEHR" extract person-years --columns "sex, age, $age_group, dying" >"$WORK/all.csv"
head -n $((rows + 1)) "$WORK/all.csv" >"$WORK/years.csv"
quietly "$SPEHR" extract episodes --periods 1990,2000,2010 --add 'married, children: total(children.birth), year' >"$WORK/all.csv"
head -n $((rows + 1)) "$WORK/all.csv" >"$WORK/episodes.csv"

for _ in $(seq "${RUNS:-3}"); do
    ours logit logit "$logit" --data "$WORK/years.csv"
    theirs glm "$logit" "$WORK/years.csv"
    theirs collapsed "$logit" "$WORK/years.csv"
    ours extracted logit "$logit" --add "$age_group"
    ours cox cox "$cox" --data "$WORK/episodes.csv"
    theirs coxph "$cox" "$WORK/episodes.csv"
done
agree logit glm
agree logit collapsed
agree cox coxph

echo "$logit, on $(($(wc -l <"$WORK/years.csv") - 1)) person-years"
report logit 'spehr estimate logit, from CSV'
report extracted 'spehr estimate logit, from the whole register'
report glm 'R: glm, rows in memory'
report collapsed 'R: glm, rows collapsed beforehand'
compare logit glm 'the logit is %.0f times as fast as glm on the same rows'
echo "$cox, on $(($(wc -l <"$WORK/episodes.csv") - 1)) episodes"
report cox 'spehr estimate cox, from CSV'
report coxph 'R: coxph, rows in memory'
compare cox coxph 'Cox is %.1f times as fast as coxph'
