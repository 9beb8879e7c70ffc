# shellcheck shell=sh
# The format `tables`, and what every load promises. All people here are invented.
. tests/lib.sh

mkdir village
cat >village/People.CSV <<'CSV'
ID,Name,Sex,Birth,Death,Entry,Exit,Clan Name,Height
007,"Mwale, ""Ba"" Ana",F,1950,+++,,,Hare,1.61
7,=cmd|x'); DROP TABLE people;--,m,1945-03,1990-06-01,,,,
8,Chipo,2,1975-02-28,1987-02-30,,,Hare,
9,Daka,male,1980-01-01,1979,,,,
10,Eni,male,1960,1993,1970,1993,,
11,Fumo,x,1992-10-05,1992,,,,
CSV
cat >village/unions.csv <<'CSV'
id,start,end,end_type
u1,1970,,
u2,1991,1994,Divorced
u3,1940,+++,
CSV
cat >village/links.csv <<'CSV'
person_id,union_id,type,rank
007,u1,spouse,1
7,u1,Spouse,
8,u1,child,1
007,u2,spouse,2
11,u2,child,
10,u3,spouse,
99,u1,child,
CSV

testing a dry run
new_register
expect_exit 1 spehr load --dry-run village
expect_out_line 'total,,16,11,0,5,4'
expect_sql 'SELECT (SELECT count(*) FROM items), (SELECT count(*) FROM changes), (SELECT count(*) FROM quarantine)' '0|0|0'

testing --strict
expect_failure 'nothing was loaded' spehr load --strict village
expect_err_has 'village/People.CSV:4: death 1987-02-30 is not a date (column "Death")'
expect_sql 'SELECT count(*) FROM items' 0

testing the smallest thing is held
expect_exit 1 spehr load village
expect_out 'file,format,read,loaded,already_present,quarantined,of_which_partly_loaded' \
    'village/People.CSV,tables,6,3,0,3,3' 'village/unions.csv,tables,3,2,0,1,1' 'village/links.csv,tables,7,6,0,1,0' 'total,,16,11,0,5,4'
expect_sql 'SELECT file, line, rule FROM quarantine ORDER BY id' 'village/People.CSV|4|bad_date' \
    'village/People.CSV|5|death_before_birth' 'village/People.CSV|7|bad_value' 'village/unions.csv|4|union_outside_life' \
    'village/links.csv|8|unknown_person'
expect_sql 'SELECT source_id, name, sex, birth_text, death_text, clan_name, height FROM people ORDER BY id' \
    '007|Mwale, "Ba" Ana|female|1950||Hare|1.61' "7|=cmd|x'); DROP TABLE people;--|male|1945-03|1990-06-01||" \
    '8|Chipo|female|1975-02-28|unknown|Hare|' '9|Daka|male|1980-01-01|unknown||' '10|Eni|male|1960|1993||' '11|Fumo|unknown|1992-10-05|1992||'
expect_sql 'SELECT source_id, start_text, end_date, end_type FROM unions ORDER BY id' 'u1|1970|1990-06-01|death' \
    'u2|1991|1994-07-02|divorce' 'u3|unknown|1993-07-02|death'
expect_sql 'SELECT count(*), sum(rank) FROM links' '6|4'
expect_sql 'SELECT start_text, end_event FROM residencies' '1970|death'
expect_sql "SELECT last_seen_date FROM people WHERE source_id = '007'" 1994-12-31

testing provenance
expect_sql "SELECT file, line FROM events WHERE date = '1990-06-01'" 'village/People.CSV|3'
expect_sql 'SELECT id, description, sha256[1] FROM changes' "1|load village|$(sha256sum village/People.CSV | cut -d' ' -f1)"
expect_sql "SELECT count(*) FROM core.text_value WHERE value IN ('Hare', 'Chipo')" 0

testing a repeat changes nothing
expect_exit 1 spehr load village
expect_out_line 'total,,16,0,11,5,0'
expect_sql 'SELECT (SELECT count(*) FROM changes), (SELECT count(*) FROM quarantine_log)' '1|5'

testing a correction keeps the version that it replaces
expect_exit 0 spehr sql "UPDATE people SET death_date = '1990-07-01', name = 'Banda' WHERE source_id = '7'"
expect_sql 'SELECT earliest, change_id, replaced_in, line FROM history.event' '1990-06-01|1|2|3'
expect_sql "SELECT change_id, file FROM events WHERE date = '1990-07-01'" '2|'
expect_sql 'SELECT left(value, 4) FROM vault.identifying_value_history' '=cmd'
expect_failure never_forget spehr sql 'DELETE FROM history.event'
expect_exit 1 spehr load village
expect_sql "SELECT name, death_date FROM people WHERE source_id = '7'" 'Banda|1990-07-01'
expect_exit 0 spehr check
expect_out_lacks sources_disagree

testing sources that disagree give one result in either order
printf 'id,sex,birth\n1,f,1950\n2,f,1960-05-01\n' >first.csv
printf 'id,sex,birth\n1,f,1950-02-03\n2,m,1959-05-01\n' >second.csv
for order in 'first.csv second.csv' 'second.csv first.csv'; do
    new_register
    for file in $order; do expect_exit 0 spehr load "$file"; done
    expect_sql 'SELECT sex, birth_date FROM people ORDER BY id' 'female|1950-02-03' 'female|1959-05-01'
    expect_sql 'SELECT item_id, about, rival, settled FROM disagreements ORDER BY 1, 2' '1|birth_date|1950|t' \
        '2|birth_date|1960-05-01|f' '2|sex|male|f'
done
expect_exit 0 spehr check
expect_err_has '2  warning  sources_disagree'
printf 'id,sex,birth\n2,m,1961\n' >third.csv
expect_exit 0 spehr load --correct third.csv
expect_sql 'SELECT sex, birth_text FROM people WHERE id = 2' 'male|1961'
expect_sql 'SELECT count(*) FROM disagreements WHERE NOT settled' 0

testing --source keeps ids apart
expect_exit 0 spehr load --source other first.csv
expect_sql 'SELECT source, count(*) FROM people GROUP BY 1 ORDER BY 1' 'default|2' 'other|2'

testing one bad date is held, and not all that it contradicts
new_register
mkdir family
printf 'id,sex,birth,death\nm,f,1950,1960\na,m,1975,\nb,m,1977,\nc,f,1980,\np,m,,\nq,m,,\n' >family/people.csv
printf 'person_id,union_id,type\nm,1,spouse\na,1,child\nb,1,child\nc,1,child\np,2,spouse\nq,2,child\nq,3,spouse\np,3,child\n' >family/links.csv
expect_exit 1 spehr load --close 1999 family
expect_sql 'SELECT rule, file FROM quarantine ORDER BY 1' 'birth_after_mother_death|family/people.csv' 'own_ancestor|family/links.csv'
expect_sql "SELECT count(*) FROM links WHERE type = 'child'" 4
expect_sql "SELECT end_date FROM observation JOIN people ON id = person_id WHERE source_id = 'a'" 1999-12-31

testing rows that cannot be trusted
new_register
printf 'id,name,birth\n1,Ana,1950\n1,Ana,1950\n1,Bo,1951\n,Cy,1952\n2,Dee,Jr,1953\n' >rows.csv
expect_exit 1 spehr load rows.csv
expect_out_has ',5,1,1,3,0'
expect_sql 'SELECT line, rule, record FROM quarantine ORDER BY id' '4|duplicate_id|1,Bo,1951' '5|missing_id|,Cy,1952' '6|bad_row|2,Dee,Jr,1953'

testing ids and codes as pandas and spreadsheets write them
new_register
printf 'id,sex,mother_id\n1,2.00,\n2,01,1.0\n1.23457E+11,2E+00,\n' >saved.csv
expect_exit 1 spehr load saved.csv
expect_sql 'SELECT source_id, sex, mother_id FROM people ORDER BY id' '1|female|' '2|male|1'
expect_sql 'SELECT line, rule FROM quarantine' '4|bad_id'
printf 'id,sex\n12.0,m\n12.1,f\n' >members.csv
expect_exit 0 spehr load members.csv
expect_sql "SELECT source_id FROM people WHERE source_id LIKE '12%' ORDER BY id" 12.0 12.1
