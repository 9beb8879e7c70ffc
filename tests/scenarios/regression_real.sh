#!/bin/sh
# Regressions and curves on the eha data, against the values from R in tests/regression/eha.txt.
. tests/lib.sh
. "$ROOT/tests/regression/lib.sh"
for name in oldmort child fert; do
    need_shared "data/real/eha-$name/$name.csv"
    ln -s "$SHARED/data/real/eha-$name/$name.csv" .
done

agree_with_r eha.txt

testing '5q0 of eha-child'
expect_exit 0 spehr estimate kaplan-meier 'Surv(enter, exit, event) ~ 1' --data child.csv --times 5
expect_near "$(field failure)" 0.1638 0.00005
new_register
expect_exit 0 spehr load child.csv
expect_exit 0 spehr estimate kaplan-meier 'Surv(enter, exit, event) ~ 1' --times 5
expect_near "$(field failure)" 0.1638 0.00005
