-- What is odd but possible is accepted. All people here are invented.
SELECT plan(18);

INSERT INTO people (id, sex, birth_date, death_date) VALUES
    (1, 'male', '1940-01-01', '1990-01-01'), (2, 'female', '1950-01-01', NULL), (3, 'female', '1955-01-01', NULL),
    (4, 'female', '1960-01-01', '1995-01-01'), (5, 'male', '1990-06-01', NULL), (6, 'female', '1996-01-01', NULL),
    (7, 'unknown', '1985-01-01', NULL), (8, 'male', '1968-01-01', NULL);
INSERT INTO unions (id, start_date, end_date, end_type) VALUES
    (11, '1970-01-01', NULL, NULL), (12, '1975-01-01', '1978-01-01', 'divorce'), (13, '1980-01-01', NULL, NULL),
    (14, '1991-01-01', NULL, NULL), (15, NULL, NULL, NULL);

SELECT lives_ok($$ INSERT INTO links VALUES (1, 11, 'spouse', 1), (2, 11, 'spouse', 1), (1, 12, 'spouse', 2), (3, 12, 'spouse', 1) $$, 'polygyny');
SELECT lives_ok($$ INSERT INTO links VALUES (1, 13, 'spouse', 3), (3, 13, 'spouse', 2) $$, 'a pair marries again');
SELECT lives_ok($$ INSERT INTO links VALUES (3, 14, 'spouse'), (4, 14, 'spouse') $$, 'a same-sex union');
SELECT lives_ok($$ INSERT INTO links VALUES (6, 14, 'child') $$, 'with a child born after one of them dies');
SELECT lives_ok($$ INSERT INTO links VALUES (2, 15, 'spouse'), (7, 15, 'child') $$, 'a lone known parent');
SELECT lives_ok($$ INSERT INTO links VALUES (5, 11, 'child') $$, 'a birth after the father''s death');
SELECT lives_ok($$ INSERT INTO links VALUES (8, 11, 'child') $$, 'a birth before the wedding');
SELECT bag_eq('SELECT * FROM parents', $$ VALUES (5, 1, 'father'), (5, 2, 'mother'), (8, 1, 'father'), (8, 2, 'mother'),
                                                 (6, 3, 'parent'), (6, 4, 'parent'), (7, 2, 'mother') $$, 'the parents that follow');
SELECT bag_eq('SELECT id, end_date, end_type FROM unions',
              $$ VALUES (11, '1990-01-01'::date, 'death'), (12, '1978-01-01', 'divorce'), (13, '1990-01-01', 'death'),
                        (14, '1995-01-01', 'death'), (15, NULL, NULL) $$, 'an open union ends with the first death');

SELECT lives_ok($$ INSERT INTO people (id, birth_date, death_date) VALUES (9, '2000-02-29', '2000-02-29') $$, 'death on the day of birth');
SELECT lives_ok($$ INSERT INTO residencies (person_id, start_event, end_event) VALUES (9, 'birth', 'death') $$, 'resident for that moment');
SELECT lives_ok($$ INSERT INTO residencies (person_id, start_date, end_date)
                   VALUES (2, '1980-01-01', '1985-01-01'), (2, '1985-01-01', '1985-01-01'), (2, '1985-01-01', NULL) $$, 'two moves in one day');

INSERT INTO people (id, birth_text, death_text) VALUES (20, '1992-10-05', '1992');
-- The midpoint of 5 October to 31 December, 87 days apart, is 43 days on.
SELECT is((SELECT death_date FROM people WHERE id = 20), '1992-11-17', 'born 1992-10-05 and died "1992" dies after being born');
UPDATE people SET birth_text = '1991-10-05' WHERE id = 20;
SELECT is((SELECT death_date FROM people WHERE id = 20), '1992-07-01', 'and the estimate widens again when the birth moves');

INSERT INTO residencies (person_id, start_text, end_text) VALUES (3, '1990-01-01', '1995'), (3, '1995-03', NULL);
SELECT bag_eq($$ SELECT start_date, end_date FROM residencies WHERE person_id = 3 $$,
              $$ VALUES ('1990-01-01'::date, '1995-02-14'::date), ('1995-03-16', NULL) $$, 'vague stays are estimated so as not to overlap');

INSERT INTO households (id) VALUES (31), (32);
SELECT lives_ok($$ INSERT INTO memberships (person_id, household_id, start_date) VALUES (1, 31, '1970-01-01'), (1, 32, '1975-01-01') $$,
                'a member of two households');

SET LOCAL spehr.defer = on;
UPDATE people SET birth_date = '2010-01-01' WHERE id = 20;
UPDATE people SET death_date = '2011-01-01' WHERE id = 20;
SELECT lives_ok('SELECT core.settle()', 'deferred, two edits need only be possible together');
SELECT is_empty('SELECT * FROM core.audit()', 'check finds no error');

SELECT * FROM finish();
