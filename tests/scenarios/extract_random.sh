#!/bin/sh
# Extracts and rates against a plain calculation in SQL, cell by cell, on random histories.
# EXTRACT_SEEDS="3 4 5" tries others.
. tests/lib.sh
. "$ROOT/tests/extracts/lib.sh"

# The first columns of the last command's rates, with exposure in whole days.
rates_in_days() {
    awk -F, -v OFS=, '{ NF -= 3; $NF = NR == 1 ? "days" : sprintf("%.0f", $NF * 365.25); print }' "$OUT" >days.csv
    mv days.csv "$OUT"
}

for seed in ${EXTRACT_SEEDS:-1 2}; do
    random_register "$seed"
    testing "seed $seed, awkward cases"
    expect_sql 'TABLE plain.missing_cases' ''

    for unit in person union; do
        testing "seed $seed, $unit-years"
        plain "TABLE ${unit}_granules" | cut -d, -f1,2,4- >years.csv
        expect_exit 0 spehr extract $unit-years
        expect_rows years.csv
        awk -F, 'NR == 1 || ($2 >= 1992 && $2 <= 1996)' years.csv >window.csv
        expect_exit 0 spehr extract $unit-years --from 1992 --to 1996
        expect_rows window.csv
    done

    testing "seed $seed, rates"
    plain 'CREATE TABLE days AS TABLE person_day'
    plain 'SELECT sex, age, year, village, married, sum(deaths) AS events, sum(days) AS days FROM days
           WHERE days + deaths > 0 GROUP BY 1, 2, 3, 4, 5 ORDER BY 1, 2, 3, 4, 5' >deaths.csv
    expect_exit 0 spehr estimate rates --event death --by sex,age,year,village,married --ages "$(seq -s, 0 40)"
    rates_in_days
    expect_rows deaths.csv
    plain 'SELECT CASE WHEN year < 1996 THEN 1992 ELSE 1996 END AS period,
                  CASE WHEN age < 20 THEN 15 WHEN age >= 20 THEN 20 END AS age, sum(births) AS events, sum(days) AS days
           FROM days WHERE year BETWEEN 1992 AND 1999 AND (age < 15) IS NOT TRUE AND days + births > 0
           GROUP BY 1, 2 ORDER BY 1, 2' >births.csv
    expect_exit 0 spehr estimate rates --event birth --by period,age --ages 15,20 --periods 1992,1996 --to 1999
    expect_err_has 'left out, below the first band'
    rates_in_days
    expect_rows births.csv
done
