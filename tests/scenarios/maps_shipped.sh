#!/bin/sh
# The shipped maps, on invented people. tests/scenarios/demo.sh has a whole OpenHDS site.
. tests/lib.sh

# fields NAME=VALUE...: as elements.
fields() { for field; do printf '<%s>%s</%s>' "${field%%=*}" "${field#*=}" "${field%%=*}"; done; }

# record ROOT NAME=VALUE...: a further file in $round.
count=0
record() {
    root=$1
    shift
    count=$((count + 1))
    mkdir -p "$round"
    printf '<%s>%s</%s>\n' "$root" "$(fields "$@")" "$root" >"$round/$count.xml"
}

stays='SELECT p.source_id, l.source_id, r.start_event, r.start_date, r.end_event, o.end_date
       FROM residencies r JOIN people p ON p.id = r.person_id LEFT JOIN places l ON l.id = r.place_id
       JOIN observation o ON (o.person_id, o.start_date) = (r.person_id, r.start_date) ORDER BY 1, 4'
members='SELECT p.source_id, h.source_id, m.relation_to_head, m.start_date, m.end_date FROM memberships m
         JOIN people p ON p.id = m.person_id JOIN households h ON h.id = m.household_id ORDER BY 1, 4'

testing OpenHDS
new_register
round=census
for place in L1 L2; do record location_registration "openhds=$(fields locationId=$place)" 'geopoint=-8.1 36.6 250 5' locationName=x; done
record social_group_registration "openhds=$(fields householdId=H individualId=A)" groupName=x socialGroupType=FAM
enumerate() {
    record baseline "openhds=$(fields migrationType=BASELINE locationId=L1)" dateOfMigration=2010-01-01 \
        "individualInfo=$(fields "individualId=$1" "gender=$2" dateOfBirth=1980-07-01 "partialDate=$3" "motherId=$4" fatherId=UNK)"
    record membership "openhds=$(fields householdId=H "individualId=$1")" startDate=2010-01-01 "relationshipToGroupHead=$5"
}
enumerate A M 2 GRANDMOTHER 1
enumerate B F 1 UNK 2
enumerate C F 1 UNK 9
record relationship "openhds=$(fields individualA=B individualB=A)" relationshipType=2 startDate=2005-05-05
expect_exit 0 spehr load census
expect_sql "SELECT source_id, birth_earliest, birth_latest, spells_only FROM people WHERE source_id IN ('A', 'GRANDMOTHER')
            ORDER BY 1" 'A|1979-12-31|1980-12-31|t' 'GRANDMOTHER|||t'
expect_sql 'SELECT DISTINCT latitude, longitude FROM places' '-8.1|36.6'

round=update
record DEATHTOHOH "openhds=$(fields individualId=A householdId=H new_hoh_id=B)" dateOfDeath=2010-03-01 \
    "membershiptonewhoh=$(fields extId=C socialGroupId=H relationshipToGroupHead=4)"
record relationship "openhds=$(fields individualA=A individualB=B)" relationshipType=4 startDate=2010-03-01
record in_migration "openhds=$(fields migrationType=INTERNAL_INMIGRATION locationId=L2)" dateOfMigration=2010-04-01 \
    "individualInfo=$(fields individualId=B)"
record pregnancy_observation "openhds=$(fields individualId=B recordedDate=2010-04-02)" expectedDeliveryDate=2010-06-05
record pregnancy_outcome "openhds=$(fields motherId=B fatherId=A)" recordedDate=2010-06-01 partialDate=1 \
    "outcomes=$(fields outcomeType=LBR childId=D gender=F socialGroupId=H relationshipToGroupHead=3)" \
    "outcomes=$(fields outcomeType=SBR)"
record pregnancy_outcome "openhds=$(fields motherId=C fatherId=UNK)" recordedDate=2010-06-02 "outcomes=$(fields outcomeType=MIS)"
record out_migration_registration "openhds=$(fields individualId=C)" dateOfMigration=2010-07-01 reasonForOutMigration=work
record visit_registration "openhds=$(fields locationId=L2 roundNumber=1)" visitDate=2011-01-01
expect_exit 0 spehr load update
expect_openhds() {
    expect_sql "$stays" 'A|L1|enumeration|2010-01-01|death|2010-03-01' 'B|L1|enumeration|2010-01-01|exit|2010-04-01' \
        'B|L2|entry|2010-04-01||2011-01-01' 'C|L1|enumeration|2010-01-01|out_migration|2010-07-01' \
        'D|L2|birth|2010-06-01||2011-01-01'
    expect_sql "$members" 'A|H|head|2010-01-01|2010-03-01' 'B|H|spouse|2010-01-01|2010-03-01' \
        'B|H|head|2010-03-01|' 'C|H||2010-01-01|2010-03-01' 'C|H|sibling|2010-03-01|2010-07-01' \
        'D|H|child|2010-06-01|'
}
expect_openhds
expect_sql 'SELECT source_id, start_date, end_date, end_type FROM unions' 'A+B|2005-05-05|2010-03-01|death'
expect_sql 'SELECT date, stillbirth FROM deliveries' '2010-06-01|t'
expect_sql 'SELECT date, loss_type FROM pregnancy_losses' '2010-06-02|miscarriage'
expect_sql 'SELECT expected_delivery_date FROM pregnancy_observations' 2010-06-05

testing 'OpenHDS, loaded again'
expect_exit 0 spehr load census update
expect_sql 'SELECT count(*) FROM changes' 2

testing 'an edit takes back a death that was given to the wrong person'
died() {
    printf '<data id="death_registration">%s</data>\n' \
        "$(fields "openhds=$(fields "individualId=$1" visitId=V)" dateOfDeath=2010-12-01 "meta=$2")" >"$1.xml"
}
died B "$(fields instanceID=uuid:1)"
died C "$(fields instanceID=uuid:2 deprecatedID=uuid:1)"
expect_exit 0 spehr load B.xml
expect_exit 0 spehr load C.xml
expect_sql 'SELECT source_id FROM people WHERE death_date IS NOT NULL ORDER BY 1' A C
expect_openhds

testing 'a visit that is moved or deleted takes the exposure with it'
seen="SELECT last_seen_date FROM people WHERE source_id = 'D'"
sql_value "UPDATE visits SET date = '2011-02-02'"
expect_sql "$seen" 2011-02-02
sql_value 'DELETE FROM visits'
expect_sql "$seen" 2010-06-01

testing "a repeat's row is mended within its export"
mkdir outcome
printf '%s\n' SubmissionDate,motherId,fatherId,recordedDate,KEY 2012-01-01,B,UNK,2011-12-01,k >outcome/pregnancy_outcome.csv
printf '%s\n' outcomeType,childId,gender,PARENT_KEY,KEY 'LBR,E,F,k,k/outcomes[1]' 'LBR,,M,k,k/outcomes[2]' \
    >outcome/pregnancy_outcome-outcomes.csv
expect_exit 1 spehr load outcome
expect_err_has 'pregnancy_outcome-outcomes.csv:3: the id is missing (column "childId")'
sed -i 's/LBR,,/LBR,F,/' outcome/pregnancy_outcome-outcomes.csv
expect_exit 0 spehr load outcome
expect_sql "SELECT count(*), (SELECT count(*) FROM quarantine) FROM people WHERE birth_date = '2011-12-01'" '2|0'

testing 'OpenHDS records that say too little'
round=faulty
record in_migration "openhds=$(fields migrationType=VISITOR locationId=L2)" dateOfMigration=2010-04-01
record death_registration "openhds=$(fields individualId=Z visitId=V)" dateOfDeath=2010-04-01
record pregnancy_outcome "openhds=$(fields motherId=B fatherId=UNK)" recordedDate=2011-06-01
expect_exit 1 spehr load --dry-run faulty
expect_err_has '"VISITOR" is not one of INTERNAL_INMIGRATION, EXTERNAL_INMIGRATION (column "openhds/migrationType")'
expect_err_has 'there is no person "Z"'
expect_err_has 'no record of the repeat "outcomes" came with it'

testing 'OpenHDS, with the update before the census'
new_register
expect_exit 1 spehr load update
expect_exit 0 spehr load census
expect_sql 'SELECT count(*) FROM quarantine' 0
expect_openhds

testing HDS-Explorer
new_register
round=explorer
for house in H1 H2; do record RawHousehold householdCode=$house householdName=x regionCode=R; done
member() {
    record RAWMEMBERENU "code=$1" "gender=$2" dob=1980-07-01 motherCode=UNK householdCode=H1 "headRelationshipType=$3" \
        residencyStartDate=2010-01-01
}
member A M HOH
member B F SPO
member C F BRO
record RawMaritalRelationship memberA=A memberB=B startStatus=MAR startDate=2005-05-05 endStatus=NA
record RawDeath memberCode=A deathDate=2010-03-01 visitCode=H1-001-001 \
    "newRelationships=$(fields "rawDeathRelationship=$(fields newMemberCode=B newRelationshipType=HOH)")"
record RawOutMigration memberCode=C migrationType=CHG originCode=H1 migrationDate=2010-03-31
record RawInMigration memberCode=C migrationType=ENT destinationCode=H2 migrationDate=2010-04-01 headRelationshipType=NOR
record RawExternalInMigration memberCode=E memberGender=M memberDob=1990-01-01 destinationCode=H2 \
    migrationDate=2010-05-01 extMigrationType=ENTRY headRelationshipType=HOH
record RawPregnancyRegistration motherCode=B recordedDate=2010-04-02 code=B-01
record RawPregnancyOutcome code=B-01 motherCode=B fatherCode=A outcomeDate=2010-06-01 visitCode=H1-001-001 \
    "childs=$(fields "rawPregnancyChild=$(fields outcomeType=LBR childCode=D childGender=F headRelationshipType=SON)")"
record RawOutMigration memberCode=E migrationType=EXT originCode=H2 migrationDate=2010-08-01
record RawChangeHead householdCode=H2 oldHeadCode=E newHeadCode=C eventDate=2010-08-01
record RawVisit code=H1-001-001 householdCode=H1 roundNumber=1 visitDate=2011-01-01
record RawVisit code=H2-001-001 householdCode=H2 roundNumber=1 visitDate=2011-01-01 visitPossible=false
expect_exit 0 spehr load explorer
expect_err_lacks 'no map has'
expect_sql "$stays" 'A|H1|enumeration|2010-01-01|death|2010-03-01' 'B|H1|enumeration|2010-01-01||2011-01-01' \
    'C|H1|enumeration|2010-01-01|exit|2010-03-31' 'C|H2|entry|2010-04-01||2010-08-01' 'D|H1|birth|2010-06-01||2011-01-01' \
    'E|H2|in_migration|2010-05-01|out_migration|2010-08-01'
expect_sql "$members" 'A|H1|head|2010-01-01|2010-03-01' 'B|H1|spouse|2010-01-01|2010-03-01' \
    'B|H1|head|2010-03-01|' 'C|H1|sibling|2010-01-01|2010-03-31' 'C|H2|unrelated|2010-04-01|2010-08-01' \
    'C|H2|head|2010-08-01|' 'D|H1|child|2010-06-01|' 'E|H2|head|2010-05-01|2010-08-01'
expect_sql 'SELECT start_date, end_type, union_type FROM unions' '2005-05-05|death|married'

testing 'an edit replaces a row that was mended in between'
new_register
expect_exit 0 spehr load "$ROOT/docs/examples/site/baseline"
death_form() {
    printf '%s\n' SubmissionDate,openhds-visitId,openhds-individualId,dateOfDeath,KEY,Edits "2020-01-11,L031002,$1" >death_registration.csv
}
death_form P0200,2018-05-32,uuid:x,0
expect_exit 1 spehr load death_registration.csv
death_form P0200,2018-05-21,uuid:x,0
expect_exit 0 spehr load death_registration.csv
death_form P0201,2018-05-21,uuid:x,1
expect_exit 0 spehr load death_registration.csv
expect_sql 'SELECT source_id, death_text FROM people WHERE death_text IS NOT NULL' 'P0201|2018-05-21'
