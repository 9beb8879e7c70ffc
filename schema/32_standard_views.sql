-- The columns of people, unions and residencies, to which meta.refresh_views adds each type's attributes, and the
-- other everyday views.

CREATE VIEW core.person_row AS
SELECT p.item_id AS id, s.source_id, name.value AS name, coalesce(sex.value, 'unknown') AS sex,
       p.start_date AS birth_date, p.end_date AS death_date,
       (SELECT parent_id FROM core.parenthood WHERE child_id = p.item_id AND role = 'mother') AS mother_id,
       (SELECT parent_id FROM core.parenthood WHERE child_id = p.item_id AND role = 'father') AS father_id,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS birth_text,
       coalesce(d.date_text, core.interval_text(d.earliest, d.latest)) AS death_text,
       core.finite(p.start_earliest) AS birth_earliest, core.finite(p.start_latest) AS birth_latest,
       core.finite(p.end_earliest) AS death_earliest, core.finite(p.end_latest) AS death_latest,
       seen.date AS last_seen_date, s.source
FROM core.episode p
LEFT JOIN core.visible_source_id s ON s.item_id = p.item_id
LEFT JOIN core.visible_value name ON name.item_id = p.item_id AND name.attribute = 'name' AND name.valid_from = '-infinity'
LEFT JOIN core.text_value sex ON sex.item_id = p.item_id AND sex.attribute = 'sex' AND sex.valid_from = '-infinity'
LEFT JOIN core.event b ON b.id = p.start_event_id
LEFT JOIN core.event d ON d.id = p.end_event_id
LEFT JOIN core.last_seen seen ON seen.person_id = p.item_id
WHERE p.type = 'person';

-- A union with no recorded end ends at the first death of a spouse. So does one whose end has no stated cause,
-- if that death falls within the end's interval.
CREATE VIEW core.union_row AS
SELECT u.item_id AS id, s.source_id, u.start_date,
       CASE WHEN by.death THEN widowed.date ELSE u.end_date END AS end_date,
       CASE WHEN by.death OR u.end_type IN ('death', 'widowhood') THEN 'death'
            WHEN u.end_type = 'union_end' THEN 'unknown' ELSE u.end_type END AS end_type,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS start_text,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS end_text,
       core.finite(b.earliest) AS start_earliest, core.finite(b.latest) AS start_latest,
       core.finite(e.earliest) AS end_earliest, core.finite(e.latest) AS end_latest,
       s.source
FROM core.episode u
LEFT JOIN core.visible_source_id s ON s.item_id = u.item_id
LEFT JOIN core.event b ON b.id = u.start_event_id
LEFT JOIN core.event e ON e.id = u.end_event_id,
LATERAL (SELECT min(p.end_date) AS date, count(p.end_event_id) AS deaths
         FROM core.experience x JOIN core.episode p ON p.item_id = x.item_id
         WHERE x.event_id = u.start_event_id AND x.type = 'marries') widowed,
LATERAL (SELECT (u.end_event_id IS NULL AND widowed.deaths > 0)
             OR (u.end_type = 'widowhood' AND widowed.date <= u.end_latest)
             OR (u.end_type = 'union_end' AND widowed.date <= core.finite(u.end_latest))) AS by (death)
WHERE u.type = 'union';

CREATE VIEW core.residency_row AS
SELECT holder.item_id AS person_id, place.item_id AS place_id, r.start_date,
       CASE WHEN r.end_event_id IS NULL THEN p.end_date ELSE r.end_date END AS end_date,
       b.type AS start_event,
       CASE WHEN r.end_event_id IS NULL AND p.end_event_id IS NOT NULL THEN 'death' ELSE e.type END AS end_event,
       r.item_id AS id,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS start_text,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS end_text
FROM core.episode r
JOIN core.experience holder ON holder.event_id = r.start_event_id AND holder.type = 'resides'
JOIN core.episode p ON p.item_id = holder.item_id
LEFT JOIN core.experience place ON place.event_id = r.start_event_id AND place.type = 'houses'
LEFT JOIN core.event b ON b.id = r.start_event_id
LEFT JOIN core.event e ON e.id = r.end_event_id
WHERE r.type = 'residency';

CREATE VIEW public.links AS
SELECT x.item_id AS person_id, u.item_id AS union_id, 'spouse' AS type, x.rank
FROM core.experience x JOIN core.episode u ON u.start_event_id = x.event_id AND u.type = 'union'
WHERE x.type = 'marries'
UNION ALL
SELECT p.item_id, x.item_id, 'child', x.rank
FROM core.experience x JOIN core.episode p ON p.start_event_id = x.event_id AND p.type = 'person'
WHERE x.type = 'bears';
CALL meta.describe('public.links', 'Who is a spouse in, or a child of, each union. Writable.',
    'person_id', 'The person.',
    'union_id', 'The union.',
    'type', 'spouse or child.',
    'rank', 'The spouse''s nth union, or the union''s nth child.');

CREATE FUNCTION core.write_link() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'INSERT' AND NEW IS DISTINCT FROM OLD THEN
        DELETE FROM core.experience
        WHERE event_id = core.anchor(CASE OLD.type WHEN 'spouse' THEN OLD.union_id ELSE OLD.person_id END, 'opens')
          AND type = CASE OLD.type WHEN 'spouse' THEN 'marries' ELSE 'bears' END
          AND item_id = CASE OLD.type WHEN 'spouse' THEN OLD.person_id ELSE OLD.union_id END;
    END IF;
    IF TG_OP = 'DELETE' OR NEW IS NOT DISTINCT FROM OLD THEN
        RETURN OLD;
    END IF;

    PERFORM core.require_item(NEW.person_id, 'person');
    PERFORM core.require_item(NEW.union_id, 'union');
    IF NEW.rank < 1 THEN
        PERFORM core.refuse('bad_value', format('%s: a rank counts from 1, not %s', core.label(NEW.person_id), NEW.rank));
    ELSIF NEW.type = 'spouse' THEN
        INSERT INTO core.experience (event_id, item_id, type, rank)
        VALUES (core.set_anchor(NEW.union_id, 'opens'), NEW.person_id, 'marries', NEW.rank) ON CONFLICT DO NOTHING;
    ELSIF NEW.type = 'child' THEN
        INSERT INTO core.experience (event_id, item_id, type, rank)
        VALUES (core.set_anchor(NEW.person_id, 'opens'), NEW.union_id, 'bears', NEW.rank) ON CONFLICT DO NOTHING;
    ELSE
        PERFORM core.refuse('bad_value', format('%s: a link is "spouse" or "child", not "%s"',
                                                core.label(NEW.person_id), NEW.type));
    END IF;
    IF NOT FOUND THEN
        PERFORM core.refuse('linked_twice', format('%s is already a %s of %s', core.label(NEW.person_id), NEW.type,
                                                   core.label(NEW.union_id)));
    END IF;
    RETURN NEW;
END $$;
CALL meta.make_writable('public.links', 'core.write_link()');

CREATE VIEW public.parents AS
SELECT child_id, parent_id, role FROM core.parenthood;
CALL meta.describe('public.parents', 'Each known parent of each person, named at the birth or linked through a union.',
    'child_id', 'The child.',
    'parent_id', 'The parent.',
    'role', 'mother or father; parent where the spouses'' sexes do not tell.');

CREATE VIEW core.spell AS
SELECT p.item_id AS person_id, coalesce(r.start_date, p.start_date) AS start_date,
       CASE WHEN r.end_event_id IS NULL OR r.end_event_id = p.end_event_id THEN coalesce(p.end_date, seen.date)
            ELSE coalesce(r.end_date, r.start_date) END AS end_date,
       coalesce(r.start_event_id, p.start_event_id) AS start_event_id,
       CASE WHEN r.end_event_id IS NULL OR r.end_event_id = p.end_event_id
            THEN CASE WHEN p.end_date IS NOT NULL THEN p.end_event_id END
            WHEN r.end_date IS NULL THEN r.start_event_id ELSE r.end_event_id END AS end_event_id
FROM core.episode p
LEFT JOIN (core.experience x JOIN core.episode r ON r.start_event_id = x.event_id AND r.type = 'residency')
    ON x.item_id = p.item_id AND x.type = 'resides'
LEFT JOIN core.last_seen seen ON seen.person_id = p.item_id
WHERE p.type = 'person'
  AND CASE WHEN r.item_id IS NOT NULL THEN r.start_date IS NOT NULL
           ELSE p.start_date IS NOT NULL AND NOT EXISTS (SELECT FROM core.boolean_value v
                                                         WHERE v.item_id = p.item_id AND v.attribute = 'spells_only' AND v.value) END;
COMMENT ON VIEW core.spell IS 'Observation, with the events that give its dates; none where it ends at the last sign of life.';

CREATE VIEW public.observation AS SELECT person_id, start_date, end_date FROM core.spell;
CALL meta.describe('public.observation', 'When each person is at risk: their residencies, or else their life.',
    'person_id', 'The person.',
    'start_date', 'The first day at risk.',
    'end_date', 'The day on which risk ends; with no recorded end, the last day known alive.');

CREATE VIEW public.items AS
SELECT e.item_id AS id, e.type, s.source_id, e.start_date, e.end_date, s.source, i.change_id, f.path AS file, i.line
FROM core.episode e
JOIN core.item i ON i.id = e.item_id
LEFT JOIN core.visible_source_id s ON s.item_id = e.item_id
LEFT JOIN core.source_file f ON f.id = i.file_id;
COMMENT ON VIEW public.items IS 'Item-episodes of every type, with their own recorded ends and their origin.';

CREATE VIEW public.events AS
SELECT e.id, e.type, e.date, e.date_text, core.finite(e.earliest) AS earliest, core.finite(e.latest) AS latest,
       given.change_id, f.path AS file, e.line, f.round
FROM core.dated_event e
JOIN core.event given ON given.id = e.id
LEFT JOIN core.source_file f ON f.id = e.file_id;
COMMENT ON VIEW public.events IS 'Events of every type, with intervals narrowed by all else that is known.';

CREATE VIEW public.experiences AS
SELECT x.item_id, x.type, x.event_id, e.type AS event_type, e.date, x.rank, x.shared_id, x.change_id, f.path AS file, x.line
FROM core.experience x
JOIN core.dated_event e ON e.id = x.event_id
LEFT JOIN core.source_file f ON f.id = x.file_id;
COMMENT ON VIEW public.experiences IS 'How each event affects each item.';

CREATE VIEW public.attributes AS
SELECT v.item_id, v.event_id, v.attribute, v.value, core.finite(v.valid_from) AS valid_from,
       v.change_id, f.path AS file, v.line, f.round, asked.form, asked.field, asked.question
FROM core.value v
LEFT JOIN core.source_file f ON f.id = v.file_id
LEFT JOIN LATERAL (SELECT q.form, q.field, q.question FROM meta.question q
                   WHERE q.map_id = f.map_id AND q.target = v.attribute AND f.map_id IS NOT NULL
                   ORDER BY q.form = f.form DESC, q.field LIMIT 1) asked ON true;
COMMENT ON VIEW public.attributes IS 'Every value of every attribute as text, with its origin. Writable.';

CREATE FUNCTION core.write_attribute() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'INSERT' AND (NEW.item_id, NEW.event_id, NEW.attribute, NEW.valid_from)
                             IS DISTINCT FROM (OLD.item_id, OLD.event_id, OLD.attribute, OLD.valid_from) THEN
        PERFORM core.remove_value(OLD.item_id, OLD.event_id, OLD.attribute, coalesce(OLD.valid_from, '-infinity'));
    END IF;
    IF TG_OP = 'DELETE' THEN
        RETURN OLD;
    END IF;
    PERFORM core.set_value(NEW.item_id, NEW.event_id, NEW.attribute, NEW.value, coalesce(NEW.valid_from, '-infinity'));
    RETURN NEW;
END $$;
CALL meta.make_writable('public.attributes', 'core.write_attribute()');
