#!/bin/sh
# Whatever loads, edits and merges came before, undoing them restores the facts exactly, source lines included.
# For a longer run, set UNDO_SEED and UNDO_STEPS.
. tests/lib.sh
new_register
psql -Xq -v ON_ERROR_STOP=1 -d "$SPEHR_DB" -f "$ROOT/tests/undo/facts.sql" -f "$ROOT/tests/undo/edits.sql"
SEED=${UNDO_SEED:-1} STEPS=${UNDO_STEPS:-10}

last_change() { sql_value 'SELECT max(id) FROM core.change'; }
fingerprint() { sql_value 'SELECT fingerprint()'; }

# Villages of different seeds use the same ids, so a later one brings rivals and much that is quarantined.
load_village() {
    mkdir "village$1"
    awk -v seed="$1" -v founders=3 -v folder="village$1" -v truth=planted.csv -f "$ROOT/tests/duplicates/invent.awk"
    awk -F, -v seed="$1" 'NR <= 30 { print $0 "," (NR == 1 ? "clan" seed : NR % 3) }' "village$1/people.csv" >short.csv
    mv short.csv "village$1/people.csv"
    awk -F, 'NR == 1 || $1 < 32' "village$1/links.csv" >short.csv
    mv short.csv "village$1/links.csv"
    spehr load "village$1" >/dev/null 2>&1 || [ $? = 1 ]
}

fingerprint >state0
for step in $(seq "$STEPS"); do
    if [ $((step % 5)) = 1 ]; then load_village $((SEED * 100 + step)); else
        sql_value "SELECT random_edit($SEED * 100 + $step)" >/dev/null
    fi
    fingerprint >"state$step"
done
testing 'the history is varied'
expect_equal "$(last_change) $(sort -u state* | wc -l)" "$STEPS $((STEPS + 1))" 'each step is a change that alters the facts'
expect_sql 'SELECT count(*) > 0 FROM quarantine_log' t
expect_sql 'SELECT EXISTS (TABLE core.rival_date) OR EXISTS (TABLE history.rival_date)' t

testing 'an earlier change is either undone, so that undoing that restores the present, or later ones are named'
for step in $(seq 2 3 "$STEPS"); do
    run spehr undo "$step"
    if [ -s "$OUT" ]; then
        expect_sql 'SELECT count(*) FROM core.audit()' 0
        expect_exit 0 spehr undo "$(last_change)"
    else
        expect_err_has "change $step cannot be undone because of change"
    fi
    expect_equal "$(fingerprint)" "$(cat "state$STEPS")" "as before trying change $step"
done

testing 'undoing each change, newest first, passes through every earlier state'
first_undo=$(($(last_change) + 1))
for step in $(seq "$STEPS" -1 1); do
    sql_value "SELECT undo($step)" >/dev/null
    expect_equal "$(fingerprint)" "$(cat "state$((step - 1))")" "as before change $step"
done

testing 'undoing all those undos at once brings everything back'
# shellcheck disable=SC2046 # one operand for each change
expect_exit 0 spehr undo $(seq "$first_undo" "$(last_change)")
expect_equal "$(fingerprint)" "$(cat "state$STEPS")" 'as at the end'
expect_sql 'SELECT count(*) FROM core.audit()' 0
