#!/bin/sh
# Regressions, presets and pooling on a register, against sums over its extracts and against the same from files.
. tests/lib.sh
. "$ROOT/tests/regression/lib.sh"

# load_site VAGUE
load_site() {
    mkdir "site$1"
    awk -v folder="site$1" -v vague="$1" -f "$ROOT/tests/regression/site.awk"
    new_register
    expect_exit 0 spehr load "site$1"
}

# tally FILE CONDITION KEY VALUE: "KEY,sum of VALUE,rows" for each key, sorted. In the awk expressions, c("age")
# is a column.
tally() {
    awk -F, 'function c(name) { return $at[name] } function five(x) { return x - x % 5 }
        NR == 1 { for (i = 1; i <= NF; i++) at[$i] = i; next }
        '"$2"' { n = "frequency" in at ? c("frequency") : 1; key = '"$3"'; sum[key] += n * ('"$4"'); rows[key] += n }
        END { for (key in rows) print key "," sum[key] "," rows[key] }' "$1" | sort
}

# expect_proportions KEYS: the last output, which has that many key columns, predicts each cell of tally.csv to
# have its observed mean, as a saturated model must.
expect_proportions() {
    expect_equal "$(awk -F, -v keys="$1" 'NR > 1 { for (i = 1; i <= keys; i++) printf "%s,", $i; printf "%.8f\n", $(keys + 1) }' "$OUT" | sort)" \
        "$(awk -F, '{ for (i = 1; i < NF - 1; i++) printf "%s,", $i; printf "%.8f\n", $(NF - 1) / $NF }' tally.csv | sort)" \
        'hazards are the observed proportions'
}

# expect_change PREFIX FROM TO: that row of the last output has the log odds ratio of two cells of tally.csv, with
# Woolf's standard error.
expect_change() {
    awk -F, -v from="$2," -v to="$3," '{ sign = (index($0, to) == 1) - (index($0, from) == 1) }
        sign { events = $(NF - 1); change += sign * log(events / ($NF - events)); variance += 1 / events + 1 / ($NF - events) }
        END { printf "%.12g %.12g\n", change, sqrt(variance) }' tally.csv >woolf
    read -r change error <woolf
    expect_near "$(field estimate "$1,")" "$change" 1e-7
    expect_near "$(field std_error "$1,")" "$error" 1e-7
}

# expect_same_as ARGUMENT...: the last output has the hazards, or else the estimates, that this estimate gives.
expect_same_as() {
    column=$(head -n 1 "$OUT" | grep -oE 'hazard|estimate|survival')
    rounded() { { field "$column" && field std_error; } | awk '{ print $1 == "" ? "" : sprintf("%.7g", $1) }'; }
    first=$(rounded)
    expect_exit 0 spehr estimate "$@"
    expect_equal "$first" "$(rounded)" "the same as $*"
}

load_site 0
for kind in person-years union-years unmarried-union-years episodes; do
    spehr extract "$kind" -o "$kind.csv" 2>/dev/null
done
births='c("male_births_this_year") + c("female_births_this_year")'

# A model's extract has a row with no exposure only for an event that the model uses.
observed='c("exposure_days") > 0'

testing 'an extract in memory'
expect_exit 0 spehr estimate cox 'Surv(enter, exit, event) ~ sex'
expect_same_as cox 'Surv(enter, exit, event) ~ sex' --data episodes.csv
expect_exit 0 spehr estimate logit 'dying ~ sex + wed' --add 'wed: marriages > 0' --where 'age >= 20' --from 1985
expect_same_as logit 'dying ~ sex + married' --data person-years.csv --subset 'age >= 20 & year >= 1985 & (exposure_days > 0 | dying)'
expect_exit 0 spehr estimate poisson 'dying ~ sex + offset(log(exposure_days / 365.25))' --predict
rate=$(field hazard male)
expect_exit 0 spehr estimate rates --by sex
expect_near "$rate" "$(field rate male)" 0.0001%
expect_failure 'formula, column 15: person-years has no column "agee"' spehr estimate logit 'dying ~ sex + agee'
expect_err_has 'did you mean "age"'

testing 'equation 6'
expect_exit 0 spehr estimate preset marriage-by-age --subset 'sex == "female" & exposure_days > 0'
expect_same_as logit 'marrying ~ I(x^-2) + I(x^-2 * log(x))' --let 'x = (age + 1) / 10' --data person-years.csv --predict \
    --subset 'sex == "female" & single & age >= 10 & age < 80 & exposure_days > 0'

testing 'equation 7'
tally unmarried-union-years.csv 1 'c("male_age_group") "," c("female_age_group")' 'c("wedding")' >tally.csv
expect_exit 0 spehr estimate preset 7
expect_proportions 2
expect_exit 0 spehr estimate preset 7 -o surface.svg
expect grep -q 'Female age group' surface.svg

testing 'equation 8'
tally unmarried-union-years.csv 1 'c("male_wives") "," five(c("year"))' 'c("wedding")' >tally.csv
expect_exit 0 spehr estimate preset equation-8
expect_change 1,1985 1,1985 1,1990

groups='m = band(male_age, seq(10, 75, 5)), f = band(female_age, seq(10, 75, 5)), d = band(pair_age, 0, 1, seq(5, 40, 5))'
testing 'equation 9'
expect_exit 0 spehr estimate preset 9 --subset 'exposure_days > 0'
expect_same_as logit 'separation ~ m * f + d' --data union-years.csv --let "$groups" --at 'd = 1' --subset 'exposure_days > 0'

testing 'equation 10'
tally union-years.csv "$observed"' && c("pair_surviving_male_births") + c("pair_surviving_female_births") ~ /^[12]$/' \
    'c("year") < 1992 ? 1980 : 1992' 'c("separation")' >tally.csv
expect_exit 0 spehr estimate preset 10 --periods 1980,1992 --subset 'exposure_days > 0'
expect_change 1,1980 1980 1992

testing 'equation 11'
tally person-years.csv "$observed"' && c("sex") == "female" && c("age") >= 10 && c("age") < 55' 'five(c("age"))' "$births > 0" >tally.csv
expect_exit 0 spehr estimate preset 11 --subset 'exposure_days > 0'
expect_proportions 1

testing 'equations 12 and 13'
tally person-years.csv "$observed"' && c("sex") == "male" && c("age") >= 10' 'five(c("age"))' "$births" >tally.csv
expect_exit 0 spehr estimate preset 13 --subset 'exposure_days > 0'
expect_proportions 1
tally person-years.csv "$observed"' && c("sex") == "male" && five(c("age")) == 35' 1 "$births == 2" >tally.csv
expect_exit 0 spehr estimate preset 12 --subset 'exposure_days > 0'
expect_near "$(field hazard 35,2,)" "$(awk -F, '{ printf "%.12g", $2 / $3 }' tally.csv)" 0.0001%

testing 'equation 14'
expect_exit 0 spehr estimate preset 14 --data union-years.csv
expect_same_as logit 'pair_male_child_birth + pair_female_child_birth > 0 ~ m * f + d' --data union-years.csv --let "$groups" --at 'd = 1'

testing 'equation 15'
tally person-years.csv "$observed" 'c("sex") "," five(c("age")) "," five(c("year"))' "$births > 0" >tally.csv
expect_exit 0 spehr estimate preset 15 --subset 'exposure_days > 0'
expect_change female,25,1985 female,25,1985 female,25,1990

testing 'equations 16 and 17'
tally person-years.csv 1 'c("sex") "," (c("age") < 30 ? 0 : 30)' 'c("dying")' >tally.csv
expect_exit 0 spehr estimate preset 16 --data person-years.csv --ages 0,30
expect_proportions 2
tally person-years.csv 'c("age") >= 30 && c("age") < 40' 'c("sex") "," five(c("year"))' 'c("dying")' >tally.csv
expect_exit 0 spehr estimate preset 17 --data person-years.csv
expect_change 30,male,1990 male,1990 male,1995

testing 'equation 18'
expect_exit 0 spehr estimate preset 18 --data person-years.csv --ages 0
expect_err_has 'sex = male, age_group = 0: fp(year/10) fits best with the powers'
expect_same_as logit 'dying ~ fp(year/10)' --data person-years.csv --by sex --predict
expect_failure 'there is no preset "19"' spehr estimate preset 19

testing 'imputed dates'
load_site 1
spehr extract episodes --impute 4 --seed 3 -o imputed.csv 2>/dev/null
for version in 1 2 3 4; do
    awk -F, -v version="$version" 'NR == 1 || $1 == version' imputed.csv | cut -d, -f2- >version.csv
    run spehr estimate cox 'Surv(enter, exit, event) ~ sex' --data version.csv
    echo "$(field estimate) $(field std_error)"
done | awk '{ sum += $1; squares += $1 ^ 2; within += $2 ^ 2 / 4 }
    END { between = 1.25 * (squares - sum ^ 2 / 4) / 3; printf "%.12g %.12g %.12g\n", sum / 4, sqrt(within + between), between / (within + between) }' >pooled
read -r estimate error share <pooled
expect_exit 0 spehr estimate cox 'Surv(enter, exit, event) ~ sex' --impute 4 --seed 3
expect_near "$(field estimate)" "$estimate" 0.0001%
expect_near "$(field std_error)" "$error" 0.0001%
expect_near "$(field imputation_share)" "$share" 0.01%
expect_err_has 'pooled over 4 versions'
expect_exit 0 spehr estimate kaplan-meier 'Surv(enter, exit, event) ~ 1' --times 10,30 --impute 4 --seed 3
expect_same_as kaplan-meier 'Surv(enter, exit, event) ~ 1' --times 10,30 --data imputed.csv
