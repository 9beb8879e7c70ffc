-- The kin functions on small pedigrees. Coefficients are the textbook ones (Wright 1922).
SELECT plan(34);

-- Odd ids are male.
CREATE FUNCTION pg_temp.add(VARIADIC rows integer[]) RETURNS void LANGUAGE sql AS $$
    INSERT INTO people (id, sex, father_id, mother_id, birth_date)
    SELECT rows[i][1], CASE rows[i][1] % 2 WHEN 1 THEN 'male' ELSE 'female' END, nullif(rows[i][2], 0), nullif(rows[i][3], 0),
           make_date(rows[i][4], 1, 1)
    FROM generate_subscripts(rows, 1) AS i
$$;
CREATE FUNCTION pg_temp.related(a integer, b integer) RETURNS text LANGUAGE sql AS $$
    SELECT string_agg(relationship || ' ' || kin_type, ', ') FROM relationship(a, b)
$$;

-- 1 has the wives 2 and 4. The cousins 11 and 12 have a son, 21, and so do the half-siblings 5 and 8: 23.
SELECT pg_temp.add(VARIADIC '{{1,0,0,1900}, {2,0,0,1900}, {4,0,0,1905}, {5,1,2,1925}, {6,1,2,1927}, {8,1,4,1930}, {9,1,0,1931},
    {7,0,0,1925}, {10,0,0,1927}, {11,5,10,1950}, {12,7,6,1952}, {14,0,8,1953}, {21,11,12,1975}, {23,5,8,1955}, {99,0,0,1900}}');
-- Two brothers marry two sisters.
SELECT pg_temp.add(VARIADIC '{{31,0,0,1900}, {32,0,0,1900}, {33,0,0,1900}, {34,0,0,1900}, {35,31,32,1925}, {37,31,32,1927},
    {36,33,34,1925}, {38,33,34,1927}, {41,35,36,1950}, {42,37,38,1950}}');
INSERT INTO unions (id, start_text, end_text, end_type) VALUES (101, '1920', '1940', 'divorce'), (102, '1928', NULL, NULL), (103, '1974', NULL, NULL);
INSERT INTO links (person_id, union_id, type) VALUES
    (1, 101, 'spouse'), (2, 101, 'spouse'), (1, 102, 'spouse'), (4, 102, 'spouse'), (11, 103, 'spouse'), (12, 103, 'spouse');
UPDATE people SET death_date = '1960-01-01' WHERE id = 2;

SELECT is(kinship(a, b), expected::float8, what) FROM (VALUES
    (1, 1, 1 / 2.0, 'self'), (1, 5, 1 / 4.0, 'parent'), (5, 6, 1 / 4.0, 'full siblings'), (5, 8, 1 / 8.0, 'half-siblings'),
    (5, 12, 1 / 8.0, 'uncle'), (11, 12, 1 / 16.0, 'first cousins'), (11, 14, 1 / 32.0, 'half first cousins'),
    (41, 42, 1 / 8.0, 'double first cousins'), (1, 2, 0, 'unrelated'), (21, 21, 17 / 32.0, 'inbred self')
) AS t (a, b, expected, what);
SELECT results_eq('SELECT inbreeding(21), inbreeding(23), inbreeding(9), kinship(1, 101)',
                  'VALUES (1 / 16::float8, 1 / 8::float8, 0::float8, NULL::float8)', 'inbreeding');

SELECT is(pg_temp.related(a, b), expected, coalesce(expected, 'no relation')) FROM (VALUES
    (5, 6, 'sister Z'), (5, 8, 'half-sister FD'), (5, 9, 'brother (full or half) FS'), (12, 5, 'uncle MB'),
    (11, 12, 'wife W, first cousin FZD'), (11, 14, 'half first cousin FFDD'), (1, 21, 'great-grandson SSS'),
    (21, 14, 'half first cousin once removed FFFDD'), (41, 42, 'first cousin FBD, first cousin MZD'),
    (2, 4, 'by marriage HW'), (1, 99, NULL)
) AS t (a, b, expected);

SELECT results_eq('SELECT ancestor_id, generation FROM ancestors(21)',
                  'VALUES (11, 1), (12, 1), (5, 2), (6, 2), (7, 2), (10, 2), (1, 3), (2, 3)', 'an ancestor by two lines is listed once');
SELECT set_eq('SELECT descendant_id FROM descendants(2, 2)', ARRAY[5, 6, 11, 12, 23], 'descendants to a limit');
SELECT results_eq('SELECT generation FROM generations() WHERE person_id IN (1, 11, 21)', ARRAY[0, 2, 3], 'generations');
SELECT results_eq('SELECT person_ids, spouse_ids FROM lines_of_descent(1, 1)',
                  $$VALUES ('{1,5}'::integer[], '{2}'::integer[]), ('{1,6}', '{2}'), ('{1,8}', '{4}'), ('{1,9}', '{NULL}')$$,
                  'lines go by spouse and birth, and an unknown spouse comes last');
SELECT results_eq($$SELECT type, relative_id FROM living_kin('1960-01-01', 11) ORDER BY 1, 2$$,
                  $$VALUES ('aunt_or_uncle', 6), ('aunt_or_uncle', 8), ('aunt_or_uncle', 9), ('cousin', 12), ('cousin', 14),
                           ('grandparent', 1), ('half_sibling', 23), ('parent', 5), ('parent', 10)$$,
                  'living kin leave out one who dies that day, and a spouse to come');
SELECT results_eq($$SELECT spouses::integer, children::integer FROM kin_counts('1930-06-01') WHERE person_id = 1$$,
                  'VALUES (2, 3)', 'two wives at once');
SELECT is((SELECT spouses FROM kin_counts('1950-01-01') WHERE person_id = 1), 1::bigint, 'and one after the divorce');

-- Brother and sister for 60 generations: 2^60 lines of descent. F(t) = (1 + 2 F(t-1) + F(t-2)) / 4.
SET LOCAL spehr.defer = on;
INSERT INTO people (id) VALUES (1000), (1001);
INSERT INTO people (id, mother_id, father_id)
SELECT 1000 + n, 998 + n / 2 * 2, 999 + n / 2 * 2 FROM generate_series(2, 121) AS n;
SELECT core.settle();
SELECT results_eq('SELECT inbreeding(1000 + 2 * t) FROM generate_series(2, 5) AS t',
                  '{0.25, 0.375, 0.5, 0.59375}'::float8[], 'repeated full-sib mating');
WITH RECURSIVE series (t, previous, f) AS (
    VALUES (1, 0::float8, 0::float8) UNION ALL SELECT t + 1, f, (1 + 2 * f + previous) / 4 FROM series WHERE t < 60
)
SELECT cmp_ok(abs(inbreeding(1120) - f), '<', 1e-12::float8, 'to the 60th generation') FROM series WHERE t = 60;
SELECT is((SELECT count(*) FROM ancestors(1120)), 120::bigint, 'whose ancestors are few');
SELECT is((SELECT relationship FROM relationship(1120, 1000)), '58th great-grandparent', 'and can be named');
SELECT throws_like('SELECT * FROM lines_of_descent(1000)', 'the lines of descent branch%', 'but whose lines are too many to list');
SELECT * FROM finish();
