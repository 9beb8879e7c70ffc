-- A couple with two children, someone of whom nothing is dated, and a school.
BEGIN;
INSERT INTO meta.event_type (name, description) VALUES
    ('founding', 'A school opens.'), ('closing', 'A school closes.'),
    ('admission', 'A pupil starts.'), ('graduation', 'A pupil finishes.');
INSERT INTO meta.item_type (name, view_name, default_start, default_end, description) VALUES
    ('school', 'schools', 'founding', 'closing', 'A school.'),
    ('enrolment', 'enrolments', 'admission', 'graduation', 'A pupil''s time at a school.');
INSERT INTO meta.experience_type (name, item_type, effect, party_to, role, contains, description) VALUES
    ('begins_school', 'school', 'opens', NULL, NULL, false, ''), ('ends_school', 'school', 'closes', NULL, NULL, false, ''),
    ('begins_enrolment', 'enrolment', 'opens', NULL, NULL, false, ''),
    ('ends_enrolment', 'enrolment', 'closes', NULL, NULL, false, ''),
    ('enrols', 'person', 'none', 'enrolment', 'person', true, ''), ('teaches', 'school', 'none', 'enrolment', 'school', false, '');
INSERT INTO meta.event_role (event_type, experience_type, minimum) VALUES
    ('founding', 'begins_school', 1), ('closing', 'ends_school', 1), ('graduation', 'ends_enrolment', 1),
    ('admission', 'begins_enrolment', 1), ('admission', 'enrols', 1), ('admission', 'teaches', 1);
INSERT INTO meta.attribute_type (name, data_type, time_varying, description) VALUES
    ('grade', 'integer', true, 'The grade.'), ('fee', 'number', false, 'The fee.'),
    ('cause', 'text', false, 'The cause.'), ('single', 'boolean', false, 'Was a single birth.'), ('card', 'integer', false, 'A number too long for a double.');
INSERT INTO meta.attribute_use (attribute, item_type) VALUES
    ('grade', 'enrolment'), ('fee', 'school'), ('single', 'person'), ('card', 'person');
INSERT INTO meta.attribute_use (attribute, event_type) VALUES ('cause', 'death');
COMMIT;

INSERT INTO people (id, name, sex, birth_text, death_text, single, card) VALUES
    (1, NULL, 'male', '1960-03-04', '1994-01-01', NULL, NULL),
    (2, '=Mutinta', 'female', '1970-07-01', NULL, true, NULL),
    (3, NULL, 'female', '1992-02-29', NULL, NULL, 9007199254740993),
    (4, NULL, 'male', '1993-06-01', '1993-06-01', NULL, NULL),
    (5, NULL, 'unknown', NULL, 'unknown', NULL, NULL);
INSERT INTO unions (id, start_date) VALUES (10, '1990-01-01');
INSERT INTO links (person_id, union_id, type) VALUES (1, 10, 'spouse'), (2, 10, 'spouse'), (3, 10, 'child'), (4, 10, 'child');
INSERT INTO sightings (person_id, date) VALUES (2, '2000-01-01'), (3, '2000-01-01');
INSERT INTO schools (id, fee) VALUES (20, 2.5);
INSERT INTO enrolments (id, person_id, school_id, start_date, end_date) VALUES (30, 3, 20, '1998-09-01', '1999-07-01');
INSERT INTO attributes (item_id, attribute, value, valid_from) VALUES (30, 'grade', '1', '1998-09-01'), (30, 'grade', '2', '1999-01-01');
INSERT INTO attributes (event_id, attribute, value) SELECT end_event_id, 'cause', 'malaria' FROM core.episode WHERE item_id = 1;
