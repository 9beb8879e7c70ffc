# shellcheck shell=sh
# Types that spehr does not know. All people here are invented.
. tests/lib.sh

new_register
TABLES="SELECT md5(string_agg(attrelid::regclass || attname, ',' ORDER BY attrelid, attnum))
        FROM pg_attribute JOIN pg_class ON oid = attrelid WHERE relkind = 'r'"
tables_before=$(sql_value "$TABLES")
sql_value "INSERT INTO people (id, name, sex, birth_date) VALUES (1, 'Asha', 'female', '2000-01-01'), (2, 'Bo', 'male', '1970-01-01');
           CREATE VIEW my_women AS SELECT id, name FROM people WHERE sex = 'female'"

testing defining
expect_exit 0 spehr define "$ROOT/docs/examples/school.yaml"
expect_sql "$TABLES" "$tables_before"
expect_exit 0 spehr define "$ROOT/docs/examples/school.yaml"
expect_err_has 'has these definitions already'
expect_sql "SELECT count(*), meta.setting('youngest_spouse') FROM changes" '2|15'

testing filling and querying
expect_exit 0 spehr sql "INSERT INTO schools (id, name, level, start_text) VALUES (10, 'Hill', 'primary', '1990'), (11, 'Lake', 'secondary', '2010');
    INSERT INTO enrolments (pupil_id, school_id, start_date, end_date, end_event, grade) VALUES (1, 10, '2007-01-10', '2014-01-10', 'graduation', 7);
    INSERT INTO enrolments (pupil_id, school_id, start_date) VALUES (1, 11, '2014-01-10');
    INSERT INTO first_doses (child_id, nurse_id, date_text, batch) VALUES (1, 2, '2000-03', 'A1');
    INSERT INTO boosters (child_id, date) VALUES (1, '2001-03-01');
    UPDATE people SET phone = '0977 000 000', death_date = '2016-01-01' WHERE id = 1"
expect_sql 'SELECT s.name, e.start_date, e.end_date, e.end_event, grade FROM enrolments e JOIN schools s ON s.id = school_id ORDER BY 2' \
    'Hill|2007-01-10|2014-01-10|graduation|7' 'Lake|2014-01-10|2016-01-01||'
expect_sql "SELECT string_agg(event, ' ') FROM person_history(1)" 'birth first_dose booster enrolling graduation enrolling death'
expect_sql "SELECT value FROM vault.identifying_value WHERE attribute = 'phone'" '0977 000 000'
expect_sql 'SELECT name FROM my_women' Asha

testing constrained like the standard types
while IFS='|' read -r message statement; do
    expect_failure "$message" spehr sql "$statement"
done <<'CASES'
overlapping_enrolments: person 1 (Asha)|INSERT INTO enrolments (pupil_id, school_id, start_text, end_text) VALUES (1, 10, '2008', '2009')
enrolment_outside_life: person 1 (Asha)|INSERT INTO enrolments (pupil_id, school_id, start_text, end_text) VALUES (1, 10, '1998', '1999')
enrolment_outside_school: school 11 (Lake)|INSERT INTO enrolments (pupil_id, school_id, start_text) VALUES (2, 11, '1980')
missing_party: enrolment|INSERT INTO enrolments (pupil_id, start_text) VALUES (2, '1995')
missing_party: enrolment|DELETE FROM schools WHERE id = 10
grade "13" is above 12|UPDATE enrolments SET grade = 13
level "nursery" is not one of primary, secondary|UPDATE schools SET level = 'nursery'
cannot end with "divorce"|UPDATE enrolments SET end_event = 'divorce'
vaccination_order: person 2 (Bo): booster 1980 cannot come first|INSERT INTO boosters (child_id, date_text) VALUES (2, '1980')
first_dose 2005 cannot follow booster|INSERT INTO first_doses (child_id, date_text) VALUES (1, '2005')
missing_role|INSERT INTO first_doses (nurse_id, date_text) VALUES (2, '2005')
CASES

testing a rule that the register already breaks
printf 'rules:\n  no_male_nurse: {role: first_dose.nurse, cannot_have: {sex: male}}\n' >late.yaml
expect_failure 'no_male_nurse: person 2 (Bo)' spehr define late.yaml
expect_sql "SELECT count(*) FROM meta.incompatibility WHERE name = 'no_male_nurse'" 0

testing rows of metadata are enough
sql_value "INSERT INTO meta.attribute_type (name, data_type, description) VALUES ('pupils', 'integer', 'Size.');
           INSERT INTO meta.attribute_use (attribute, item_type) VALUES ('pupils', 'school')"
expect_sql 'UPDATE schools SET pupils = 200 WHERE id = 10 RETURNING pupils' 200

testing values move with their attribute
printf 'items:\n  school:\n    attributes:\n      pupils: {type: text, identifying: true}\n' >retype.yaml
expect_exit 0 spehr define retype.yaml
expect_sql "SELECT pupils, (SELECT count(*) FROM core.integer_value WHERE attribute = 'pupils') FROM schools WHERE id = 10" '200|0'

testing mistakes name their line
while IFS='|' read -r message yaml; do
    printf '%b\n' "$yaml" >bad.yaml
    expect_failure "$message" spehr define bad.yaml
done <<'CASES'
bad.yaml:1: unknown key "item"|item:\n  a: {}
bad.yaml:4: there is no item type "persn"|items:\n  job:\n    parties:\n      worker: persn
bad.yaml:2: "My Job" is no name|items:\n  My Job: {}
bad.yaml:3: "job" is given twice|items:\n  job:\n  job:
bad.yaml:2: there is no setting "oldest"|settings:\n  oldest: 3
bad.yaml:2: greatest_age needs a number|settings:\n  greatest_age: old
bad.yaml:3: the type "float" is not|items:\n  job:\n    attributes: {pay: float}
bad.yaml:2: job: event_taken|items:\n  job: {starts_with: birth}
bad.yaml:2: found character|items:\n\tjob:
needs the view name "links"|items:\n  link: {}
batch "A1" is not of type integer|events:\n  first_dose:\n    attributes: {batch: integer}
CASES
expect_sql "SELECT count(*) FROM meta.item_type WHERE name IN ('job', 'link')" 0
expect_exit 0 spehr check
