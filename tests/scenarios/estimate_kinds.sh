#!/bin/sh
# The descriptive estimates of one small family, against arithmetic done by hand. 2000-2003 has 1,461 days.
. tests/lib.sh
. "$ROOT/tests/estimates/lib.sh"
family_register

testing population
expect_exit 0 spehr estimate population --to 2003
expect_out year,people,percent 2000,3,100 2001,3,100 2002,4,100 2003,3,100
expect_exit 0 spehr estimate population --by year,age --from 2002 --to 2002 --ages 0,1,25
expect_out year,age,people,percent 2002,0,1,25 2002,1,1,25 2002,25,2,50

testing growth
expect_exit 0 spehr estimate growth
expect_value 2001 growth_rate 'log(4 / 3)'
expect_value 2002 natural_growth_rate 'log(3 / 4)'
expect_equal "$(value 2001 other_change) $(value 2002 deaths) [$(value 2003 growth_rate)]" '0 1 []'
expect_exit 0 spehr estimate growth --periods 2000,2002
expect_value 2000 growth_rate 'log(4 / 3) / 2'

testing 'sex ratios'
expect_exit 0 spehr estimate sex-ratios
expect_value '' sex_ratio '100 * (1461 + 184) / (2 * 1461 + 365)'
expect_value '' at_birth 100

testing nuptiality
expect_exit 0 spehr estimate nuptiality --ages 15
expect_value male,15 married '1095 / 1461'
expect_value male,15 spouses_if_married '(1095 + 730) / 1095'
expect_value female,15 married '(1095 + 730) / (2 * 1461)'
expect_value male,15 union_rate '2 / 4'

testing fertility
expect_exit 0 spehr estimate fertility --ages 20,25,35 --summary
expect_value female total_fertility '5 * 2 / 4'
expect_exit 0 spehr estimate fertility --marital
expect_value female,20 rate '2 / (1095 / 365.25)'
expect_value male,30 births 2
expect_exit 0 spehr estimate fertility --summary
expect_equal "$(value female total_fertility)" '' 'no total without exposure at every age'
expect_err_has 'some age has no exposure'

testing 'child mortality'
expect_exit 0 spehr estimate child-mortality
expect_value '' infant '1 - exp(-182 / (1 + 182))'
expect_equal "$(value '' under_five)" '' 'nobody is seen at 1-4'

testing 'annual hazards'
expect_exit 0 spehr estimate life-table --hazards --ages 0,2 --closure 10
expect_value 0 nqx '1 - (1 - 1 / 3) ^ 2'

testing 'weights and standards'
expect_exit 0 spehr estimate rates --weights weight
expect_value '' rate '2 / ((5 * 1461 + 2 * 184 + 365) / 365.25)'
printf '%s\n' age,population 0-14,1 15+,3 >standard.csv
expect_exit 0 spehr estimate rates --by sex --standard standard.csv
expect_value male rate '0.25 * 365.25 / 184'
expect_exit 0 spehr estimate rates --by sex --indirect --ages 0,15
expect_value male ratio '(184 + 365) / 184'
expect_failure 'needs the attribute "psu"' spehr estimate rates --survey
expect_failure 'weights cannot be negative' spehr estimate rates --weights '0 - weight'
expect_failure 'interview_date' spehr estimate fertility --recall 0,3

testing figures
expect_exit 0 spehr estimate population --by sex,age -o pyramid.svg
expect grep -q 'class="bar"' pyramid.svg
expect_failure 'cannot draw "rats"' spehr estimate rates --plot rats -o rates.svg
expect test ! -e rates.svg

testing migration
new_register
{ echo IndividualId,EventCode,EventDate,Sex,DoB && printf '%s,f,1970-01-01\n' A,ENU,2000-01-01 A,OMG,2001-01-01 A,IMG,2003-01-01 \
    A,OBE,2004-01-01 B,IMG,2002-01-01 B,OBE,2004-01-01; } >core.csv
expect_exit 0 spehr load core.csv
expect_exit 0 spehr estimate migration
expect_value '' in_rate '2 / ((366 + 365 + 730) / 365.25)'
expect_value '' out_rate '1 / 4'
expect_value '' net_rate '1 / 4'

testing "Rubin's rules, against the versions of an extract"
new_register
awk 'BEGIN { print "id,sex,birth,death"; for (i = 0; i < 200; i++) print i ",male,1900," 1901 + i % 3 }' >family/people.csv
rm family/unions.csv family/links.csv
expect_exit 0 spehr load family
expect_exit 0 spehr extract person-ages --impute 8 --seed 3 --columns 'exposure_days, dying' --where 'age = 0' -o versions.csv
expect_exit 0 spehr estimate rates --ages 0,1 --impute 8 --seed 3
if command -v Rscript >/dev/null; then
    pooled=$(Rscript -e 'v <- rowsum(read.csv("versions.csv")[c("dying", "exposure_days")], read.csv("versions.csv")[[1]])' \
        -e 'years <- v[[2]] / 365.25; rates <- v[[1]] / years; between <- (1 + 1 / 8) * var(rates)' \
        -e 'total <- mean(rates / years) + between; m <- mean(rates)' \
        -e 'cat(sprintf("%.12g", c(m, qgamma(pnorm(qt(0.025, 7 * (total / between)^2)), m^2 / total, m / total))))')
    expect_value 0 rate "${pooled% *}"
    expect_value 0 lower "${pooled#* }"
else
    skip 'R is not installed'
fi
