#!/bin/sh
# The Intermediate Data Structure, and SOCSIM.
. tests/lib.sh
PARENTS="SELECT c.source_id, role, p.source_id FROM parents JOIN people c ON c.id = child_id JOIN people p ON p.id = parent_id ORDER BY 1, 2"

mkdir first second blind
cat >first/INDIVIDUAL.csv <<'CSV'
Id_D;Id_I;Type;Value;Day;Month;Year;Date_type;Estimation
X;1;Sex;Male;;;;;
X;1;First_name;Anders;;;;;
X;1;Last_name;Invented;;;;;
X;1;BIRTH_DATE;;1;7;1800;Declared;Year
X;1;Marriage;;2;5;1825;Event;
X;1;Marriage;;9;9;1840;Event;
X;1;Occupation;Smith;2;5;1825;Declared;
X;2;Sex;Female;;;;;
X;2;Marriage;;2;5;1825;Event;
X;2;Death_date;;30;2;1839;Event;
X;3;Birth_date;;4;3;1827;Event;
X;3;Birth_date;;;;1826;Reported;
X;3;Start_observation;Birth;4;3;1827;;
X;3;End_observation;Departure;4;3;1828;;
X;3;Start_observation;Arrival;1;1;1830;;
X;3;End_observation;End source;1;2;1830;;
X;4.0;Sex;Female;;;;;
X;4;Occupation;;1;1;1841;Declared;
CSV
printf 'Id_I_1,Id_I_2,Relation\n1,3,Father\n3,1,Child\n3,2,Child\n1,2,Husband\n4,1,Wife\n4,3,Godmother\n9,3,Brother\n' >first/INDIV_INDIV.csv
cp first/INDIVIDUAL.csv second
sed '1s/.*/Id_I_2,Id_I_1,Relation/' first/INDIV_INDIV.csv >second/INDIV_INDIV.csv

for side in first:1 second:2; do
    testing "relations that describe the ${side%:*} person"
    new_register
    expect_exit 1 spehr load "${side%:*}"
    expect_err_has "Relation says what Id_I_${side#*:} is to the other"
    expect_sql "$PARENTS" '3|father|1' '3|mother|2'
    expect_sql 'SELECT source_id, start_text FROM unions ORDER BY 1' '1+2|1825-05-02' '1+4|1840-09-09'
    expect_sql 'SELECT p.source_id, relation_name FROM relations JOIN people p ON p.id = person_id' '4|Godmother'
done

testing 'the other rows'
expect_sql 'SELECT name, birth_text, death_text, occupation FROM people ORDER BY source_id' \
    'Anders Invented|1800||Smith' '||unknown|' '|1827-03-04||' '|||'
expect_sql 'SELECT start_event, end_event, end_date - start_date FROM residencies ORDER BY start_date' \
    'birth|out_migration|366' 'in_migration|observation_end|31'
expect_sql 'SELECT line, rule FROM quarantine ORDER BY 1' '8|unknown_person' '11|bad_date'
expect_exit 1 spehr load second
expect_out_line 'total,,25,0,23,2,0'

testing 'a direction that nothing shows is not guessed'
new_register
printf 'Id_I,Type,Value\n1,SEX,Male\n2,SEX,Male\n' >blind/INDIVIDUAL.csv
printf 'Id_I_1,Id_I_2,Relation\n1,2,Father\n' >blind/INDIV_INDIV.csv
expect_failure 'INDIV_INDIV.csv:2: cannot tell whether 1 or 2 is the Father' spehr load blind
expect_exit 0 spehr load --relation-of second blind
expect_sql "$PARENTS" '1|father|2'

testing 'SOCSIM'
new_register
cat >run.opop <<'OPOP'
 1 1 1 3 601 0 0 0 0 5 2 4    0 1.25
 2 0 1 3 590 0 0 0 0 4 1 2 1100 0.0
 3 0 2 3 580 0 0 0 0 5 2 4    0 0.0
 4 1 1 3 860 1 2 0 0 0 0 1  860 0.5
 5 0 1 3 900 1 3 4 0 0 0 1    0 0.0
 6 0 1 3 9x0 1 3 4 0 0 0 1    0 0.0
OPOP
printf '1 1 2 850 880 2 0 0\n2 1 3 950 0 16 1 0\n' >run.omar
expect_failure 'together with the .opop file' spehr load run.omar
expect_failure '--month "601" is not' spehr load --month 601 run.opop run.omar
expect_exit 1 spehr load --month 601=1900-01 run.omar run.opop
expect_err_has 'run.opop:6: a field is not a whole number'
expect_sql 'SELECT sex, birth_text, death_text, last_seen_date FROM people WHERE id IN (1, 4) ORDER BY id' \
    'female|1900-01||1941-08-31' 'female|1921-08|1921-08|1921-08-16'
expect_sql "$PARENTS" '4|father|2' '4|mother|1' '5|father|3' '5|mother|1'
expect_sql "SELECT u.start_text, u.end_type, max(rank), count(*) FILTER (WHERE type = 'child')
            FROM unions u JOIN links ON union_id = u.id GROUP BY 1, 2 ORDER BY 1" '1920-10|divorce|1|1' '1929-02||2|0'
