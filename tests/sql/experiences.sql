-- Clark (2001), Tables 65-68: a birth and a death, and the nine experiences of them. The paper gives no dates.
SELECT plan(11);

INSERT INTO core.item (id, type) VALUES (1, 'person'), (2, 'person'), (3, 'person'), (4, 'place'), (5, 'union');
INSERT INTO vault.identifying_value (item_id, attribute, value)
VALUES (1, 'name', 'Rachel'), (2, 'name', 'Adam'), (3, 'name', 'Justine'), (4, 'name', 'Durban');
INSERT INTO core.event (id, type, earliest, latest)
VALUES (1, 'birth', '1990-05-01', '1990-05-01'), (2, 'death', '1995-08-17', '1995-08-17');
INSERT INTO core.shared_experience (id, type) VALUES (1, 'parenthood');
INSERT INTO core.experience (item_id, event_id, type, shared_id) VALUES
    (1, 1, 'gives_birth', 1), (2, 1, 'has_birth', 1), (3, 1, 'begins_life', 1), (4, 1, 'adds_person', NULL),
    (1, 2, 'loses_spouse', NULL), (2, 2, 'ends_life', NULL), (3, 2, 'loses_father', NULL), (4, 2, 'loses_person', NULL),
    (5, 2, 'ends_union', NULL);
SELECT lives_ok('SET CONSTRAINTS ALL IMMEDIATE', 'the example breaks no rule');

SELECT results_eq($$ SELECT id, type::text COLLATE "default" FROM items ORDER BY id $$,
                  $$ VALUES (1, 'person'), (2, 'person'), (3, 'person'), (4, 'place'), (5, 'union') $$, 'Table 66');
SELECT bag_eq($$ SELECT item_id, event_id, type FROM experiences $$,
              $$ VALUES (1, 1, 'gives_birth'), (2, 1, 'has_birth'), (3, 1, 'begins_life'), (4, 1, 'adds_person'),
                        (1, 2, 'loses_spouse'), (2, 2, 'ends_life'), (3, 2, 'loses_father'), (4, 2, 'loses_person'),
                        (5, 2, 'ends_union') $$, 'Table 67');
SELECT bag_eq($$ SELECT id, type FROM events $$, $$ VALUES (1, 'birth'), (2, 'death') $$, 'Table 68');
SELECT bag_eq($$ SELECT name, birth_date, death_date, mother_id, father_id FROM people $$,
              $$ VALUES ('Rachel', NULL::date, NULL::date, NULL::integer, NULL::integer), ('Adam', NULL, '1995-08-17', NULL, NULL),
                        ('Justine', '1990-05-01', NULL, 1, 2) $$, 'people follows from the experiences');
SELECT bag_eq($$ SELECT end_date, end_type FROM unions $$, $$ VALUES ('1995-08-17'::date, 'death') $$,
              'the marriage ends with the death');
SELECT bag_eq($$ SELECT event, role, age FROM person_history(3) $$, $$ VALUES ('birth', 'self', 0), ('death', 'fatherless', 5) $$,
              'Justine''s history');
SELECT is((SELECT count(*) FROM experiences WHERE shared_id = 1), 3::bigint, 'three experiences are shared');

INSERT INTO core.process (id, type) VALUES (1, 'confinement');
INSERT INTO deliveries (mother_id, date) VALUES (1, '1990-05-01');
INSERT INTO core.process_step SELECT 1, id FROM events WHERE date = '1990-05-01';
SELECT bag_eq($$ SELECT e.type FROM core.process_step s JOIN events e ON e.id = s.event_id $$, '{birth, delivery}'::text[],
              'a process groups the delivery and the birth');

SELECT lives_ok($$ UPDATE people SET death_date = '1990-01-01' WHERE id = 2 $$, 'Adam may die before Justine is born');
SELECT is_empty('SELECT * FROM core.audit()', 'check finds no error');

SELECT * FROM finish();
