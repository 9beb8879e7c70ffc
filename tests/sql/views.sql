-- The everyday views and functions. All people here are invented.
SELECT plan(29);

SELECT is((SELECT string_agg(attname, ',' ORDER BY attnum) FROM pg_attribute WHERE attrelid = view::regclass AND attnum <= n AND attnum > 0),
          columns, 'the leading columns of ' || view)
FROM (VALUES ('people', 6, 'id,source_id,name,sex,birth_date,death_date'), ('unions', 5, 'id,source_id,start_date,end_date,end_type'),
             ('links', 4, 'person_id,union_id,type,rank'), ('quarantine', 6, 'id,change_id,file,line,rule,message'),
             ('residencies', 6, 'person_id,place_id,start_date,end_date,start_event,end_event')) AS v (view, n, columns);

SELECT bag_eq($$ SELECT given, core.interval_text(earliest, latest) FROM unnest(ARRAY[
                     '1950', '1950-3', '1950-03-04', 'abt 1850', 'BEF 1850', 'AFT 1850-06', '1948..1952-02', '0044-03-15 BC', 'unknown'
                 ]) AS given, core.parse_date(given) $$,
              $$ VALUES ('1950', '1950'), ('1950-3', '1950-03'), ('1950-03-04', '1950-03-04'), ('abt 1850', '1848..1852'),
                        ('BEF 1850', '..1849'), ('AFT 1850-06', '1850-07..'), ('1948..1952-02', '1948-01..1952-02'),
                        ('0044-03-15 BC', '0044-03-15 BC'), ('unknown', 'unknown') $$, 'spellings of a date');
SELECT throws_like(format('SELECT core.parse_date(%L)', given), 'bad_date: %', given || ' is no date')
FROM unnest('{1987-02-30, 1952..1948, soon}'::text[]) AS given;

SELECT is(ARRAY[age_between('2000-02-29', '2001-02-28'), age_between('2000-02-29', '2001-03-01'), age_between('2000-02-29', '2004-02-28'),
                age_between('2000-02-29', '2004-02-29'), age_between('2000-01-01', '1999-12-31')], '{0, 1, 3, 4, NULL}',
          'a birthday on 29 February falls on 1 March');

INSERT INTO people (source_id, name, sex, birth_text, death_text) VALUES
    ('007', 'O''Neil; --', 'female', '1950-01-10', '1990-06-01'), ('7', 'Bo', 'male', 'ABT 1960', NULL), ('8', NULL, NULL, '1980', 'unknown');
SELECT bag_eq('SELECT id, source_id, name, sex, birth_date, birth_text, death_date, death_text FROM people',
              $$ VALUES (1, '007', 'O''Neil; --', 'female', '1950-01-10'::date, '1950-01-10', '1990-06-01'::date, '1990-06-01'),
                        (2, '7', 'Bo', 'male', '1960-07-01', 'ABT 1960', NULL, NULL),
                        (3, '8', NULL, 'unknown', '1980-07-01', '1980', NULL, 'unknown') $$, 'what is written is read back');
SELECT throws_like($$ INSERT INTO people (source_id) VALUES ('7') $$, 'source_id_taken: person 2%', 'a source id is unique');
SELECT throws_like($$ UPDATE people SET last_seen_date = '2000-01-01' $$, 'read_only: %', 'a derived column is not silently ignored');

INSERT INTO places (id, name) VALUES (10, 'Lakeside');
INSERT INTO residencies (person_id, place_id, start_date, start_event) VALUES (1, 10, '1970-01-01', 'enumeration'), (2, 10, '1985-01-01', 'in_migration');
INSERT INTO sightings (person_id, date) VALUES (2, '1992-01-01');
SELECT bag_eq($$ SELECT person_id, age, confirmed FROM alive_on('1990-05-31') $$, 'VALUES (1, 40, true), (2, 29, true)', 'alive on the eve of a death');
SELECT bag_eq($$ SELECT person_id FROM alive_on('1990-06-01') $$, 'VALUES (2)', 'not on the day itself');
SELECT bag_eq($$ SELECT person_id, confirmed FROM alive_on('2020-01-01') $$, 'VALUES (2, false)', 'unconfirmed after the last sighting');
SELECT is_empty($$ SELECT * FROM alive_on('2100-01-01') $$, 'and not for ever');
SELECT bag_eq($$ SELECT person_id, place_id FROM resident_on('1984-12-31') $$, 'VALUES (1, 10)', 'resident on a day');
SELECT is(age_at(1, '1960-01-09'), 9, 'age at a date');
SELECT bag_eq('SELECT * FROM observation', $$ VALUES (1, '1970-01-01'::date, '1990-06-01'::date), (2, '1985-01-01', '1992-01-01'),
                                                     (3, '1980-07-01', '1980-07-01') $$, 'at risk until death, or until last known alive');
SELECT is(ARRAY(SELECT event || ' ' || age FROM person_history(1)), '{birth 0, enumeration 19, death 40}', 'a history in order');

INSERT INTO households (id) VALUES (20);
INSERT INTO memberships (id, person_id, household_id, start_date, relation_to_head) VALUES (21, 2, 20, '1985-01-01', 'child');
INSERT INTO attributes (item_id, attribute, value, valid_from) VALUES (21, 'relation_to_head', 'head', '1990-06-01');
SELECT is((SELECT relation_to_head FROM memberships), 'head', 'a view shows the latest of a series');
SELECT bag_eq($$ SELECT value, valid_from FROM attributes WHERE item_id = 21 $$, $$ VALUES ('child', NULL::date), ('head', '1990-06-01') $$,
              'and attributes shows all');

UPDATE people SET death_date = NULL WHERE id = 1;
SELECT bag_eq($$ SELECT end_date, end_event FROM residencies WHERE person_id = 1 $$, 'VALUES (NULL::date, NULL::text)',
              'taking back a death reopens the stay');

INSERT INTO unions (id, start_text, end_text) VALUES (30, '1986', '1989');
INSERT INTO links VALUES (1, 30, 'spouse'), (2, 30, 'spouse');
UPDATE unions SET end_type = 'separation';
SELECT bag_eq('SELECT end_text, end_type FROM unions', $$ VALUES ('1989', 'separation') $$, 'a new cause keeps the date');

INSERT INTO deliveries (mother_id, date) VALUES (1, '1987-05-01');
INSERT INTO pregnancies (mother_id, start_text, end_event) VALUES (1, '1986-08', 'delivery');
SELECT is((SELECT end_date FROM pregnancies), '1987-05-01', 'a pregnancy ends with the mother''s delivery');
DELETE FROM pregnancies;

DELETE FROM people WHERE id = 2;
SELECT bag_eq('SELECT type FROM items', '{person, person, place, residency, household, union}'::text[],
              'a deleted person takes their stays and memberships, and leaves the union');
DELETE FROM unions;
DELETE FROM people;
SELECT is_empty('SELECT * FROM events', 'no event is left behind');
SELECT is_empty('SELECT * FROM core.audit()', 'check finds no error');

SELECT * FROM finish();
