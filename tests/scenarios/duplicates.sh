#!/bin/sh
# spehr duplicates, on planted duplicates and on the classic false alarms.
. tests/lib.sh
new_register

testing 'an empty register'
expect_exit 0 spehr duplicates
expect_err '0 people, 0 pairs compared, 0 listed'

testing 'planted duplicates, with a seed that the weights were not chosen on'
mkdir village
awk -v seed=11 -v founders=40 -v folder=village -v truth=planted.csv -f "$ROOT/tests/duplicates/invent.awk"
run spehr load village
expect_exit 0 spehr duplicates -o candidates.csv
awk -f "$ROOT/tests/duplicates/accuracy.awk" planted.csv candidates.csv >accuracy
read -r planted _ precision recall _ <accuracy
expect test "$planted" -gt 200
expect_near "$precision" 1 0.05
expect_near "$recall" 1 0.05
expect_equal "$(tail -n +2 candidates.csv | cut -d, -f4 | sort -rn)" "$(tail -n +2 candidates.csv | cut -d, -f4)" 'best first'

testing 'twins, namesakes, unnamed infants and a father and son are not listed'
mkdir family
cat >family/people.csv <<'CSV'
id,name,sex,birth,death,father_id,mother_id
father,Ottokar Quist,m,1900,,,
mother,Ylva Quist,f,1905,,,
twin1,Harriet Quist,f,1930-04-02,,father,mother
twin2,Marriet Quist,f,1930-04-02,,father,mother
elder,Edvard Quist,m,1932,1932,father,mother
namesake,Edvard Quist,m,1933,,father,mother
infant1,Boy,m,1935,1935,father,mother
infant2,Boy,m,1936,1936,father,mother
junior,Ottokar Quist,m,,,father,mother
once,Zoë Lindqvist,f,1940,,father,mother
again,"LINDKVIST, Zoe",f,1941,,,
CSV
run spehr load family
expect_exit 0 spehr duplicates --accept 0
expect_equal "$(grep -c 'Quist (' "$OUT")" 1 'one pair in this family'
expect grep -q '^yes,.*same name; born 1 year apart.*,again,once,' "$OUT"

# Of the flat file's 33 people, only one wife and her seven children are missing from the tables.
need_shared data/gwembe
new_register
testing 'one Gwembe family, from its flat file and from its tables'
spehr load "$SHARED/data/gwembe/people.csv" "$SHARED/data/gwembe/unions.csv" "$SHARED/data/gwembe/links.csv" >/dev/null 2>&1
spehr load "$SHARED/data/gwembe/family-24.txt" >/dev/null 2>&1
expect_exit 0 spehr duplicates --accept 0 -o gwembe.csv
expect_equal "$(awk -F, 'NR > 1 { n++; agree += $10 == $11 && toupper(substr($6, 1, 3)) == substr($7, 1, 3) } END { print n, agree }' \
    gwembe.csv)" '25 25' 'the 25 people who are in both'
expect_exit 0 spehr merge --list gwembe.csv
expect_sql 'SELECT (SELECT count(*) FROM people), (SELECT count(*) FROM unions)' '98|23'
