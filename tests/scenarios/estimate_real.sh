#!/bin/sh
# Rates and person-years of the eha data, against the figures that R's survival package gives for the same files.
. tests/lib.sh
. "$ROOT/tests/extracts/lib.sh"
need_shared data/real/eha-oldmort/oldmort.csv
need_shared data/real/eha-child/child.csv

# cell KEY COLUMN: of the row of the last output whose first field is KEY.
cell() { awk -F, -v key="$1" -v column="$2" '$1 == key { print $column }' "$OUT"; }

testing oldmort
new_register
expect_exit 0 spehr load "$SHARED/data/real/eha-oldmort/oldmort.csv"
expect_exit 0 spehr extract person-years
expect_equal "$(sum_of dying)" 1971
expect_near "$(sum_of exposure_days | awk '{ print $1 / 365.25 }')" 37824.228 0.01%
expect_exit 0 spehr estimate rates --event death --by sex
expect_equal "$(cell female 2) $(cell male 2)" '1117 854'
expect_near "$(cell female 3)" 22479.188 0.01%
expect_near "$(cell male 3)" 15345.040 0.01%

# A death can change its band only if rounding can put it on a bound. A person's time in a band moves by half a day
# at each end, and by the leap days that a year of 365.25 spreads evenly.
testing 'oldmort by age'
expect_exit 0 spehr estimate rates --event death --by age --ages 0,65,70,75,80,85,90,95
expect_equal "$(sum_of events)" 1971
while read -r band from deaths years; do
    near=$(awk -F, -v from="$from" 'NR > 1 && $4 == "TRUE" && (($3 - from) ^ 2 < (0.5 / 365.25) ^ 2 ||
        ($3 - from - 5) ^ 2 < (0.5 / 365.25) ^ 2) { n++ } END { print n + 0 }' "$SHARED/data/real/eha-oldmort/oldmort.csv")
    people=$(awk -F, -v from="$from" 'NR > 1 && $2 < from + 5 && $3 > from && !seen[$1]++ { n++ }
        END { print n }' "$SHARED/data/real/eha-oldmort/oldmort.csv")
    expect_near "$(cell "$band" 2)" "$deaths" "$near"
    expect_near "$(cell "$band" 3)" "$years" "$(awk -v n="$people" 'BEGIN { print n * 1.5 / 365.25 }')"
done <<'TABLE'
0 60 349 14168.020
65 65 373 10353.663
70 70 422 7175.610
75 75 407 3891.498
80 80 272 1655.091
85 85 114 465.768
90 90 29 99.130
95 95 5 15.448
TABLE

testing 'oldmort episodes, against survSplit'
if have_r survival; then
    expect_exit 0 spehr extract episodes --ages 0,65,70,75,80,85,90,95 --add source_id,civ -o episodes.csv
    expect_exit 0 Rscript "$ROOT/tests/extracts/split_oldmort.R" "$SHARED/data/real/eha-oldmort/oldmort.csv" episodes.csv
fi

testing child
new_register
expect_exit 0 spehr load "$SHARED/data/real/eha-child/child.csv"
expect_exit 0 spehr estimate rates --event death --by socBranch
expect_equal "$(sum_of events)" 5616
expect_near "$(sum_of person_years)" 325029.630 0.01%
expect_equal "$(cell farming 2)" "$(awk -F, '$4 ~ /farming/ && $8 == 1' "$SHARED/data/real/eha-child/child.csv" | wc -l)"
