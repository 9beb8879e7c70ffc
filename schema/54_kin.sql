-- Who is whose kin. These functions run with the caller's rights and read only the views in public, so they show
-- names and links to exactly those who may see them there.

-- UNION keeps one row for each person and generation, however many lines of descent lead there.
CREATE FUNCTION public.ancestors(person_id integer, generations integer DEFAULT NULL)
RETURNS TABLE (ancestor_id integer, generation integer, furthest_generation integer)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE up (id, generation) AS (
        SELECT person_id, 0
        UNION
        SELECT p.parent_id, up.generation + 1
        FROM up, LATERAL (SELECT parent_id FROM public.parents WHERE child_id = up.id OFFSET 0) p
        WHERE generations IS NULL OR up.generation < generations
    )
    SELECT id, min(generation), max(generation) FROM up WHERE generation > 0 GROUP BY id ORDER BY 2, 1
$$;
COMMENT ON FUNCTION public.ancestors IS 'Each ancestor once, with the shortest and longest line to them; parents are 1.';

CREATE FUNCTION public.descendants(person_id integer, generations integer DEFAULT NULL)
RETURNS TABLE (descendant_id integer, generation integer, furthest_generation integer)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE down (id, generation) AS (
        SELECT person_id, 0
        UNION
        SELECT p.child_id, down.generation + 1
        FROM down, LATERAL (SELECT child_id FROM public.parents WHERE parent_id = down.id OFFSET 0) p
        WHERE generations IS NULL OR down.generation < generations
    )
    SELECT id, min(generation), max(generation) FROM down WHERE generation > 0 GROUP BY id ORDER BY 2, 1
$$;
COMMENT ON FUNCTION public.descendants IS 'Each descendant once, with the shortest and longest line to them; children are 1.';

CREATE FUNCTION public.generations() RETURNS TABLE (person_id integer, generation integer)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE down (id, generation) AS (
        SELECT id, 0 FROM public.people WHERE NOT EXISTS (SELECT FROM public.parents WHERE child_id = id)
        UNION
        SELECT p.child_id, down.generation + 1
        FROM down, LATERAL (SELECT child_id FROM public.parents WHERE parent_id = down.id OFFSET 0) p
    )
    SELECT id, max(generation) FROM down GROUP BY id ORDER BY id
$$;
COMMENT ON FUNCTION public.generations IS 'The length of each person''s longest line of known ancestors; founders are 0.';

CREATE VIEW public.spouses AS
SELECT own.person_id, other.person_id AS spouse_id, own.union_id, own.rank
FROM public.links own
JOIN public.links other ON other.union_id = own.union_id AND other.type = 'spouse' AND other.person_id <> own.person_id
WHERE own.type = 'spouse';
CALL meta.describe('public.spouses', 'Each person''s known spouses, once for each union.',
    'person_id', 'The person.',
    'spouse_id', 'The spouse.',
    'union_id', 'Their union.',
    'rank', 'Which of the person''s unions it is, if the source says.');

-- Ranks order spouses and children, unless they are incomplete and the dates are not.
CREATE FUNCTION public.families(person_id integer)
RETURNS TABLE (spouse_order integer, spouse_id integer, child_order integer, child_id integer)
LANGUAGE sql STABLE ROWS 5 AS $$
    WITH child AS MATERIALIZED (
        SELECT own.child_id AS id,
               (SELECT parent_id FROM public.parents WHERE child_id = own.child_id AND parent_id <> own.parent_id) AS spouse_id,
               (SELECT birth_date FROM public.people WHERE id = own.child_id) AS born,
               (SELECT rank FROM public.links l WHERE l.person_id = own.child_id AND type = 'child') AS rank
        FROM public.parents own WHERE own.parent_id = families.person_id
    ), partner AS (
        SELECT spouse_id, min(rank) AS rank, min(since) AS since
        FROM (SELECT s.spouse_id, s.rank, (SELECT start_date FROM public.unions WHERE id = s.union_id) AS since
              FROM public.spouses s WHERE s.person_id = families.person_id
              UNION ALL SELECT spouse_id, NULL, born FROM child) tie
        GROUP BY spouse_id
    ), spouse AS (
        SELECT spouse_id, row_number() OVER (ORDER BY spouse_id IS NULL, CASE WHEN by_rank THEN rank END, since, spouse_id) AS turn
        FROM partner, (SELECT count(DISTINCT rank) = count(spouse_id) OR count(since) < count(*) FROM partner) AS r (by_rank)
    ), birth AS (
        SELECT c.id, c.spouse_id,
               row_number() OVER (PARTITION BY c.spouse_id ORDER BY CASE WHEN by_rank THEN c.rank END, c.born, c.id) AS turn
        FROM child c,
        LATERAL (SELECT count(DISTINCT rank) = count(*) OR count(born) < count(*)
                 FROM child WHERE spouse_id IS NOT DISTINCT FROM c.spouse_id) AS r (by_rank)
    )
    SELECT s.turn::integer, s.spouse_id, b.turn::integer, b.id
    FROM spouse s LEFT JOIN birth b ON b.spouse_id IS NOT DISTINCT FROM s.spouse_id
    ORDER BY 1, 3
$$;
COMMENT ON FUNCTION public.families IS
    'A person''s spouses and other co-parents in order, each with their children in order. Either may be null.';

-- Unlike the rest, this lists paths, whose number can double with each generation.
CREATE FUNCTION public.lines_of_descent(person_id integer, generations integer DEFAULT NULL)
RETURNS TABLE (line integer, person_ids integer[], spouse_ids integer[])
LANGUAGE plpgsql STABLE SET jit = off AS $$
DECLARE
    most constant integer := 100000;
BEGIN
    FOR line, person_ids, spouse_ids IN
        WITH RECURSIVE walk (people, spouses, turns, last_id) AS (
            SELECT ARRAY[person_id], '{}'::integer[], '{}'::integer[], person_id
            UNION ALL
            SELECT array_remove(w.people || f.child_id, NULL), w.spouses || f.spouse_id,
                   w.turns || ARRAY[f.spouse_order, f.child_order], f.child_id
            FROM walk w JOIN family f ON f.id = w.last_id
            WHERE generations IS NULL OR cardinality(w.people) <= generations
        ), family AS MATERIALIZED (
            SELECT d.id, f.*
            FROM (SELECT person_id UNION ALL SELECT descendant_id FROM public.descendants(person_id, generations)) AS d (id),
                 public.families(d.id) f
        ), walked AS MATERIALIZED (
            SELECT * FROM walk LIMIT most + 1
        )
        SELECT CASE WHEN (SELECT count(*) FROM walked) <= most THEN row_number() OVER (ORDER BY turns)::integer END,
               people, spouses
        FROM walked w
        WHERE cardinality(people) > generations OR NOT EXISTS (SELECT FROM family f WHERE f.id = w.last_id)
           OR (SELECT count(*) FROM walked) > most
        ORDER BY 1
    LOOP
        IF line IS NULL THEN
            RAISE program_limit_exceeded USING MESSAGE = format('the lines of descent branch more than %s times', most),
                HINT = 'Ask for fewer generations, or for the descendants, which lists each person once.';
        END IF;
        RETURN NEXT;
    END LOOP;
END $$;
COMMENT ON FUNCTION public.lines_of_descent IS
    'Each line from a person through spouses and children, as in Clark (2001), Table 18. spouse_ids[n] is the spouse of person_ids[n].';

CREATE VIEW public.siblings AS
SELECT own.child_id AS person_id, other.child_id AS sibling_id, count(*)::integer AS shared_parents
FROM public.parents own JOIN public.parents other ON other.parent_id = own.parent_id AND other.child_id <> own.child_id
GROUP BY 1, 2;
CALL meta.describe('public.siblings', 'People who share a known parent.',
    'person_id', 'The person.',
    'sibling_id', 'The sibling.',
    'shared_parents', '2 for full siblings; 1 for half-siblings, and where the other parent is unknown.');

CREATE VIEW public.relatives AS
SELECT child_id AS person_id, parent_id AS relative_id, 'parent' AS type FROM public.parents
UNION ALL
SELECT DISTINCT a.child_id, b.parent_id, 'grandparent'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id
UNION ALL
SELECT DISTINCT a.child_id, c.parent_id, 'great_grandparent'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id JOIN public.parents c ON c.child_id = b.parent_id
UNION ALL
SELECT parent_id, child_id, 'child' FROM public.parents
UNION ALL
SELECT DISTINCT a.parent_id, b.child_id, 'grandchild'
FROM public.parents a JOIN public.parents b ON b.parent_id = a.child_id
UNION ALL
SELECT DISTINCT a.parent_id, c.child_id, 'great_grandchild'
FROM public.parents a JOIN public.parents b ON b.parent_id = a.child_id JOIN public.parents c ON c.parent_id = b.child_id
UNION ALL
SELECT person_id, sibling_id, CASE shared_parents WHEN 2 THEN 'full_sibling' ELSE 'half_sibling' END FROM public.siblings
UNION ALL
SELECT DISTINCT a.child_id, c.child_id, 'aunt_or_uncle'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id JOIN public.parents c ON c.parent_id = b.parent_id
WHERE c.child_id <> a.child_id
  AND NOT EXISTS (SELECT FROM public.parents p WHERE p.child_id = a.child_id AND p.parent_id = c.child_id)
UNION ALL
SELECT DISTINCT a.child_id, c.child_id, 'niece_or_nephew'
FROM public.parents a JOIN public.parents b ON b.parent_id = a.parent_id JOIN public.parents c ON c.parent_id = b.child_id
WHERE c.child_id <> a.child_id
  AND NOT EXISTS (SELECT FROM public.parents p WHERE p.parent_id = a.child_id AND p.child_id = c.child_id)
UNION ALL
SELECT DISTINCT a.child_id, d.child_id, 'cousin'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id
JOIN public.parents c ON c.parent_id = b.parent_id AND c.child_id <> a.parent_id
JOIN public.parents d ON d.parent_id = c.child_id
WHERE NOT EXISTS (SELECT FROM public.parents p JOIN public.parents q USING (parent_id)
                  WHERE p.child_id = a.child_id AND q.child_id = d.child_id);
CALL meta.describe('public.relatives', 'Close kin by descent, living or dead, each once for each type that they are.',
    'person_id', 'The person.',
    'relative_id', 'The relative.',
    'type', 'What the relative is to the person. Aunts, nieces and first cousins include those through half-siblings.');

CREATE FUNCTION public.living_kin(day date, of_person integer DEFAULT NULL)
RETURNS TABLE (person_id integer, type text, relative_id integer, source_id text, name text, sex text, age integer,
               confirmed boolean)
LANGUAGE sql STABLE AS $$
    SELECT r.person_id, r.type, r.relative_id, a.source_id, a.name, a.sex, a.age, a.confirmed
    FROM (SELECT person_id, relative_id, type FROM public.relatives
          UNION ALL
          SELECT DISTINCT s.person_id, s.spouse_id, 'spouse'
          FROM public.spouses s JOIN public.unions u ON u.id = s.union_id
          WHERE (u.start_date > day) IS NOT TRUE AND (day < u.end_date OR u.end_type IS NULL)) r
    JOIN public.alive_on(day) a ON a.person_id = r.relative_id
    WHERE of_person IS NULL OR r.person_id = of_person
$$;
COMMENT ON FUNCTION public.living_kin IS 'The relatives and current spouses who are alive on a day, of one person or of all.';

CREATE FUNCTION public.kin_counts(day date)
RETURNS TABLE (person_id integer, source_id text, name text, sex text, age integer, spouses bigint, parents bigint,
               grandparents bigint, great_grandparents bigint, children bigint, grandchildren bigint,
               great_grandchildren bigint, full_siblings bigint, half_siblings bigint, aunts_and_uncles bigint,
               nieces_and_nephews bigint, cousins bigint, known_parents bigint)
LANGUAGE sql STABLE SET jit = off AS $$
    SELECT a.person_id, a.source_id, a.name, a.sex, a.age,
           count(*) FILTER (WHERE k.type = 'spouse'), count(*) FILTER (WHERE k.type = 'parent'),
           count(*) FILTER (WHERE k.type = 'grandparent'), count(*) FILTER (WHERE k.type = 'great_grandparent'),
           count(*) FILTER (WHERE k.type = 'child'), count(*) FILTER (WHERE k.type = 'grandchild'),
           count(*) FILTER (WHERE k.type = 'great_grandchild'), count(*) FILTER (WHERE k.type = 'full_sibling'),
           count(*) FILTER (WHERE k.type = 'half_sibling'), count(*) FILTER (WHERE k.type = 'aunt_or_uncle'),
           count(*) FILTER (WHERE k.type = 'niece_or_nephew'), count(*) FILTER (WHERE k.type = 'cousin'),
           (SELECT count(*) FROM public.parents WHERE child_id = a.person_id)
    FROM public.alive_on(day) a LEFT JOIN public.living_kin(day) k ON k.person_id = a.person_id
    GROUP BY a.person_id, a.source_id, a.name, a.sex, a.age
    ORDER BY a.person_id
$$;
COMMENT ON FUNCTION public.kin_counts IS 'For everyone alive on a day, the number of living kin of each type.';
