#!/bin/sh
# Fertility and child mortality of the DHS model data, against DHS's tables and R's survey package.
. tests/lib.sh
. "$ROOT/tests/estimates/lib.sh"
need_shared data/real/dhs-model/births.csv

new_register
expect_exit 0 spehr load "$SHARED/data/real/dhs-model/women.csv" "$SHARED/data/real/dhs-model/births.csv"

testing fertility
expect_exit 0 spehr estimate fertility --survey --recall 0,3
expect_equal "$(value 0,female rate | awk '{ printf "%.0f ", 1000 * $1 }')" '119 207 216 188 125 60 28 '
expect_exit 0 spehr estimate fertility --survey --recall 0,3 --summary
expect_value 0,female total_fertility 4.718 0.0005
# From tests/estimates/dhs_reference.R
expect_value 0,female lower 4.368769542 1e-6

testing 'under-five mortality'
expect_exit 0 spehr estimate child-mortality --survey --recall 0,5,10,15
expect_value 0 under_five 0.141 0.0005
expect_value 5 under_five 0.194 0.0005
expect_value 10 under_five 0.221 0.0005
