-- $1 is the people asked about, and $2 the number of generations or the day.

-- name: ancestors
SELECT p.id AS person_id, a.generation, a.furthest_generation, p.source_id, p.name, p.sex, p.birth_text AS birth,
       p.death_text AS death, p.mother_id, p.father_id
FROM public.ancestors(($1::integer[])[1], $2) a JOIN public.people p ON p.id = a.ancestor_id
ORDER BY a.generation, p.id;

-- name: descendants
SELECT p.id AS person_id, d.generation, d.furthest_generation, p.source_id, p.name, p.sex, p.birth_text AS birth,
       p.death_text AS death, p.mother_id, p.father_id
FROM public.descendants(($1::integer[])[1], $2) d JOIN public.people p ON p.id = d.descendant_id
ORDER BY d.generation, p.birth_date, p.id;

-- name: generations
SELECT g.person_id, g.generation, p.source_id, p.name
FROM public.generations() g JOIN public.people p ON p.id = g.person_id
WHERE $1::integer[] = '{}' OR p.id = ANY ($1)
ORDER BY p.id;

-- name: lines
-- A row for each person on each line: a descendant at an even place, and their spouse at the next.
SELECT l.line, m.place, p.id, p.source_id, p.name
FROM public.lines_of_descent(($1::integer[])[1], $2) l,
LATERAL (SELECT id, 2 * turn - 2 FROM unnest(l.person_ids) WITH ORDINALITY AS u (id, turn)
         UNION ALL SELECT id, 2 * turn - 1 FROM unnest(l.spouse_ids) WITH ORDINALITY AS u (id, turn)) AS m (id, place)
JOIN public.people p ON p.id = m.id
ORDER BY l.line, m.place;

-- name: living
SELECT person_id, type, relative_id, source_id, name, sex, age, confirmed::integer
FROM public.living_kin($2, ($1::integer[])[1])
ORDER BY array_position('{spouse, parent, grandparent, great_grandparent, child, grandchild, great_grandchild,
                          full_sibling, half_sibling, aunt_or_uncle, niece_or_nephew, cousin}', type), age DESC, relative_id;

-- name: counts
SELECT * FROM public.kin_counts($2) WHERE $1::integer[] = '{}' OR person_id = ANY ($1);

-- name: relationship
SELECT coalesce(r.relationship, 'none known') AS relationship, r.kin_type, r.description,
       (SELECT string_agg(core.label(id), ' and ') FROM unnest(r.ancestor_ids) AS id) AS common_ancestors,
       array_to_string(r.chain, ' ') AS chain
FROM (SELECT) always LEFT JOIN public.relationship(($1::integer[])[1], ($1)[2]) WITH ORDINALITY r ON true
ORDER BY r.ordinality;

-- name: pedigree
-- Those asked about and their ancestors, numbered with parents first. `asked` orders the results.
WITH member AS (
    SELECT id, row_number() OVER (ORDER BY min(depth), id) AS number
    FROM (SELECT person_id, generation FROM public.generations() WHERE $1::integer[] = '{}'
          UNION ALL SELECT unnest($1), 0
          UNION ALL SELECT a.ancestor_id, -a.furthest_generation FROM unnest($1) AS given, public.ancestors(given) a)
         AS line (id, depth)
    GROUP BY id
), couple AS (
    SELECT k.child_id, max(m.number) AS first, nullif(min(m.number), max(m.number)) AS second
    FROM public.parents k JOIN member m ON m.id = k.parent_id
    GROUP BY k.child_id
)
SELECT c.first, c.second, CASE WHEN $1 = '{}' THEN m.id ELSE array_position($1, m.id) END AS asked, m.id, p.source_id, p.name
FROM member m JOIN public.people p ON p.id = m.id LEFT JOIN couple c ON c.child_id = m.id
ORDER BY m.number;

-- name: chart
-- The first person, and then the spouses and children of each descendant, in the order of drawing.
WITH head AS (
    SELECT ($1::integer[])[1] AS id
    UNION ALL SELECT descendant_id FROM public.descendants(($1)[1], $2)
), family AS MATERIALIZED (
    SELECT h.id AS head_id, f.* FROM head h, public.families(h.id) f
), entry AS (
    SELECT 0 AS head_id, false AS is_spouse, ($1)[1] AS id, 0 AS spouse_order, 0 AS child_order
    UNION SELECT head_id, true, spouse_id, spouse_order, 0 FROM family
    UNION SELECT head_id, false, child_id, spouse_order, child_order FROM family WHERE child_id IS NOT NULL
)
SELECT e.head_id, e.is_spouse, e.id, p.source_id, p.name, p.sex, nullif(p.birth_text, 'unknown'), p.death_text,
       CASE WHEN e.is_spouse THEN (
           SELECT string_agg(concat_ws(', ', 'm. ' || nullif(u.start_text, 'unknown'),
                                       CASE u.end_type WHEN 'divorce' THEN 'div.' WHEN 'separation' THEN 'sep.'
                                                       WHEN 'unknown' THEN 'ended' END
                                       || coalesce(' ' || nullif(u.end_text, 'unknown'), '')),
                             '; ' ORDER BY u.start_date, u.id)
           FROM public.spouses s, LATERAL (SELECT * FROM public.unions WHERE id = s.union_id OFFSET 0) u
           WHERE s.person_id = e.head_id AND s.spouse_id = e.id) END AS marriage,
       CASE WHEN e.head_id = 0 THEN (
           SELECT string_agg(coalesce(parent.name, 'person ' || parent.id), ' and ' ORDER BY k.role)
           FROM public.parents k JOIN public.people parent ON parent.id = k.parent_id WHERE k.child_id = e.id) END AS parents
FROM entry e LEFT JOIN public.people p ON p.id = e.id
ORDER BY e.head_id, e.spouse_order, e.child_order;

-- name: signs_of_life
SELECT person_id, date - date '2000-01-01' FROM core.last_seen WHERE isfinite(date);

-- name: greatest_age
SELECT meta.setting('greatest_age')::integer;
