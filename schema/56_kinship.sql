-- Coefficients of kinship and inbreeding by the method of Meuwissen and Luo (1992): with t(a, j) the share of a's
-- genes that come from j, and d(j) the variance that j adds to what the parents gave,
--     kinship(a, b) = sum over j of t(a, j) t(b, j) d(j) / 2.
-- The cost follows the number of ancestors, not of lines of descent.

-- People are positions in the arrays, with parents before children and 0 for unknown.
CREATE FUNCTION core.traced_kinship(firsts integer[], seconds integer[], variances float8[], a integer, b integer)
RETURNS float8
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    -- PostgreSQL treats underflow as an error, and a product of two shares must stay clear of it.
    negligible constant float8 := 1e-140;
    of_a float8[] := array_fill(0::float8, ARRAY[greatest(a, b) + 1], ARRAY[0]);
    of_b float8[] := of_a;
    total float8 := 0;
BEGIN
    of_a[a] := 1;
    of_b[b] := 1;
    FOR j IN REVERSE greatest(a, b) .. 1 LOOP
        IF of_a[j] > negligible THEN
            of_a[firsts[j]] := of_a[firsts[j]] + of_a[j] / 2;
            of_a[seconds[j]] := of_a[seconds[j]] + of_a[j] / 2;
        END IF;
        IF of_b[j] > negligible THEN
            of_b[firsts[j]] := of_b[firsts[j]] + of_b[j] / 2;
            of_b[seconds[j]] := of_b[seconds[j]] + of_b[j] / 2;
            IF of_a[j] > negligible THEN
                total := total + of_a[j] * of_b[j] * variances[j];
            END IF;
        END IF;
    END LOOP;
    RETURN total / 2;
END $$;

CREATE FUNCTION public.kinship(person_id integer, other_id integer) RETURNS float8
LANGUAGE plpgsql STABLE STRICT SET jit = off AS $$
DECLARE
    firsts integer[];
    seconds integer[];
    shared integer;
    a integer;
    b integer;
    variances float8[] := '{}'::float8[];
    inbred float8[] := '[0:0]={-1}'::float8[];
BEGIN
    IF EXISTS (SELECT FROM unnest(ARRAY[person_id, other_id]) AS given
               WHERE NOT EXISTS (SELECT FROM public.people WHERE id = given)) THEN
        RETURN NULL;
    END IF;
    -- Only common ancestors add to the sum, and theirs are common too, so they can all come first.
    WITH line AS (
        SELECT ancestor_id AS id, furthest_generation AS height FROM public.ancestors(person_id)
        UNION ALL SELECT ancestor_id, furthest_generation FROM public.ancestors(other_id)
        UNION ALL VALUES (person_id, 0), (other_id, 0)
    ), member AS (
        SELECT id, count(*) = 2 AS is_common, row_number() OVER (ORDER BY count(*) DESC, max(height) DESC, id)::integer AS place
        FROM line GROUP BY id
    ), pedigree AS (
        SELECT m.id, m.place, m.is_common, coalesce(max(parent.place), 0) AS first,
               coalesce(nullif(min(parent.place), max(parent.place)), 0) AS second
        FROM member m
        LEFT JOIN LATERAL (SELECT parent_id FROM public.parents WHERE child_id = m.id OFFSET 0) p ON true
        LEFT JOIN member parent ON parent.id = p.parent_id
        GROUP BY m.id, m.place, m.is_common
    )
    SELECT array_agg(first ORDER BY place), array_agg(second ORDER BY place), count(*) FILTER (WHERE is_common)::integer,
           min(place) FILTER (WHERE id = person_id), min(place) FILTER (WHERE id = other_id)
    INTO firsts, seconds, shared, a, b
    FROM pedigree;

    FOR j IN 1 .. shared LOOP
        variances[j] := 0.5 - (inbred[firsts[j]] + inbred[seconds[j]]) / 4;
        inbred[j] := CASE WHEN seconds[j] = 0 THEN 0
                          ELSE core.traced_kinship(firsts, seconds, variances, firsts[j], seconds[j]) END;
    END LOOP;
    RETURN core.traced_kinship(firsts, seconds, variances, a, b);
END $$;
COMMENT ON FUNCTION public.kinship IS 'The chance that a gene drawn from each of two people is identical by descent.';

CREATE FUNCTION public.inbreeding(person_id integer) RETURNS float8
LANGUAGE sql STABLE STRICT AS $$
    SELECT (SELECT CASE WHEN count(*) = 2 THEN public.kinship(min(parent_id), max(parent_id)) ELSE 0 END
            FROM public.parents WHERE child_id = p.id)
    FROM public.people p WHERE p.id = person_id
$$;
COMMENT ON FUNCTION public.inbreeding IS 'The kinship of a person''s parents; 0 if either is unknown.';
