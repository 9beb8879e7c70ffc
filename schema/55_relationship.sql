-- How two people are related, in English and in kin-type notation (MBD is mother's brother's daughter).

CREATE TYPE core.kin_step AS ENUM ('parent', 'child', 'sibling', 'spouse');

CREATE FUNCTION core.kin_term(step core.kin_step, person integer, OUT letter text, OUT word text)
LANGUAGE sql STABLE AS $$
    SELECT substr(t.letters, s.turn, 1), t.words[s.turn]
    FROM (VALUES ('parent', 'FMP', '{father, mother, parent}'::text[]), ('child', 'SDC', '{son, daughter, child}'),
                 ('sibling', 'BZG', '{brother, sister, sibling}'), ('spouse', 'HWE', '{husband, wife, spouse}'))
         AS t (name, letters, words),
         (SELECT array_position('{male, female, unknown}', sex) FROM public.people WHERE id = person) AS s (turn)
    WHERE t.name = step::text
$$;

-- `chain` runs from one person to another. A step up to a parent and down to a full sibling is written as one.
CREATE FUNCTION core.spell_chain(chain integer[], OUT letters text, OUT words text)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    place integer := 1;
    step core.kin_step;
BEGIN
    WHILE place < cardinality(chain) LOOP
        step := CASE
            WHEN EXISTS (SELECT FROM public.siblings
                         WHERE person_id = chain[place] AND sibling_id = chain[place + 2] AND shared_parents = 2) THEN 'sibling'
            WHEN EXISTS (SELECT FROM public.parents WHERE child_id = chain[place] AND parent_id = chain[place + 1]) THEN 'parent'
            WHEN EXISTS (SELECT FROM public.parents WHERE parent_id = chain[place] AND child_id = chain[place + 1]) THEN 'child'
            ELSE 'spouse' END::core.kin_step;
        place := place + CASE step WHEN 'sibling' THEN 2 ELSE 1 END;
        SELECT concat(letters, t.letter), concat_ws('''s ', words, t.word) INTO letters, words
        FROM core.kin_term(step, chain[place]) t;
    END LOOP;
END $$;

CREATE FUNCTION core.ordinal(number integer) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(('{first, second, third, fourth, fifth, sixth, seventh, eighth, ninth}'::text[])[number],
                    to_char(number, 'FM999999th'))
$$;

-- What `person` is to someone `up` generations below their common ancestor, being `down` generations below it.
CREATE FUNCTION core.blood_term(person integer, up integer, down integer) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN down = 0 THEN greats || CASE WHEN up > 1 THEN 'grand' ELSE '' END || (core.kin_term('parent', person)).word
                WHEN up = 0 THEN greats || CASE WHEN down > 1 THEN 'grand' ELSE '' END || (core.kin_term('child', person)).word
                WHEN up = 1 AND down = 1 THEN (core.kin_term('sibling', person)).word
                WHEN down = 1 THEN greats || CASE sex WHEN 'male' THEN 'uncle' WHEN 'female' THEN 'aunt' ELSE 'aunt or uncle' END
                WHEN up = 1 THEN greats || CASE sex WHEN 'male' THEN 'nephew' WHEN 'female' THEN 'niece' ELSE 'niece or nephew' END
                ELSE core.ordinal(least(up, down) - 1) || ' cousin'
                     || CASE abs(up - down) WHEN 0 THEN '' WHEN 1 THEN ' once removed' WHEN 2 THEN ' twice removed'
                                            ELSE ' ' || abs(up - down) || ' times removed' END END
    FROM (SELECT sex FROM public.people WHERE id = person) p,
         (SELECT CASE WHEN greatest(up, down) > 4 THEN core.ordinal(greatest(up, down) - 2) || ' great-'
                      ELSE repeat('great-', greatest(up, down) - 2) END) AS g (greats)
$$;

CREATE TYPE core.reached AS (id integer, chain integer[]);

-- One shortest chain from a person to each of their ancestors, or, given a goal, to everyone tied to them by birth or
-- marriage until the goal is found. Breadth first, so each person is visited once.
CREATE FUNCTION core.shortest_chains(person integer, goal integer DEFAULT NULL) RETURNS SETOF core.reached
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_custom_plan SET jit = off AS $$
DECLARE
    frontier core.reached[] := ARRAY[ROW(person, ARRAY[person])::core.reached];
    seen integer[] := '{}'::integer[];
    ids integer[];
BEGIN
    WHILE frontier <> '{}' AND (goal = ANY (seen)) IS NOT TRUE LOOP
        RETURN QUERY SELECT * FROM unnest(frontier);
        ids := ARRAY(SELECT id FROM unnest(frontier));
        seen := seen || ids;
        frontier := ARRAY(
            SELECT DISTINCT ON (tie.to_id) ROW(tie.to_id, f.chain || tie.to_id)::core.reached
            FROM unnest(frontier) f
            JOIN (SELECT child_id, parent_id FROM public.parents WHERE child_id = ANY (ids)
                  UNION ALL SELECT parent_id, child_id FROM public.parents WHERE goal IS NOT NULL AND parent_id = ANY (ids)
                  UNION ALL SELECT person_id, spouse_id FROM public.spouses WHERE goal IS NOT NULL AND person_id = ANY (ids))
                 AS tie (from_id, to_id) ON tie.from_id = f.id
            WHERE tie.to_id <> ALL (seen)
            ORDER BY tie.to_id, f.chain);
    END LOOP;
END $$;

-- A nearest common ancestor has no child who is one too. A couple reached by the same two lines is one relationship.
CREATE FUNCTION public.relationship(person_id integer, other_id integer)
RETURNS TABLE (relationship text, kin_type text, description text, ancestor_ids integer[], chain integer[])
LANGUAGE sql STABLE SET jit = off AS $$
    WITH common AS (
        SELECT id, a.chain AS ours, b.chain AS theirs, cardinality(a.chain) - 1 AS up, cardinality(b.chain) - 1 AS down
        FROM core.shortest_chains(person_id) a JOIN core.shortest_chains(other_id) b USING (id)
    ), blood AS (
        SELECT up, down, ours[up] AS our_head, theirs[down] AS their_head, array_agg(id ORDER BY id) AS ancestor_ids,
               min(ours || ARRAY(SELECT theirs[n] FROM generate_series(down, 1, -1) AS n)) AS chain
        FROM common
        WHERE id NOT IN (SELECT p.parent_id FROM common c JOIN public.parents p ON p.child_id = c.id)
           OR (up = 0) <> (down = 0)
        GROUP BY up, down, ours[up], theirs[down], ours[:up], theirs[:down]
    ), found AS (
        SELECT CASE WHEN up + down = 0 THEN 'self'
                    WHEN up = 0 OR down = 0 OR cardinality(ancestor_ids) = 2 THEN term
                    WHEN (SELECT count(*) FROM public.parents WHERE child_id IN (our_head, their_head)) = 4
                        THEN 'half' || CASE WHEN term LIKE '% %' THEN ' ' ELSE '-' END || term
                    ELSE term || ' (full or half)' END AS term,
               ancestor_ids, chain
        FROM blood, core.blood_term(other_id, up, down) AS term
        UNION ALL
        SELECT (core.kin_term('spouse', other_id)).word, NULL, ARRAY[person_id, other_id]
        WHERE EXISTS (SELECT FROM public.spouses s WHERE s.person_id = relationship.person_id AND s.spouse_id = other_id)
    ), distant AS (
        SELECT 'by marriage', NULL::integer[], chain FROM core.shortest_chains(person_id, other_id)
        WHERE id = other_id AND NOT EXISTS (TABLE found)
    )
    SELECT r.term, s.letters, s.words, r.ancestor_ids, r.chain
    FROM (TABLE found UNION ALL TABLE distant) r, core.spell_chain(r.chain) s
    ORDER BY cardinality(r.chain), r.chain
$$;
COMMENT ON FUNCTION public.relationship IS
    'What the second person is to the first, through each nearest common ancestor, or else by the shortest chain of marriages.';
