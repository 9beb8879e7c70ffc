# shellcheck shell=sh
# Extracts for sharing. All people here are invented.
. tests/lib.sh

new_register
{
    echo id,name,sex,birth,death,mother_id
    echo 1,Ana,f,1950-02-03,1991-11-30,
    for id in $(seq 2 40); do echo "$id,Bo,m,1980-01-$((id % 20 + 10)),1991-04-01,1"; done
} >people.csv
expect_exit 0 spehr load people.csv
COLUMNS='sex, age, exposure_days, dying, mother: mother.id'
shared() { spehr extract person-years --from 1990 --columns "$COLUMNS" "$@"; }

testing pseudonyms
shared -o plain.csv 2>/dev/null
expect_exit 0 shared --share 2026a --small-cells cells.csv -o a.csv
expect_err_has 'small cells: 2 of the 4 combinations of year, sex, age have fewer than 5'
expect_equal "$(cat cells.csv)" "$(printf 'year,sex,age,items\n1990,female,40,1\n1991,female,41,1')"
expect_equal "$(cut -d, -f2-6 a.csv | sort)" "$(cut -d, -f2-6 plain.csv | sort)" 'the values are the same'
expect_equal "$(tail -n +2 a.csv | cut -d, -f1 | uniq | wc -l)" 40 'each person keeps one pseudonym'
expect sh -c 'tail -n +2 a.csv | sort -c -t, -k1,1n -k2,2n'
expect_equal "$(awk -F, '$3 == "male" { print $7 }' a.csv | uniq)" "$(awk -F, '$3 == "female" { print $1 }' a.csv | uniq)" \
    'a link leads to the pseudonym'
expect_exit 0 shared --share 2026a
expect cmp "$OUT" a.csv
expect_exit 0 shared --share 2026b
expect_equal "$(cut -d, -f1 a.csv plain.csv "$OUT" | sort -u | wc -l)" 121 'no pseudonym recurs in another release, or is an id'
expect_sql 'SELECT count(*) FROM changes' 1

testing nothing that identifies
for column in name source_id 'x: mother.name' 'x: id + 0'; do
    expect_failure 'cannot be shared' shared --share 2026a --add "$column"
done
expect_failure 'cannot select by' shared --share 2026a --where "name = 'Ana'"

testing coarsened dates show in nothing
expect_exit 0 spehr extract person-years --coarsen year --columns 'exposure_days, dying' --collapse --from 1991
expect_out year,exposure_days,dying,frequency 1991,182,1,40
expect_exit 0 spehr extract census --on 1990-01-01 --coarsen quarter --columns birth_date --collapse
expect_out_has '1950-02-14,1'
expect_out_has '1980-02-15,39'
expect_failure 'cannot go with --coarsen' shared --coarsen year --impute 2
