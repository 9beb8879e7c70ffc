-- A write is checked only in its neighbourhood. After random edits of every kind, a check of the whole register
-- must still find no broken rule and no derived row out of date.
SELECT plan(3);
SELECT setseed(0.7) \gset

CREATE FUNCTION pg_temp.any_date() RETURNS text LANGUAGE sql AS $$
    SELECT (ARRAY['1950', '1951', '1950-06', '1950-12-31', '1951-01-01', '1950..1952', '1952', '1952-03-03', 'unknown', 'AFT 1950'])[1 + floor(random() * 10)]
$$;
CREATE FUNCTION pg_temp.any_item(wanted text) RETURNS integer LANGUAGE sql AS $$
    SELECT id FROM core.item WHERE type = wanted ORDER BY md5(id || ':' || (SELECT random())) LIMIT 1
$$;

INSERT INTO people (sex, birth_text) SELECT (ARRAY['male', 'female'])[1 + n % 2], '1950..1952' FROM generate_series(1, 7) n;
INSERT INTO unions (start_text) SELECT '1950..1952' FROM generate_series(1, 3);

CREATE TEMPORARY TABLE trial (edit text, accepted boolean, complaint text);
DO $$
DECLARE
    edits constant text[] := ARRAY[
        'UPDATE people SET birth_text = %4$L WHERE id = %1$L', 'UPDATE people SET death_text = %4$L WHERE id = %1$L',
        'UPDATE people SET death_text = NULL WHERE id = %1$L',
        'UPDATE people SET sex = CASE sex WHEN ''male'' THEN ''female'' ELSE ''male'' END WHERE id = %1$L',
        'UPDATE people SET mother_id = %2$L WHERE id = %1$L', 'UPDATE unions SET start_text = %4$L WHERE id = %3$L',
        'UPDATE unions SET end_text = %4$L WHERE id = %3$L', 'INSERT INTO links VALUES (%1$L, %3$L, ''spouse'')',
        'INSERT INTO links VALUES (%1$L, %3$L, ''spouse'')', 'INSERT INTO links VALUES (%1$L, %3$L, ''child'')',
        'INSERT INTO links VALUES (%1$L, %3$L, ''child'')', 'DELETE FROM links WHERE person_id = %1$L',
        'INSERT INTO residencies (person_id, start_text, end_text) VALUES (%1$L, %4$L, %5$L)',
        'UPDATE residencies SET end_text = NULL WHERE id = %6$L', 'DELETE FROM residencies WHERE id = %6$L',
        'INSERT INTO sightings (person_id, date_text) VALUES (%1$L, %4$L)', 'DELETE FROM sightings WHERE person_id = %1$L',
        'DELETE FROM people WHERE id = %1$L; INSERT INTO people (sex, birth_text) VALUES (''female'', %4$L)',
        'DELETE FROM unions WHERE id = %3$L; INSERT INTO unions (start_text) VALUES (%4$L)'];
    edit text;
BEGIN
    FOR i IN 1 .. 130 LOOP
        edit := format(edits[1 + floor(random() * cardinality(edits))], pg_temp.any_item('person'), pg_temp.any_item('person'),
                       pg_temp.any_item('union'), pg_temp.any_date(), pg_temp.any_date(), pg_temp.any_item('residency'));
        BEGIN
            EXECUTE edit;
            INSERT INTO trial VALUES (edit, true, (SELECT min(message) FROM core.audit()));
        EXCEPTION WHEN check_violation THEN
            INSERT INTO trial VALUES (edit, false, NULL);
        END;
    END LOOP;
END $$;

SELECT is_empty('SELECT * FROM trial WHERE complaint IS NOT NULL LIMIT 1', 'the whole register is sound after each edit');
SELECT cmp_ok((SELECT count(*) FROM trial WHERE accepted), '>', 60::bigint, 'many edits were accepted');
SELECT cmp_ok((SELECT count(*) FROM trial WHERE NOT accepted), '>', 10::bigint, 'many were refused');

SELECT * FROM finish();
