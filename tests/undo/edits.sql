CREATE FUNCTION public.any_item(kind text) RETURNS integer
LANGUAGE sql AS $$
    SELECT (array_agg(id ORDER BY id))[1 + floor(random() * count(*))] FROM core.item WHERE type = kind
$$;

-- Tries edits at random until the rules accept one.
CREATE FUNCTION public.random_edit(seed integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    one integer;
    other integer;
    year integer;
    couple integer;
    before constant text := public.fingerprint();
BEGIN
    PERFORM setseed(seed / 1e6);
    WHILE public.fingerprint() = before LOOP
        one := public.any_item('person');
        other := public.any_item('person');
        couple := public.any_item('union');
        year := 1900 + floor(random() * 100);
        BEGIN
            CASE floor(random() * 12)
            WHEN 0 THEN UPDATE people SET name = 'Renamed ' || year WHERE id = one;
            WHEN 1 THEN UPDATE people SET birth_text = 'ABT ' || year WHERE id = one;
            WHEN 2 THEN UPDATE people SET death_text = CASE WHEN death_text IS NULL THEN year::text END WHERE id = one;
            WHEN 3 THEN DELETE FROM people WHERE id = one;
            WHEN 4 THEN DELETE FROM unions WHERE id = couple;
            WHEN 5 THEN INSERT INTO people (name, birth_text, mother_id) VALUES ('Added', year::text, one);
            WHEN 6 THEN INSERT INTO links (person_id, union_id, type) VALUES (one, couple, 'child');
            WHEN 7 THEN INSERT INTO residencies (person_id, start_text) VALUES (one, year::text);
            WHEN 8 THEN UPDATE core.quarantine SET status = 'dismissed', reason = 'checked'
                        WHERE id = (SELECT max(id) FROM core.quarantine WHERE status = 'held');
            WHEN 9 THEN UPDATE meta.setting SET value = year - 1900 WHERE name = 'youngest_spouse';
            ELSE PERFORM public.merge_people(one, other);
            END CASE;
            PERFORM core.settle();
        EXCEPTION WHEN check_violation THEN
            NULL;
        END;
    END LOOP;
END $$;
