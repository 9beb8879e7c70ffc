-- Random edits of one family with vague dates, against a search through every possible choice of days: an edit is
-- refused exactly when no choice satisfies the rules, and each interval narrows to exactly the days that some
-- choice gives it.
SELECT plan(5);
SELECT setseed(0.42) \gset

INSERT INTO people (id, sex, birth_text, death_text)
VALUES (1, 'female', 'unknown', 'unknown'), (2, 'male', 'unknown', 'unknown'), (3, 'male', 'unknown', NULL);
INSERT INTO unions (id, start_text) VALUES (4, 'unknown');

CREATE TEMPORARY TABLE given (slot text PRIMARY KEY, event_id integer, first integer, last integer);
INSERT INTO given VALUES ('mb', core.anchor(1, 'opens'), 1, 5), ('md', core.anchor(1, 'closes'), 1, 5), ('fb', core.anchor(2, 'opens'), 1, 5),
                         ('fd', core.anchor(2, 'closes'), 1, 5), ('cb', core.anchor(3, 'opens'), 1, 5), ('w', core.anchor(4, 'opens'), 1, 5);
UPDATE core.event SET earliest = '2000-01-01', latest = '2000-01-05';
SELECT core.settle() \gset

CREATE TEMPORARY VIEW day AS SELECT slot, generate_series(first, last) AS d FROM given;
CREATE TEMPORARY TABLE linked (person_id integer PRIMARY KEY);
CREATE TEMPORARY VIEW choice AS
SELECT mb.d AS mb, md.d AS md, fb.d AS fb, fd.d AS fd, cb.d AS cb, w.d AS w
FROM day mb, day md, day fb, day fd, day cb, day w,
     (SELECT 1 IN (TABLE linked) AS mother, 2 IN (TABLE linked) AS father, 3 IN (TABLE linked) AS child) has
WHERE (mb.slot, md.slot, fb.slot, fd.slot, cb.slot, w.slot) = ('mb', 'md', 'fb', 'fd', 'cb', 'w')
  AND mb.d <= md.d AND fb.d <= fd.d
  AND (NOT mother OR w.d BETWEEN mb.d AND md.d) AND (NOT father OR w.d BETWEEN fb.d AND fd.d)
  AND (NOT (mother AND child) OR cb.d BETWEEN mb.d AND md.d) AND (NOT (father AND child) OR cb.d >= fb.d);

CREATE TEMPORARY TABLE trial (edit text, possible boolean, accepted boolean, narrowed boolean, exact boolean);
DO $$
DECLARE
    edit text;
    model text;
    possible boolean;
    accepted boolean;
    person integer;
    target given;
BEGIN
    FOR i IN 1 .. 120 LOOP
        IF random() < 0.3 THEN
            person := 1 + floor(random() * 3);
            edit := format(CASE WHEN person IN (TABLE linked) THEN 'DELETE FROM links WHERE person_id = %s'
                                ELSE 'INSERT INTO links VALUES (%s, 4, %L)' END, person, CASE person WHEN 3 THEN 'child' ELSE 'spouse' END);
            model := format(CASE WHEN person IN (TABLE linked) THEN 'DELETE FROM linked WHERE person_id = %s'
                                 ELSE 'INSERT INTO linked VALUES (%s)' END, person);
        ELSE
            SELECT * INTO target FROM given ORDER BY slot OFFSET floor(random() * 6) LIMIT 1;
            target.first := 1 + floor(random() * 5);
            target.last := least(5, target.first + floor(random() * 4));
            edit := format('UPDATE core.event SET earliest = %L, latest = %L WHERE id = %s',
                           date '1999-12-31' + target.first, date '1999-12-31' + target.last, target.event_id);
            model := format('UPDATE given SET first = %s, last = %s WHERE slot = %L', target.first, target.last, target.slot);
        END IF;
        BEGIN
            EXECUTE model;
            possible := EXISTS (TABLE choice);
            EXECUTE edit;
            PERFORM core.settle();
            accepted := true;
        EXCEPTION WHEN check_violation THEN
            accepted := false;
        END;
        INSERT INTO trial
        SELECT edit, possible, accepted, EXISTS (TABLE core.narrowing),
               bool_and((e.earliest, e.latest) = (date '1999-12-31' + c.low, date '1999-12-31' + c.high))
        FROM (SELECT key AS slot, min(value::integer) AS low, max(value::integer) AS high
              FROM choice, jsonb_each_text(to_jsonb(choice)) GROUP BY key) c
        JOIN given USING (slot) JOIN events e ON e.id = given.event_id;
    END LOOP;
END $$;

SELECT is_empty('SELECT * FROM trial WHERE possible <> accepted', 'accepted exactly when possible');
SELECT is_empty('SELECT * FROM trial WHERE exact IS NOT TRUE', 'narrowed to exactly the possible days');
SELECT cmp_ok((SELECT count(*) FROM trial WHERE NOT accepted), '>', 15::bigint, 'many edits were impossible');
SELECT cmp_ok((SELECT count(*) FROM trial WHERE accepted AND narrowed), '>', 30::bigint, 'many narrowed an interval');
SELECT is_empty('SELECT * FROM core.audit()', 'the derived tables equal a fresh computation');

SELECT * FROM finish();
