#!/bin/sh
# Maps on tables and forms: what they state, their versions, their drafts and their errors.
. tests/lib.sh

cat >census.yaml <<'END'
name: census
missing: [-9]
codes:
  sex: {0: female, 1: male}
attributes:
  height: {type: number, description: In metres.}
ignore: [Checked]
facts:
  - item: person
    id: {field: [Village, No], join: "-"}
    start: {year: Year, month: Month, missing: [99]}
    values:
      sex: {field: Sex, codes: sex}
      height: Height
  - item: person
    when: {Year: ""}
    id: {field: [Village, No], join: "-"}
    start: {age: Age, on: Seen}
  - opens: residency
    event: enumeration
    roles: {person: {field: [Village, No], join: "-"}}
    date: {field: Seen, approximate: {Recalled: yes}, margin: 10}
END
cat >census.csv <<'END'
Village;No;Sex;Year;Month;Age;Seen;Recalled;Height;Goats;Checked
A;01;0;1980;3;;25/06/2010;no;1,62;4;x
A;02;1.0;1975;99;;02/06/2010;yes;-9;;x
A;03;1;;;30;15/06/2010;;;;
A;04;2;1990;1;;31/06/2010;;;;
A;;1;1990;1;;15/06/2010;;;;
END

testing 'a table'
new_register
expect_exit 1 spehr load --map census.yaml --round 1 census.csv
expect_out_line 'census.csv,mapped,5,3,0,2,1'
expect_err_has 'census.csv:5: "2" is not one of 0, 1 (column "Sex")'
expect_err_has 'census.csv:5: enumeration 31/06/2010 is not a date (column "Seen")'
expect_err_has 'census.csv:6: the id is missing'
expect_sql 'SELECT source_id, sex, birth_earliest, birth_latest, height, goats FROM people ORDER BY 1' \
    'A-01|female|1980-03-01|1980-03-31|1.62|4' 'A-02|male|1975-01-01|1975-12-31||' \
    'A-03|male|1979-06-16|1980-06-15||' 'A-04|unknown|1990-01-01|1990-01-31||'
expect_sql 'SELECT start_date, start_text FROM residencies ORDER BY person_id' '2010-06-25|25/06/2010' \
    '2010-06-02|2010-05-23..2010-06-12' '2010-06-15|15/06/2010'
expect_sql 'SELECT count(*) FROM observation' 3
expect_sql "SELECT attribute, round, form, field, line FROM attributes WHERE attribute IN ('goats', 'height', 'checked')
            ORDER BY 1" 'goats|1|census|Goats|2' 'height|1|census|Height|2'

testing 'versions'
expect_exit 1 spehr load --map census.yaml census.csv
sed 's/In metres/Standing height in metres/' census.yaml >second.yaml
expect_exit 1 spehr load --map second.yaml census.csv
expect_sql 'SELECT name, version FROM meta.map ORDER BY 2' 'census|1' 'census|2'
expect_exit 0 spehr map show census 1
expect cmp "$OUT" census.yaml
expect_exit 0 spehr map show census
expect cmp "$OUT" second.yaml
expect_exit 0 spehr map list
expect_out_has 'census,2,'
expect_failure 'no map "census" of version 3' spehr map show census 3

testing 'a mistake in a map names its line'
refused() {
    sed "$2" census.yaml >wrong.yaml
    expect_failure "$1" spehr load --map wrong.yaml census.csv
}
refused 'wrong.yaml:14: census.csv has no column "Hieght"' 's/: Height/: Hieght/'
expect_err_has 'did you mean "Height"'
refused 'wrong.yaml:20: the register has no event type "enumaration"' 's/enumeration/enumaration/'
refused 'wrong.yaml:20: a residency cannot start with wedding' 's/enumeration/wedding/'
refused 'wrong.yaml:21: there is no role "spouse" here' 's/{person:/{spouse:/'
refused 'wrong.yaml:13: there is no list "sexes"' 's/codes: sex}/codes: sexes}/'
refused 'wrong.yaml:16: unknown key "wehn"' 's/when:/wehn:/'
refused 'wrong.yaml:14: "../" leads out of a repeat' 's|: Height|: ../Height|'
refused 'wrong.yaml:14: the attribute "Height" needs a name' 's/  height: H/  Height: H/'
expect_failure 'the format "hdss" takes no --map' spehr load --format hdss --map census.yaml census.csv

testing 'accented names in another case, and a missing code spelt as a spreadsheet may'
printf '%s\n' 'name: accents' 'missing: [-9, 9]' 'facts: {item: person, id: id, values: {name: Prénom, cows: cows}}' >accents.yaml
printf '%s\n' id,PRÉNOM,cows 09,Zoé,-9e0 10,Noël,−9 11,Abel,9.000 >accents.csv
expect_exit 0 spehr load --source accents --map accents.yaml accents.csv
expect_sql "SELECT source_id, name, cows::integer FROM people WHERE source = 'accents' ORDER BY 1" \
    '09|Zoé|' '10|Noël|' '11|Abel|9'

testing 'a draft from a header loads as it stands'
printf '%s\n' 'Person ID,Gender,DOB,"Roof: ""kind"""' 007,f,1990-01-02,tin >'round one.csv'
expect_exit 0 spehr map draft 'round one.csv'
cp "$OUT" draft.yaml
expect_exit 0 spehr load --map draft.yaml 'round one.csv'
expect_sql "SELECT sex, birth_date, roof_kind FROM people WHERE source_id = '007'" 'female|1990-01-02|tin'

testing "a site's own types, from a form with a repeat and its wording"
sql_value "BEGIN; INSERT INTO meta.event_type VALUES ('vaccination', 'vaccinations', 'A dose is given.');
    INSERT INTO meta.experience_type (name, item_type, role, description) VALUES ('is_vaccinated', 'person', 'patient', '.');
    INSERT INTO meta.event_role VALUES ('vaccination', 'is_vaccinated', 1, 1); COMMIT"
cat >blank.xml <<'END'
<h:html xmlns="http://www.w3.org/2002/xforms" xmlns:h="http://www.w3.org/1999/xhtml">
<h:head><h:title>Vaccine card</h:title><model>
  <itext><translation lang="sw"><text id="v"><value>Chanjo gani?</value></text></translation>
    <translation lang="en" default=""><text id="v"><value form="image">v.png</value><value>Which
      vaccine did <output value="/data/person_id"/> get?</value></text></translation></itext>
  <instance><data id="card"><person_id/><dose><vaccine/><day/><ml/></dose></data></instance>
  <bind nodeset="/data/dose/ml" type="decimal"/>
</model></h:head>
<h:body><repeat nodeset="/data/dose">
  <input ref="vaccine"><label ref="jr:itext('v')"/></input><input ref="/data/dose/ml"><label>How much?</label></input>
</repeat></h:body></h:html>
END
cat >card.yaml <<'END'
name: cards
forms:
  card:
    facts: {item: person, id: person_id}
    repeats:
      dose:
        facts:
          - {event: vaccination, roles: {patient: ../person_id}, date: day}
END
card() { echo "<data id='card'><person_id>007</person_id><dose><vaccine>$1</vaccine><day>$2</day><ml>0.5</ml></dose></data>"; }
card BCG 1990-01-03 >one.xml
card polio 1991-01-03 >two.xml
card measles 1992-01-03 >three.xml
sed 's/Which/What/' blank.xml >reworded.xml
expect_exit 0 spehr load --map card.yaml --round 1 one.xml blank.xml
expect_exit 0 spehr load --map card.yaml --round 2 two.xml
expect_exit 0 spehr load --map card.yaml --round 3 three.xml reworded.xml
# shellcheck disable=SC2016
expect_sql "SELECT round, form, field, question, value FROM attributes WHERE attribute = 'vaccine' ORDER BY 1" \
    '1|card|dose/vaccine|Which vaccine did ${person_id} get?|BCG' \
    '2|card|dose/vaccine|Which vaccine did ${person_id} get?|polio' \
    '3|card|dose/vaccine|What vaccine did ${person_id} get?|measles'
expect_sql 'SELECT sum(ml) FROM vaccinations' 1.5
expect_exit 0 spehr map questions cards 1
expect_out_line 'card,dose/ml,ml,How much?'

testing "Briefcase's export, named by the form's title, with a hyphen for a group"
printf '%s\n' SubmissionDate,person_id,SET-OF-dose,KEY '"Feb 1, 2018 11:35:19 AM",007,k/dose,k' >'Vaccine card.csv'
printf '%s\n' vaccine,day,ml,PARENT_KEY,KEY 'tetanus,"Mar 4, 1993",1,k,k/dose[1]' >'Vaccine card-dose.csv'
expect_exit 0 spehr load --map card.yaml reworded.xml 'Vaccine card-dose.csv' 'Vaccine card.csv'
expect_sql "SELECT date, ml FROM vaccinations WHERE vaccine = 'tetanus'" '1993-03-04|1'

testing 'a draft from a blank form'
expect_exit 0 spehr map draft blank.xml
expect_out_has '#   ml  # How much?'
cp "$OUT" draft.yaml
expect_exit 0 spehr load --dry-run --map draft.yaml one.xml
expect_failure 'card.yaml has none of the forms' spehr load --map card.yaml "$ROOT/docs/examples/site/round3/submissions"
