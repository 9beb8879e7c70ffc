-- Each warning comes just beyond its limit and not at it; each kind of error can be found. All people are invented.
SELECT plan(8);

SET LOCAL spehr.defer = on;
INSERT INTO people (id, sex, birth_text, death_text) VALUES
    (1, 'female', '1950-06-01', NULL), (2, 'female', '1950', NULL), (3, 'male', '1850-01-01', '1960-12-31'),
    (4, 'male', '1850-01-01', '1961-01-01'), (5, 'female', '1940-01-01', NULL), (6, 'male', '1940-01-01', '1970-01-01'),
    (7, 'female', '1940-01-01', NULL);
INSERT INTO people (id, birth_text, mother_id, father_id) VALUES
    (11, '1962-05-31', 1, NULL), (12, '1962', 2, NULL),          -- a mother aged 11, and one who may be 12
    (13, '2006-05-31', 1, NULL), (14, '1996-01-01', 5, NULL),    -- aged 55, and 56
    (15, '1970-01-01', 5, NULL), (16, '1970-01-02', 5, NULL),    -- twins
    (17, '1970-07-16', 5, NULL), (18, '1971-01-28', 5, NULL),    -- 195 days on, and 196
    (19, '1970-11-07', NULL, 6), (20, '1970-11-08', NULL, 6),    -- 310 days after the father's death, and 311
    (21, '2999', NULL, NULL);
INSERT INTO unions (id, start_text, end_text) VALUES
    (31, '1951-12-31', '1960'), (32, '1960-03-01', NULL), (33, '1975', '1980'), (34, '1979', NULL), (35, NULL, NULL);
INSERT INTO links VALUES (7, 31, 'spouse'), (7, 32, 'spouse'), (6, 32, 'spouse'), (7, 33, 'spouse'), (7, 34, 'spouse');
SELECT core.settle();

SELECT bag_eq('SELECT severity, rule, person_ids FROM findings()', $$ VALUES
    ('warning', 'young_parent', '{1, 11}'::integer[]), ('warning', 'old_parent', '{5, 14}'), ('warning', 'great_age', '{4}'),
    ('warning', 'birth_spacing', '{5, 16, 17}'), ('warning', 'birth_long_after_father_death', '{20, 6}'),
    ('warning', 'young_spouse', '{7}'), ('warning', 'overlapping_unions', '{7}'), ('warning', 'union_without_spouse', '{}'),
    ('warning', 'future_date', '{21}') $$, 'the warnings');
SELECT alike((SELECT message FROM findings() WHERE rule = 'overlapping_unions'), '%starts union 34%while union 33%',
             'a union that a death has ended overlaps nothing');

UPDATE meta.setting SET value = 11 WHERE name IN ('youngest_mother', 'youngest_spouse');
UPDATE meta.setting SET value = 109 WHERE name = 'greatest_age';
SELECT bag_eq($$ SELECT rule, person_ids FROM findings() WHERE rule ~ 'young|great' $$,
              $$ VALUES ('great_age', '{3}'::integer[]), ('great_age', '{4}') $$, 'the limits are settings');

-- Born the day before the mother's stay, on its first day, perhaps after it, and within it but with an earlier stay.
INSERT INTO people (id, sex, birth_text) VALUES (100, 'female', '1960-01-01'), (105, 'female', '1960-01-01');
INSERT INTO people (id, birth_text, mother_id) VALUES
    (101, '1984-12-31', 100), (102, '1985-01-01', 100), (103, '1990', 100), (104, '1987-01-01', 100), (106, '1987-01-01', 105);
INSERT INTO residencies (person_id, start_text, start_event, end_text, end_event) VALUES
    (100, '1985-01-01', 'enumeration', '1990-06-01', 'out_migration'), (104, '1987-06-01', 'enumeration', '1988-01-01', 'out_migration');
INSERT INTO residencies (person_id, start_text, start_event) SELECT id, '1995-01-01', 'in_migration' FROM unnest('{101, 102, 103, 104, 106}'::integer[]) AS id;
SELECT core.settle();
SELECT bag_eq($$ SELECT person_ids FROM findings() WHERE rule = 'migrant_born_to_resident' $$,
              $$ VALUES ('{102, 100}'::integer[]) $$, 'a migrant who was born to a resident');

-- Only an owner who switches the triggers off can do the following.
SET CONSTRAINTS ALL IMMEDIATE;
ALTER TABLE core.event DISABLE TRIGGER USER;
ALTER TABLE core.experience DISABLE TRIGGER USER;
ALTER TABLE core.parenthood DISABLE TRIGGER USER;

DELETE FROM core.parenthood WHERE child_id = 13;
SELECT bag_eq($$ SELECT rule, person_ids FROM findings() WHERE severity = 'error' $$,
              $$ VALUES ('derived_table_differs', '{13}'::integer[]) $$, 'a derived table that has lost a row');
UPDATE core.event SET earliest = '1849-01-01', latest = '1849-01-01' WHERE id = core.anchor(3, 'closes');
SELECT set_has($$ SELECT rule, person_ids FROM findings() WHERE severity = 'error' $$,
               $$ VALUES ('death_before_birth', '{3}'::integer[]), ('derived_table_differs', '{3}') $$, 'a death before birth');
INSERT INTO core.experience VALUES (core.anchor(32, 'opens'), 5, 'marries');
SELECT set_has($$ SELECT rule FROM findings() WHERE severity = 'error' $$, $$ VALUES ('too_many_in_role') $$, 'a third spouse');
SELECT is((SELECT severity FROM findings() LIMIT 1), 'error', 'errors come first');

SELECT * FROM finish();
