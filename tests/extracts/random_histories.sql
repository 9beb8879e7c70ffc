-- Fills a register with invented histories, from the psql variable `seed`. True dates are drawn first and are
-- consistent; some are then blurred to a month or a year, or lost. Awkward days are drawn far more often than
-- chance would have them.
BEGIN;
SET LOCAL spehr.defer = on;
SELECT FROM setseed(:seed / 1000.0);

INSERT INTO meta.attribute_type (name, data_type, time_varying, description)
VALUES ('village', 'text', true, 'The village.');
INSERT INTO meta.attribute_use (attribute, item_type) VALUES ('village', 'person');

CREATE FUNCTION pg_temp.pick(first date, last date) RETURNS date LANGUAGE sql AS $$
    SELECT least(last, greatest(first, CASE
        WHEN chance < 0.08 THEN first
        WHEN chance < 0.16 THEN last
        WHEN chance < 0.32 THEN make_date(year, 1, 1)
        WHEN chance < 0.36 THEN make_date(year, 12, 31)
        WHEN chance < 0.48 THEN make_date(year / 4 * 4, 2, 29)
        WHEN chance < 0.54 THEN make_date(year, 3, 1)
        ELSE day END))
    FROM (SELECT random() AS chance, first + floor(random() * (last - first + 1))::integer AS day) drawn,
         LATERAL (SELECT extract(year FROM day)::integer AS year) y
$$;

CREATE FUNCTION pg_temp.blur(day date) RETURNS text LANGUAGE sql STRICT AS $$
    SELECT CASE WHEN chance < 0.04 THEN 'unknown'
                ELSE to_char(day, CASE WHEN chance < 0.2 THEN 'YYYY' WHEN chance < 0.26 THEN 'YYYY-MM'
                                       ELSE 'YYYY-MM-DD' END) END
    FROM (SELECT random() AS chance) drawn
$$;

CREATE FUNCTION pg_temp.any_sex() RETURNS text LANGUAGE sql AS $$
    SELECT CASE WHEN random() < 0.08 THEN 'unknown' WHEN random() < 0.5 THEN 'male' ELSE 'female' END
$$;

CREATE TEMP TABLE life (id integer, sex text, birth date, death date, union_id integer) ON COMMIT DROP;
CREATE TEMP TABLE marriage (id integer, husband integer, wife integer, start date, stop date) ON COMMIT DROP;

DO $$
DECLARE
    close constant date := '2001-01-01';
    born date;
    began date;
    ended date;
    man life;
    woman life;
    couple marriage;
BEGIN
    FOR id IN 1 .. 50 LOOP
        born := pg_temp.pick('1968-01-01', '1984-12-31');
        INSERT INTO life VALUES (id, CASE WHEN id <= 16 THEN 'male' WHEN id <= 44 THEN 'female' ELSE pg_temp.any_sex() END,
                                 born, CASE WHEN random() < 0.4 THEN pg_temp.pick('1991-01-01', close) END);
    END LOOP;
    FOR id IN 1001 .. 1060 LOOP
        SELECT * INTO man FROM life l WHERE l.id <= 16 OR l.id > 47 ORDER BY random() LIMIT 1;
        SELECT * INTO woman FROM life l WHERE l.id BETWEEN 17 AND 47 ORDER BY random() LIMIT 1;
        ended := least(man.death, woman.death, close);
        began := pg_temp.pick('1988-01-01', ended);
        INSERT INTO marriage VALUES (id, CASE WHEN random() < 0.93 THEN man.id END, woman.id, began,
                                     CASE WHEN random() < 0.5 THEN pg_temp.pick(began, ended) END);
    END LOOP;
    -- One man is alone in his age group, and takes two wives in one year.
    INSERT INTO life VALUES (111, 'male', '1955-06-01', '1993-03-01');
    INSERT INTO life SELECT n, 'female', '1972-06-01', '1992-12-31' FROM generate_series(112, 113) n;
    INSERT INTO marriage SELECT 949 + n, 111, n, pg_temp.pick('1989-01-01', '1989-12-31') FROM generate_series(112, 113) n;
    FOR id IN 51 .. 110 LOOP
        SELECT * INTO couple FROM marriage ORDER BY random() LIMIT 1;
        SELECT least(death, close) INTO ended FROM life l WHERE l.id = couple.wife;
        born := pg_temp.pick(couple.start, least(ended, (SELECT death FROM life l WHERE l.id = couple.husband AND sex <> 'male')));
        INSERT INTO life VALUES (id, pg_temp.any_sex(), born,
                                 CASE WHEN random() < 0.1 THEN born WHEN random() < 0.35 THEN pg_temp.pick(born, close) END,
                                 couple.id);
    END LOOP;
END $$;

INSERT INTO people (id, sex, birth_text, death_text)
SELECT id, sex, pg_temp.blur(birth), pg_temp.blur(death) FROM life WHERE id <= 110
UNION ALL SELECT id, sex, birth::text, death::text FROM life WHERE id > 110;
INSERT INTO unions (id, start_text, end_text, end_type)
SELECT id, CASE WHEN id > 1060 THEN start::text ELSE pg_temp.blur(start) END, pg_temp.blur(stop),
       CASE WHEN stop IS NOT NULL THEN (ARRAY['divorce', 'separation', 'unknown'])[1 + id % 3] END
FROM marriage;
INSERT INTO links (person_id, union_id, type)
          SELECT husband, id, 'spouse' FROM marriage WHERE husband IS NOT NULL
UNION ALL SELECT wife, id, 'spouse' FROM marriage
UNION ALL SELECT id, union_id, 'child' FROM life WHERE union_id IS NOT NULL AND id % 8 > 0;
UPDATE people p SET mother_id = m.wife
FROM life l JOIN marriage m ON m.id = l.union_id
WHERE p.id = l.id AND l.id % 8 = 0 AND m.wife <= 44;

INSERT INTO places (id) SELECT generate_series(2001, 2004);
INSERT INTO households (id, start_date) SELECT 3000 + n, CASE WHEN n > 2 THEN date '1988-01-01' END FROM generate_series(1, 8) n;

-- Stays that touch, have gaps or are empty. The last is often open, and may begin on the day of death.
DO $$
DECLARE
    person life;
    last date;
    began date;
    ended date;
BEGIN
    FOR person IN SELECT * FROM life WHERE id <= 110 ORDER BY id LOOP
        last := coalesce(person.death, '2001-01-01');
        ended := least(greatest(person.birth, '1990-01-01'), last);
        FOR turn IN REVERSE floor(random() * 4)::integer .. 1 LOOP
            began := CASE WHEN random() < 0.5 THEN ended WHEN turn = 1 AND random() < 0.3 THEN last
                          ELSE pg_temp.pick(ended, last) END;
            ended := CASE WHEN turn > 1 OR random() < 0.3 THEN pg_temp.pick(began, last) END;
            INSERT INTO residencies (person_id, place_id, start_text, end_text, start_event, end_event)
            VALUES (person.id, 2001 + floor(random() * 4), pg_temp.blur(began), pg_temp.blur(ended), 'in_migration',
                    CASE WHEN ended IS NOT NULL THEN 'out_migration' END);
            INSERT INTO memberships (person_id, household_id, start_date, end_date)
            VALUES (person.id, 3001 + floor(random() * 8), began, ended);
        END LOOP;
        IF person.death IS NULL AND random() < 0.8 THEN
            INSERT INTO sightings (person_id, date_text) VALUES (person.id, pg_temp.blur(last));
        END IF;
        INSERT INTO attributes (item_id, attribute, value, valid_from)
        SELECT DISTINCT ON (day) person.id, 'village', CASE WHEN day IS NULL OR random() < 0.85 THEN name END, day
        FROM (SELECT CASE WHEN n > 1 OR random() < 0.5 THEN pg_temp.pick('1989-01-01', '2001-01-01') END AS day,
                     (ARRAY['Mazulu', 'Sinafala', 'Siameja'])[1 + floor(random() * 3)] AS name
              FROM generate_series(1, floor(random() * 4)::integer) n) v;
    END LOOP;
END $$;
COMMIT;
