#!/bin/sh
# merge on the command line, and the loads that follow it.
. tests/lib.sh
new_register
psql -Xq -v ON_ERROR_STOP=1 -d "$SPEHR_DB" -f "$ROOT/tests/undo/facts.sql"
mkdir village later
printf '%s\n' id,name,sex,birth,death 11,Tomo,m,1920, 12,Luna,f,1925,1990 13,Kesi,f,1950, \
    21,Tommo,m,1921-05-04, 22,Luna,f,1927, 23,Kessi,f,1950, 24,Pira,m,1953, 30,Orin,f,1995, >village/people.csv
printf '%s\n' id,start U1,1945 U2,1946 >village/unions.csv
printf '%s\n' person_id,union_id,type,rank 11,U1,spouse,1 12,U1,spouse,1 13,U1,child,1 \
    21,U2,spouse,2 22,U2,spouse,1 23,U2,child,2 24,U2,child,3 >village/links.csv
expect_exit 0 spehr load village
loaded=$(sql_value 'SELECT fingerprint()')

testing 'naming people'
expect_failure 'there is no person 21' spehr merge 1 21
expect_err_has '21 is the source id of person 4 (source id 21, Tommo)'
expect_failure '9 is the id of a union' spehr merge 1 9
expect_failure 'both ids are 1' spehr merge 1 1
expect_failure 'either two ids or --list' spehr merge 1

testing 'an impossible merge changes nothing'
expect_failure 'own_spouse' spehr merge -s 11 12
expect_failure 'sexes_differ' spehr merge -s 11 22
expect_failure 'own_ancestor' spehr merge -s 12 13
expect_failure 'too_many_in_role' spehr merge -s 13 23
expect_err_has 'merge those first or in the same list'
printf '%s\n' merge,id,other_id yes,1,4 yes,2,8 >bad.csv
expect_failure 'bad.csv:3: people 2 and 8 cannot be one' spehr merge --list bad.csv
printf '%s\n' merge,id,other_id perhaps,1,4 >bad_word.csv
expect_failure 'bad_word.csv:2: merge is "perhaps"' spehr merge --list bad_word.csv
expect_exit 1 spehr merge --list bad.csv --partial --dry-run
expect_out_has '2,1,11,Tommo,4,21,'
expect_sql 'SELECT fingerprint(), (SELECT max(id) FROM changes)' "$loaded|1"

testing 'the list of candidates, once reviewed, merges a family in any order'
expect_exit 0 spehr duplicates --min-score -5 -o candidates.csv
expect_failure 'no row has yes' spehr merge --list candidates.csv
expect_equal "$(tail -n +2 candidates.csv | cut -d, -f2,3 | sort | xargs)" '1,4 2,5 3,6'
sed '2,$s/^/yes/' candidates.csv | sort -t, -k2,2r >reviewed.csv
expect_exit 0 spehr merge --list reviewed.csv
expect_sql 'SELECT id, source_id, name, birth_text, death_text, mother_id, father_id FROM people ORDER BY id' \
    '1|11|Tommo|1921-05-04|||' '2|12|Luna|1925|1990||' '3|13|Kesi|1950||2|1' '7|24|Pira|1953||2|1' '8|30|Orin|1995|||'
expect_sql 'SELECT source_id, start_text FROM unions' 'U1|1945'
expect_sql 'SELECT item_id, about, rival, rival_line FROM disagreements ORDER BY 1, 2' \
    '1|birth_date|1920|2' '1|name|Tomo|2' '2|birth_date|1927|6' '3|name|Kessi|7' '9|wedding_date|1946|3'
expect_sql 'SELECT count(*) FROM core.audit()' 0
expect_failure 'person 4 is now person 1' spehr kin descendants 4
expect_exit 0 spehr kin descendants -s 21
expect_out_has Kesi
run spehr history 1
expect_out_has '1,added,person 4,name,Tommo,,village/people.csv,5'
expect_out_has '2,changed,person 1,name,Tommo,Tomo,village/people.csv,5'

testing 'repeating the merge or the load changes nothing'
expect_exit 0 spehr merge --list reviewed.csv
expect_exit 0 spehr load village
expect_sql 'SELECT max(id) FROM changes' 2

testing 'both source ids in one later load are the one person'
printf '%s\n' id,death,trade 11,2001,smith 21,2001-06,smith >later/people.csv
expect_exit 0 spehr load later
expect_sql "SELECT id, death_text, trade FROM people WHERE death_date > '2000-01-01'" '1|2001-06|smith'
expect_failure source_id_taken spehr sql "INSERT INTO people (source_id) VALUES ('21')"

testing 'undo'
expect_exit 0 spehr undo 3 2
expect_sql 'SELECT fingerprint()' "$loaded"

testing 'the same id in two sources'
expect_exit 0 spehr load --source coast village
expect_failure '2 sources have a person "30"' spehr history -s 30
expect_exit 0 spehr history --source coast 30
expect_exit 0 spehr merge default:30 coast:30
expect_exit 0 spehr history -s 30
