#!/bin/sh
# The manual's examples of orphans and indirect estimates, and what they tabulate against the same in SQL.
. tests/lib.sh
. "$ROOT/tests/estimates/lib.sh"

testing 'an empty register'
new_register
expect_exit 0 spehr kin orphans
expect_equal "$(wc -l <"$OUT")" 1 'a header alone'
expect_err_has 'the result is empty'
expect_failure 'nobody is under observation' spehr model orphanhood
expect_failure 'no women under observation' spehr model expected-kin

testing 'a family with gaps'
cat >people.csv <<'TABLE'
id,sex,birth,death,entry,exit,mother_id,father_id,weight,village
mother,female,1970-01-01,2002-06-01,,,,,1,north
undated,male,1965-01-01,dead,,,,,1,north
unseen,male,1960-01-01,,,,,,1,north
stays,female,1995-01-01,,2000-01-01,2005-06-01,mother,undated,3,north
leaves,male,1997-01-01,,2000-01-01,2003-06-01,mother,unseen,1,south
foundling,male,1998-01-01,,2000-01-01,2005-06-01,,,2,north
TABLE
expect_exit 0 spehr load people.csv
expect_exit 0 spehr kin orphans --from 2002
expect_equal "$(tail -n +2 "$OUT" | xargs)" '2002,3,0,0,0,1,2,2,0,0,0 2003,3,2,0,0,1,2,2,1,0,0 2004,2,1,0,0,1,2,2,1,, 2005,2,1,0,0,1,2,2,1,,'
expect_err_has 'no sign of life that late'
expect_exit 0 spehr kin orphans --on 2005-06-01 --by sex --weights weight --where 'village = north'
expect_equal "$(tail -n +2 "$OUT" | xargs)" '2005-06-01,female,3,3,3,3,0,0,0,1,1,1 2005-06-01,male,2,0,0,0,2,2,2,,,'
expect_exit 0 spehr report
expect_out_has 'spehr kin orphans'
expect_failure 'needs women aged 15-19' spehr model widowhood
sql_value "UPDATE people SET death_date = NULL WHERE source_id = 'mother'"
expect_exit 0 spehr kin orphans --on 2003-01-01 --as-of 1
expect_value 2003-01-01 maternal_orphans 2

testing 'the manual'
new_register
cp "$ROOT"/docs/examples/indirect/* .
awk -f "$ROOT/tests/manual/commands.awk" "$ROOT/docs/indirect.md" "$ROOT/docs/orphans.md" | awk '!seen[$0]++' >commands
while read -r line; do
    expect_exit 0 sh -c "$line" </dev/null
    case $line in
    *'child-survivorship --data'*) expect_value 20 q '0.13 * (1.2563 - 0.5381 * 0.25 / 1.5 - 0.2637 * 1.5 / 3)' ;;
    *'mothers.csv'*0.1345) expect_value 25 ratio '0.918 * 0.87 + 0.082 * 1370 / 1700' 0.0001 ;;
    *--nuptiality*) expect_err_has 'women at marriage: 20.22' ;;
    *'orphans --on'*) expect_out_has ,522,30,39,8, ;;
    *'--stable'*) expect_value 1995,10 maternal 0.24 0.005 ;;
    *expected-siblings*) expect_value 2005,5 mean 1.67 0.005 ;;
    *'--from 1950 --summary') expected=$(value '' maternal) ;;
    esac
    cat "$OUT" >>printed
done <commands
expect cmp rates.csv "$ROOT/docs/examples/indirect/rates.csv"
expect_equal "$(cat printed ./*.svg | grep -ciE '\b(nan|inf)\b')" 0 'no NaN'

testing 'against SQL'
sql_value "CREATE TABLE public.asked AS
           SELECT p.id, p.sex, a.age / 5 * 5 AS age, p.birth_date, p.mother_id, p.father_id
           FROM alive_on('1990-07-01') a JOIN people p ON p.id = a.person_id;
           CREATE TABLE public.lives AS
           SELECT id, mother_id, birth_date, coalesce(death_date <= '1990-07-01', false) AS dead FROM people WHERE birth_date <= '1990-07-01'"
rows() { tail -n +2 "$OUT" | cut -d, -f"$1" | tr , '|'; }
ANSWERS='SELECT age, count(*) FILTER (WHERE NOT r.dead), count(*) FILTER (WHERE r.dead)'

expect_exit 0 spehr model child-survivorship --on 1990-07-01
expect_sql "SELECT age, count(DISTINCT a.id), count(c.id), count(*) FILTER (WHERE dead) FROM asked a LEFT JOIN lives c ON c.mother_id = a.id
            WHERE sex = 'female' AND age BETWEEN 15 AND 45 GROUP BY 1 ORDER BY 1" "$(rows 1-4)"
expect_exit 0 spehr model orphanhood --on 1990-07-01 --parent father --show answers
expect_sql "$ANSWERS FROM asked JOIN lives r ON r.id = father_id WHERE age < 75 GROUP BY 1 ORDER BY 1" "$(rows 1-3)"
expect_exit 0 spehr model orphanhood --on 1990-07-01 --eldest --show answers
expect_sql "$ANSWERS FROM (SELECT DISTINCT ON (mother_id) * FROM asked ORDER BY mother_id, birth_date) a JOIN lives r ON r.id = a.mother_id
            WHERE age < 75 GROUP BY 1 ORDER BY 1" "$(rows 1-3)"
expect_exit 0 spehr model widowhood --on 1990-07-01 --show answers
expect_sql "$ANSWERS FROM (SELECT DISTINCT ON (a.id) age, h.person_id
                           FROM asked a JOIN links w ON w.person_id = a.id AND w.type = 'spouse' JOIN unions u ON u.id = w.union_id
                           JOIN links h ON h.union_id = u.id AND h.type = 'spouse' AND h.person_id <> a.id
                           WHERE sex = 'female' AND u.start_date <= '1990-07-01' ORDER BY a.id, u.start_date) first
            JOIN lives r ON r.id = person_id WHERE age < 75 GROUP BY 1 ORDER BY 1" "$(rows 1-3)"

testing 'the rates that made the village'
survival() { awk -v a="$1" -v b="$2" 'BEGIN { print exp(0.005 * (a - b) + 0.0018 * (exp(0.085 * a) - exp(0.085 * b))) }'; }
expect_exit 0 spehr model orphanhood --from 1920
expect_value 25 direct_ratio "$(survival 25 50)" 0.04
expect_value 25 ratio "$(survival 25 50)" 0.08
expect_exit 0 spehr kin orphans --from 1950 --by sex
# The model is at exact ages, half a year before the count.
expect_value female maternal "$expected" 0.015

testing 'deaths by cause'
new_register
mkdir causes
printf '%s\n' id,sex,birth,death,entry,exit 1,female,1970-01-01,2002-01-01,2000-01-01, 2,female,1970-01-01,2003-01-01,2000-01-01, >causes/people.csv
expect_exit 0 spehr load causes
sql_value "INSERT INTO meta.attribute_type (name, data_type, description) VALUES ('cause', 'text', 'The cause.');
           INSERT INTO meta.attribute_use (attribute, event_type) VALUES ('cause', 'death')"
sql_value "INSERT INTO attributes (event_id, attribute, value) SELECT id, 'cause', 'aids' FROM events WHERE type = 'death' AND date = '2002-01-01'"
expect_exit 0 spehr model aids --cause 'cause = aids'
expect_value 35 surviving 'exp(-5 / (1827 / 365.25))'
