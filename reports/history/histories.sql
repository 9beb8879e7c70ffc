-- All that extracts and estimates read of the register.

-- name: snapshot
BEGIN ISOLATION LEVEL REPEATABLE READ, READ ONLY;
SELECT max(id), core.may_identify() FROM core.change;

-- name: item_types
SELECT name, view_name, start_word, end_word FROM meta.item_type ORDER BY name;

-- name: attributes
SELECT u.item_type, a.name, a.description, meta.value_table(a.data_type, a.identifying), a.data_type, a.identifying
FROM meta.attribute_use u JOIN meta.attribute_type a ON a.name = u.attribute
WHERE u.item_type IS NOT NULL
ORDER BY u.id;

-- name: codes
SELECT code, label FROM meta.attribute_code WHERE attribute = $1 ORDER BY code COLLATE "C";

-- name: parties
-- The standard vocabulary comes first, and so keeps its names.
SELECT name, item_type, party_to, role, contains, holds FROM meta.experience_type
WHERE party_to IS NOT NULL
ORDER BY change_id, name;

-- name: event_kinds
SELECT item_type, name, description, is_role
FROM (SELECT x.item_type, e.name, e.description, false
      FROM meta.event_type e
      JOIN meta.event_role r ON r.event_type = e.name
      JOIN meta.experience_type x ON x.name = r.experience_type
      UNION
      SELECT party.item_type, e.name, e.description, false
      FROM meta.event_type e
      JOIN meta.event_role r ON r.event_type = e.name
      JOIN meta.experience_type x ON x.name = r.experience_type AND x.effect = 'closes'
      JOIN meta.experience_type party ON party.party_to = x.item_type AND (party.holds OR party.contains)
      UNION
      SELECT item_type, name, description, true FROM meta.experience_type WHERE effect = 'none' AND party_to IS NULL
) kinds (item_type, name, description, is_role)
ORDER BY is_role, name;

-- Items: id, start, end, the events of those, whether ended, whether by death, and for an undated end the last
-- day on which the item is known to last.

-- name: people
SELECT item_id, start_date, end_date, start_event_id, end_event_id, end_event_id IS NOT NULL, true,
       CASE WHEN end_event_id IS NOT NULL AND end_date IS NULL
            THEN (SELECT date FROM core.last_seen WHERE person_id = item_id) END
FROM core.episode
WHERE type = 'person';

-- name: unions
SELECT u.id, u.start_date, u.end_date, e.start_event_id, e.end_event_id, u.end_type IS NOT NULL, u.end_type = 'death',
       CASE WHEN u.end_type IS NOT NULL AND u.end_date IS NULL THEN (
           SELECT least(greatest(u.start_date, max(p.start_date) FILTER (WHERE l.type = 'child')),
                        min(p.end_date) FILTER (WHERE l.type = 'spouse'))
           FROM public.links l JOIN core.episode p ON p.item_id = l.person_id
           WHERE l.union_id = u.id) END
FROM core.union_row u JOIN core.episode e ON e.item_id = u.id;

-- name: items
SELECT i.id, i.start_date, i.end_date, e.start_event_id, e.end_event_id,
       e.end_event_id IS NOT NULL OR i.end_date IS NOT NULL, false, NULL::date
FROM core.item_row i JOIN core.episode e ON e.item_id = i.id
WHERE i.type = $1;

-- name: observation
SELECT person_id, start_date, end_date, 0, 0 FROM public.observation;

-- name: party_links
SELECT e.item_id, x.item_id
FROM core.episode e JOIN core.experience x ON x.event_id = e.start_event_id
WHERE e.type = $1 AND x.type = $2;

-- name: parents
SELECT child_id, parent_id, CASE role WHEN 'mother' THEN 0 WHEN 'father' THEN 1 ELSE 2 END FROM core.parenthood;

-- name: values
SELECT item_id, valid_from, value FROM core.value WHERE attribute = $1 AND stored_in = $2 AND item_id IS NOT NULL;

-- name: source_ids
SELECT item_id, date '-infinity', source_id FROM core.visible_source_id;

-- name: events_of_type
-- A person's are those of their own history, and those that they must be alive for: a delivery is the mother's.
SELECT o.item_id, e.date, e.id FROM core.dated_event e JOIN core.own_event o ON o.event_id = e.id WHERE e.type = $1
UNION
SELECT x.item_id, e.date, e.id
FROM core.dated_event e
JOIN core.experience x ON x.event_id = e.id
JOIN meta.experience_type t ON t.name = x.type
WHERE e.type = $1 AND (t.item_type <> 'person' OR t.before_end);

-- name: events_of_role
SELECT x.item_id, e.date, e.id FROM core.dated_event e JOIN core.experience x ON x.event_id = e.id WHERE x.type = $1;
