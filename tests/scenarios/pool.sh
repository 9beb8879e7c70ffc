#!/bin/sh
# Three registers on three servers: a folder, a URI that needs a password, and a connection string.
. tests/lib.sh

# Days at risk: north 366 + 182, south 731 + 365, east 91. Deaths: one woman, one man, one woman.
header=id,sex,birth,death,entry,exit,village,weight,psu
printf '%s\n' $header a,female,1970-01-01,,2000-01-01,2001-01-01,Hill,2,1 \
    b,female,1999-01-01,2000-07-01,2000-01-01,,Lake,1,2 >north.csv
printf '%s\n' $header a,male,1940-01-01,2002-01-01,2000-01-01,,Lake,1,1 \
    b,female,1980-01-01,,2010-01-01,2011-01-01,Ash,3,2 >south.csv
printf '%s\n' $header a,female,1950,2000-04-01,2000-01-01,,Hill,1,1 >east.csv

spehr --db north sql "CREATE ROLE guarded LOGIN SUPERUSER PASSWORD 'hunter2'" 2>/dev/null
spehr --db north stop 2>/dev/null
cp -a north south
sed -i '1i local all guarded scram-sha-256' south/data/pg_hba.conf
new_register
east=$SPEHR_DB
for site in north south; do spehr --db $site load --format tables $site.csv >/dev/null 2>&1; done
spehr load --format tables east.csv >/dev/null 2>&1
south="postgresql://guarded:hunter2@$(echo "$PWD/south/data" | sed 's|/|%2F|g')/spehr"
pool() { spehr pool "$@" --site north=north --site "south=$south" --site "east=$east"; }
south_sql() { psql -XqAt -v ON_ERROR_STOP=1 -d "$south" -c "$1"; }
cell() { awk -F, -v row="$1," -v column="$2" 'index($0, row) == 1 { print $column }' "$OUT"; }

testing 'an extract'
expect_exit 0 pool extract person-years --columns 'village, dying' -o years.csv
expect_equal "$(cat years.csv)" "$(printf '%s\n' site,person_id,year,exposure_days,village,dying \
    north,1,2000,366,Hill,0 north,2,2000,182,Lake,1 south,1,2000,366,Lake,0 south,1,2001,365,Lake,0 \
    south,1,2002,0,Lake,1 south,2,2010,365,Ash,0 east,1,2000,91,Hill,1)" 'the rows'
expect grep -q '>north=1 south=1 east=1<' years.csv.xml
expect grep -q '<caseQnty>7<' years.csv.xml
expect lacks years.csv.xml hunter2
expect_exit 0 pool extract person-years --columns sex --collapse --impute 2 --from 2010
expect_out site,imputation,year,exposure_days,sex,frequency south,1,2010,365,female,1 south,2,2010,365,female,1
expect_exit 0 pool extract unmarried-union-years
expect grep -q '^site,year,male_wives,' "$OUT"

testing rates
expect_exit 0 pool rates --by village
expect_equal "$(cut -d, -f 1-3 "$OUT" | xargs)" 'site,village,events north,Hill,0 north,Lake,1 south,Ash,0 south,Lake,1 east,Hill,1 all,Ash,0 all,Hill,1 all,Lake,2' 'cells are joined by their words'
# R: poisson.test(2, 913 / 365.25)
expect_near "$(cell all,Lake 4)" 2.4996578 1e-6
expect_near "$(cell all,Lake 5)" 0.8001095 1e-6
expect_near "$(cell all,Lake 6)" 0.0968970 1e-6
expect_near "$(cell all,Lake 7)" 2.8902707 1e-6
expect_err_lacks 'no time at risk'
expect_exit 0 pool rates --where "village = 'Ash'"
expect_err_has 'north: no time at risk'

testing 'a standard of all the sites'
# Under 40, one death in 913 days; above, two in 822. North has 548 days, all under 40.
expect_exit 0 pool rates --indirect --ages 0,40
expect_near "$(cell north 4)" 0.6002191 1e-6
expect_near "$(cell all 4)" 3 1e-6

testing 'clusters of the same number stay apart'
mkdir lists
printf '%s\n' site,db,as_of north,../north, "south,$south," >lists/sites.csv
expect_exit 0 spehr pool rates --sites lists/sites.csv --weights weight --cluster psu
# Two deaths in 2740 weighted days. The residuals are -732, 1188, 639 and -1095 over 1370, so that with the sites
# as strata the variance is (1920^2 + 1734^2) / 1370^2 deaths squared; the gamma limit has t on 2 degrees of freedom.
expect_near "$(cell all 4)" 0.2666058 1e-6
expect_near "$(cell all 5)" 7.488493e-06 0.01%

testing 'each site as of a change'
printf '%s\n' 'Site;DB;As of' 'north;north;0.0' "east;$east;" >sites.csv
expect_exit 0 spehr pool extract items --sites sites.csv --columns sex
expect_out site,person_id,sex east,1,female

testing 'a definition that one site lacks'
echo 'items: {person: {attributes: {faith: {type: code, codes: {1: Old, 2: New}}}}}' >faith.yaml
spehr --db north define faith.yaml >/dev/null 2>&1
expect_exit 0 pool rates
expect_err_has 'warning: the attribute "faith" is defined at site north, but not at site south'
expect_failure 'error: the attribute "faith" is defined at site north' pool rates --strict
expect_failure 'site south: people have no column "faith"' pool rates --by faith
expect_failure 'site north has the column "faith", and site south does not' pool extract items
expect_out ''

testing 'one name with two meanings'
sed -i s/New/Other/ faith.yaml
spehr --db "$south" define faith.yaml >/dev/null 2>&1
south_sql "UPDATE meta.setting SET value = 5 WHERE name IN ('about_years', 'youngest_mother');
           INSERT INTO meta.transition VALUES ('residence', 'out_migration', 'death')"
expect_failure 'the attribute "faith" differs; only site north has 2 = "New"; only site south has 2 = "Other"' \
    pool extract person-years -o years.csv
expect_err_has 'the rule "residence" differs; only site south has death after out_migration'
expect_err_has 'the setting "about_years" is 2 at site north, but 5 at site south'
expect_err_lacks youngest_mother
expect grep -q '^east,1,2000,91,Hill,1$' years.csv
expect_exit 1 pool check
expect_out_line error,setting,about_years,south,5
expect_out_line warning,setting,youngest_mother,east,12
expect_out_line error,attribute,faith,east,
ignored='faith, residence,about_years'
expect_exit 0 spehr pool extract items --sites lists/sites.csv --ignore "$ignored" --columns 'sex, faith' -o items.dta
expect grep -q 'ignored: the attribute "faith" differs' items.dta.xml
expect grep -q '<labl>Female<' items.dta.xml
expect lacks items.dta.xml '<labl>New<'

testing 'saved definitions'
saved="INSERT INTO meta.saved_extract VALUES ('young', E'kind: person-years\nwhere: age < 5')"
spehr --db north sql "$saved"
south_sql "$(echo "$saved" | sed 's/< 5/< 6/')"
expect_failure 'the saved extract "young" differs: where is "age < 5" at site north, but "age < 6" at site south' \
    pool extract young --ignore "$ignored"
expect_failure 'site east: there is no kind of extract or saved definition "young"' \
    pool extract young --ignore "$ignored" --where 'age < 5'

testing 'columns of two types'
echo 'items: {person: {attributes: {psu: text}}}' >psu.yaml
spehr define psu.yaml >/dev/null 2>&1
expect_failure 'the column "psu" is a number at site north, but text at site east' pool rates --by psu --ignore "$ignored,psu"

testing 'another schema version'
admin_sql_east() { psql -XqAt -v ON_ERROR_STOP=1 -d "$TEST_SERVER user=spehr dbname=$DATABASE" -c "$1"; }
admin_sql_east "INSERT INTO meta.migration (number, name, sha256, applied_at) VALUES (9999, 'later', '', now())"
expect_failure 'site east: the register has schema version 9999' pool rates

testing 'lists of sites that will not do'
expect_failure 'sites a and b are the same register' spehr pool check --site a=south --site "b=$south"
expect_failure 'two sites are named "a"' spehr pool check --site a=north --site a=south
expect_failure 'stands for the pooled total' spehr pool check --site all=north
expect_failure 'needs --site' spehr pool rates
printf '%s\n' site,db north,north south, >sites.csv
expect_failure 'sites.csv:3: site south needs a folder' spehr pool check --sites sites.csv

testing 'no password is shown'
expect_failure 'site south: cannot connect' spehr pool check --site "south=$(echo "$south" | sed s/hunter2/hunter2x/)"
expect_err_lacks hunter2
for slip in "--site=$south" "--site=password=hunter2 host=$PWD/none" "--site=south=${south#*//}" "--sites=$south" \
    "$south" "south=host=$PWD/none password = 'a hunter2'"; do
    expect_exit 2 spehr pool check "$slip"
    expect_err_lacks hunter2
done
