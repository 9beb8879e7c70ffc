-- What a merge makes of unions, residencies and repeated events.
SELECT plan(18);

CREATE FUNCTION pg_temp.stays(person integer) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(concat_ws(' ', start_event, start_text, end_event, end_text), ', ' ORDER BY start_date)
    FROM residencies WHERE person_id = person
$$;

INSERT INTO places (id) VALUES (901), (902);
INSERT INTO people (id, birth_text) SELECT n, '1950-03-04' FROM generate_series(1, 12) AS n;
INSERT INTO residencies (person_id, place_id, start_event, start_text, end_event, end_text) VALUES
    (1, 901, 'enumeration', '1990-01-01', 'out_migration', '1995-01-01'),
    (2, 901, 'in_migration', '1993-01-01', 'out_migration', '1998-01-01'),
    (2, 902, 'in_migration', '2000-01-01', NULL, NULL),
    (3, 901, 'birth', NULL, NULL, NULL),
    (4, NULL, 'birth', NULL, 'out_migration', '1970-01-01'),
    (5, 901, 'enumeration', '1990-01-01', NULL, NULL),
    (6, 902, 'enumeration', '1991-01-01', NULL, NULL),
    (7, 901, 'enumeration', '1990-01-01', 'observation_end', '1992-01-01'),
    (8, 901, 'enumeration', '1990-01-01', NULL, NULL),
    (9, 901, 'enumeration', '1990-01-01', 'out_migration', '1992-01-01'),
    (10, 901, 'enumeration', '1990-01-01', NULL, NULL);
INSERT INTO sightings (person_id, date) VALUES (7, '1991-01-01'), (8, '1991-01-01'), (8, '1999-01-01'), (10, '1999-01-01');

SELECT merge_people('{1, 3, 7}'::integer[], '{2, 4, 8}');
SELECT is(pg_temp.stays(1), 'enumeration 1990-01-01 out_migration 1998-01-01, in_migration 2000-01-01',
          'overlapping stays at one place become one that covers both');
SELECT is(pg_temp.stays(3), 'birth 1950-03-04 out_migration 1970-01-01', 'two stays from birth are one');
SELECT is((SELECT place_id FROM residencies WHERE person_id = 3), 901, 'which has the place that either knew');
SELECT is(pg_temp.stays(7), 'enumeration 1990-01-01', 'a later sighting removes an end that has no cause');
SELECT is((SELECT count(*) FROM sightings WHERE person_id = 7), 2::bigint, 'sightings of one day are one');
SELECT throws_like('SELECT merge_people(5, 6)', 'overlapping_residencies%', 'nobody lives at two places');
SELECT throws_like('SELECT merge_people(9, 10)', 'overlapping_residencies%', 'or has both left and stayed');
SELECT is(current_id(2), 1, 'a former id leads to the survivor');

INSERT INTO people (id, sex, birth_text, death_text) VALUES
    (101, 'male', '1900', NULL), (102, 'male', '1900', NULL), (103, 'female', '1905', NULL), (104, 'female', '1905', '1924'),
    (111, 'male', '1930', NULL), (112, 'male', '1930', NULL), (113, 'male', '1932', NULL);
INSERT INTO unions (id, start_text, end_text, end_type) VALUES
    (201, '1925', '1935', 'divorce'), (202, '1941', NULL, NULL), (203, '1925-06', '1936', 'unknown'), (204, '1942', NULL, NULL),
    (205, NULL, NULL, NULL);
INSERT INTO links (person_id, union_id, type) VALUES
    (101, 201, 'spouse'), (103, 201, 'spouse'), (101, 202, 'spouse'), (103, 202, 'spouse'),
    (102, 203, 'spouse'), (103, 203, 'spouse'), (102, 204, 'spouse'), (103, 204, 'spouse'),
    (101, 205, 'spouse'), (111, 201, 'child'), (112, 205, 'child'), (113, 205, 'child');

SELECT merge_people(101, 102);
SELECT results_eq('SELECT id, start_text, end_text, end_type COLLATE "default" FROM unions ORDER BY id',
                  $$VALUES (201, '1925-06', '1935', 'divorce'), (202, '1941', NULL, NULL), (205, 'unknown', NULL, NULL)$$,
                  'a couple who married twice keep two unions, each with the preferred dates');
SELECT merge_people(111, 112);
SELECT results_eq('SELECT id, mother_id FROM people WHERE father_id = 101 ORDER BY id', 'VALUES (111, 103), (113, NULL)',
                  'a child keeps the union that names both parents, and gives its siblings no mother');
SELECT throws_like('SELECT merge_people(103, 104)', '% is after death 1924%', 'nobody marries after death');

INSERT INTO people (id, sex) VALUES (301, 'male'), (302, 'female'), (303, 'male');
INSERT INTO unions (id) VALUES (401), (402);
INSERT INTO links (person_id, union_id, type) VALUES (301, 401, 'spouse'), (302, 401, 'spouse'), (301, 402, 'spouse'), (302, 402, 'spouse');
INSERT INTO adoptions (person_id, union_id) VALUES (301, 201), (303, 201), (303, 202);
SELECT merge_people(301, 303);
SELECT results_eq('SELECT union_id FROM adoptions ORDER BY 1', ARRAY[201, 202], 'undated events with different others stay apart');
SELECT is((SELECT count(*) FROM unions WHERE id > 400), 2::bigint, 'unions that one record told apart stay apart');

INSERT INTO people (id, name, birth_text) VALUES (501, 'Abe', '1950-01-01'), (502, 'Zed', '1960'), (503, NULL, NULL);
UPDATE people SET name = 'Zeb', birth_text = '1961' WHERE id = 502;
SELECT merge_people('{501, 503}'::integer[], '{502, 501}');
SELECT results_eq('SELECT id, name, birth_text FROM people WHERE id > 500 AND id < 900', $$VALUES (503, 'Zeb', '1961')$$,
                  'a correction outranks a more precise date, through a chain of merges');
SELECT set_eq('SELECT rival FROM disagreements WHERE item_id = 503', ARRAY['Abe', '1950-01-01'], 'the rest are rivals');
SELECT is(current_id(502), 503, 'a former id follows the chain');
SELECT throws_like('SELECT merge_people(503, 901)', 'no_such_item%', 'only people merge');
SELECT is_empty('SELECT * FROM core.audit()', 'the register is sound');
SELECT * FROM finish();
