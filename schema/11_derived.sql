-- Tables that follow from the facts and are kept for speed. Each has a function that computes its rows for
-- some ids, or for all if given null. core.refresh stores them, and `check` compares the two.

CREATE TABLE core.narrowing (
    event_id integer PRIMARY KEY,
    earliest date NOT NULL,
    latest   date NOT NULL,
    supports integer[] NOT NULL
);
CREATE INDEX narrowing_supports ON core.narrowing USING gin (supports) WITH (fastupdate = off);
CALL meta.describe('core.narrowing', 'Derived: the interval of an event, where other events make it narrower.',
    'event_id', 'The event.',
    'earliest', 'Its first possible day.',
    'latest', 'Its last possible day.',
    'supports', 'The neighbouring events that set those limits.');

CREATE TABLE core.episode (
    item_id        integer PRIMARY KEY,
    start_event_id integer,
    end_event_id   integer,
    start_date     date,
    end_date       date,
    start_earliest date,
    start_latest   date,
    end_earliest   date,
    end_latest     date,
    type           text COLLATE "C" NOT NULL,
    end_type       text COLLATE "C"
);
CREATE INDEX episode_start ON core.episode (start_event_id);
CREATE INDEX episode_end ON core.episode (end_event_id) WHERE end_event_id IS NOT NULL;
CALL meta.describe('core.episode', 'Derived: the events that open and close each item.',
    'item_id', 'The item.',
    'start_event_id', 'The event that opens it, if one is recorded.',
    'end_event_id', 'The event that closes it, if one is recorded.',
    'start_date', 'Best estimate of the opening event.',
    'end_date', 'Best estimate of the closing event.',
    'start_earliest', 'The first day that the source allows for the opening event.',
    'start_latest', 'The last such day.',
    'end_earliest', 'The first day that the source allows for the closing event.',
    'end_latest', 'The last such day.',
    'type', 'The item''s type.',
    'end_type', 'The type of the closing event.');

CREATE TABLE core.parenthood (
    child_id  integer,
    parent_id integer,
    event_id  integer NOT NULL,
    union_id  integer,
    earliest  date NOT NULL,
    latest    date NOT NULL,
    role      text COLLATE "C" NOT NULL,
    PRIMARY KEY (child_id, parent_id)
);
CREATE INDEX parenthood_parent ON core.parenthood (parent_id);
CREATE INDEX parenthood_event ON core.parenthood (event_id);
CALL meta.describe('core.parenthood', 'Derived: parents, whether named at a birth or spouses of the child''s union.',
    'child_id', 'The child.',
    'parent_id', 'The parent.',
    'event_id', 'The birth.',
    'union_id', 'The union through which they are a parent; null if they are named at the birth.',
    'earliest', 'The first day that the source allows for the birth.',
    'latest', 'The last such day.',
    'role', 'mother or father; parent where the spouses'' sexes do not tell.');

CREATE TABLE core.last_seen (
    person_id integer PRIMARY KEY,
    date      date NOT NULL
);
CALL meta.describe('core.last_seen', 'Derived: the last day on which each person is known to be alive.',
    'person_id', 'The person.',
    'date', 'The best estimate of the latest event that shows it.');

CREATE FUNCTION core.guard_derived() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('spehr.deriving', true) IS DISTINCT FROM 'on' THEN
        PERFORM core.refuse('derived_table', format('core.%I is computed from the facts', TG_TABLE_NAME),
                            'Write to the views, or to core.item, core.event and core.experience.');
    END IF;
    RETURN NULL;
END $$;

DO $$
DECLARE
    relation regclass;
    lookups text[];
BEGIN
    FOR relation, lookups IN VALUES ('core.narrowing', '{event_id}'), ('core.episode', '{item_id, start_event_id}'),
                                    ('core.parenthood', '{child_id, parent_id}'), ('core.last_seen', '{person_id}') LOOP
        CALL meta.keep_history(relation, false, VARIADIC lookups);
        EXECUTE format('DROP TRIGGER d_verify_inserted ON %1$s;
                        CREATE TRIGGER a_guard BEFORE INSERT OR UPDATE OR DELETE ON %1$s
                        EXECUTE FUNCTION core.guard_derived()', relation);
    END LOOP;
END $$;

-- An event with no date at all gets no estimate, however narrow the others make it.
CREATE FUNCTION core.best_estimate(earliest date, latest date, narrowed_earliest date, narrowed_latest date) RETURNS date
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN earliest = latest THEN earliest
                WHEN isfinite(earliest) OR isfinite(latest)
                THEN core.estimate(coalesce(narrowed_earliest, earliest), coalesce(narrowed_latest, latest)) END
$$;

CREATE VIEW core.dated_event AS
SELECT e.id, e.type,
       coalesce(n.earliest, e.earliest) AS earliest,
       coalesce(n.latest, e.latest) AS latest,
       core.best_estimate(e.earliest, e.latest, n.earliest, n.latest) AS date,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS date_text,
       e.file_id, e.line, e.earliest AS given_earliest, e.latest AS given_latest
FROM core.event e
LEFT JOIN core.narrowing n ON n.event_id = e.id;
COMMENT ON VIEW core.dated_event IS 'Events with their narrowed intervals and best estimates.';

CREATE VIEW core.party AS
SELECT e.item_id AS episode_id, e.type AS episode_type, e.start_event_id, e.end_event_id,
       x.item_id, x.type AS experience_type, t.role, t.contains, t.holds, x.rank,
       t.item_type::text, e.end_type, e.start_earliest, e.start_latest, e.end_earliest, e.end_latest
FROM core.episode e
JOIN core.experience x ON x.event_id = e.start_event_id
JOIN meta.experience_type t ON t.name = x.type AND t.party_to IS NOT NULL
WHERE CASE WHEN t.party_to = e.type THEN true END;  -- a plain equality, which seldom fails, is planned as seldom true
COMMENT ON VIEW core.party IS 'The items that take part in an episode, such as the spouses of a union.';

-- `experience_type` names the rules. It is null for a parent who is neither mother nor father.
CREATE VIEW core.tie AS
SELECT x.item_id, t.item_type::text, x.event_id, NULL::integer AS via_id, t.after_start, t.before_end,
       x.type AS experience_type, e.type AS event_type, e.earliest, e.latest
FROM core.experience x
JOIN meta.experience_type t ON t.name = x.type AND t.effect = 'none'
JOIN core.event e ON e.id = x.event_id
UNION ALL
SELECT e.item_id, e.type, e.end_event_id, NULL, true, t.before_end, t.name, e.end_type, e.end_earliest, e.end_latest
FROM core.episode e
JOIN meta.experience_type t ON t.item_type = e.type AND t.effect = 'closes'
WHERE e.end_event_id IS NOT NULL
UNION ALL
SELECT p.parent_id, 'person', p.event_id, p.union_id, true, p.role = 'mother',
       CASE p.role WHEN 'mother' THEN 'gives_birth' WHEN 'father' THEN 'has_birth' END, 'birth', p.earliest, p.latest
FROM core.parenthood p
WHERE p.union_id IS NOT NULL
UNION ALL
SELECT p.item_id, p.item_type, p.end_event_id, p.episode_id, false, true, p.experience_type, p.end_type,
       p.end_earliest, p.end_latest
FROM core.party p
WHERE p.contains AND p.end_event_id IS NOT NULL;
COMMENT ON VIEW core.tie IS 'Events that must follow an item''s start or precede its end, directly or via an episode.';

CREATE VIEW core.dated_tie AS
SELECT t.item_id, t.item_type, t.event_id, t.event_type, t.before_end,
       core.best_estimate(t.earliest, t.latest, n.earliest, n.latest) AS date,
       CASE WHEN isfinite(t.earliest) THEN coalesce(n.earliest, t.earliest) END AS not_before,
       coalesce(n.earliest < n.latest, t.earliest < t.latest) AS vague
FROM core.tie t
LEFT JOIN core.narrowing n ON n.event_id = t.event_id;
COMMENT ON VIEW core.dated_tie IS 'Ties, with the narrowed dates of their events.';

CREATE FUNCTION core.anchored_by(events integer[]) RETURNS SETOF integer
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT x.item_id FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
    WHERE x.event_id = ANY (events) AND t.effect <> 'none'
$$;
COMMENT ON FUNCTION core.anchored_by IS 'The items that these events open or close.';

CREATE FUNCTION core.computed_episode(items integer[])
RETURNS TABLE (item_id integer, start_event_id integer, end_event_id integer, start_date date, end_date date,
               start_earliest date, start_latest date, end_earliest date, end_latest date, type text, end_type text)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT i.id, a.start_event_id, a.end_event_id, a.start_date, a.end_date,
           a.start_earliest, a.start_latest, a.end_earliest, a.end_latest, i.type, a.end_type
    FROM core.item i
    LEFT JOIN (
        SELECT x.item_id,
               min(e.id) FILTER (WHERE t.effect = 'opens') AS start_event_id,
               min(e.date) FILTER (WHERE t.effect = 'opens') AS start_date,
               min(e.given_earliest) FILTER (WHERE t.effect = 'opens') AS start_earliest,
               min(e.given_latest) FILTER (WHERE t.effect = 'opens') AS start_latest,
               min(e.id) FILTER (WHERE t.effect = 'closes') AS end_event_id,
               min(e.date) FILTER (WHERE t.effect = 'closes') AS end_date,
               min(e.given_earliest) FILTER (WHERE t.effect = 'closes') AS end_earliest,
               min(e.given_latest) FILTER (WHERE t.effect = 'closes') AS end_latest,
               min(e.type) FILTER (WHERE t.effect = 'closes') AS end_type
        FROM core.experience x
        JOIN meta.experience_type t ON t.name = x.type AND t.effect <> 'none'
        JOIN core.dated_event e ON e.id = x.event_id
        WHERE items IS NULL OR x.item_id = ANY (items)
        GROUP BY x.item_id
    ) a ON a.item_id = i.id
    WHERE items IS NULL OR i.id = ANY (items)
$$;

CREATE FUNCTION core.computed_parenthood(children integer[])
RETURNS TABLE (child_id integer, parent_id integer, event_id integer, union_id integer, earliest date, latest date, role text)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    WITH named AS NOT MATERIALIZED (
        SELECT c.item_id AS child_id, x.item_id, x.event_id, x.type, c.start_earliest, c.start_latest
        FROM core.episode c
        JOIN core.experience x ON x.event_id = c.start_event_id
        WHERE c.type = 'person' AND (children IS NULL OR c.item_id = ANY (children))
    ), spouse AS (
        SELECT u.item_id AS union_id, s.item_id,
               CASE WHEN sex.value IS NULL OR count(*) OVER (PARTITION BY u.item_id, sex.value) > 1 THEN 'parent'
                    WHEN sex.value = 'female' THEN 'mother' ELSE 'father' END AS role
        FROM core.episode u
        JOIN core.experience s ON s.event_id = u.start_event_id AND s.type = 'marries'
        LEFT JOIN core.text_value sex ON sex.item_id = s.item_id AND sex.attribute = 'sex' AND sex.valid_from = '-infinity'
        WHERE children IS NULL OR u.item_id = ANY (ARRAY(SELECT item_id FROM named WHERE type = 'bears'))
    )
    SELECT DISTINCT ON (p.child_id, p.item_id) p.child_id, p.item_id, p.event_id, p.union_id, p.start_earliest, p.start_latest, p.role
    FROM (SELECT n.child_id, n.item_id, n.event_id, NULL::integer AS union_id, n.start_earliest, n.start_latest,
                 CASE n.type WHEN 'gives_birth' THEN 'mother' ELSE 'father' END AS role
          FROM named n WHERE n.type IN ('gives_birth', 'has_birth')
          UNION ALL
          SELECT n.child_id, s.item_id, n.event_id, s.union_id, n.start_earliest, n.start_latest, s.role
          FROM named n JOIN spouse s ON s.union_id = n.item_id WHERE n.type = 'bears') p
    ORDER BY p.child_id, p.item_id, p.union_id NULLS FIRST, p.role
$$;

CREATE VIEW core.home_visit AS
SELECT x.item_id, e.id AS event_id, e.date, e.earliest < e.latest AS vague
FROM core.experience v
JOIN core.dated_event e ON e.id = v.event_id
JOIN core.experience h ON h.item_id = v.item_id AND h.type = 'houses'
JOIN core.episode r ON r.start_event_id = h.event_id AND r.type = 'residency' AND r.end_event_id IS NULL
JOIN core.experience x ON x.event_id = h.event_id AND x.type = 'resides'
WHERE v.type = 'place_visited';
COMMENT ON VIEW core.home_visit IS 'The visits to the place of each person''s open residency.';

-- The close of a source shows that someone is alive unless they had left by then or were lost from sight. So
-- does a visit to the place where they still live: a field worker records who has gone, not who has stayed.
CREATE FUNCTION core.computed_last_seen(people integer[]) RETURNS TABLE (person_id integer, date date)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    WITH sign AS (
        SELECT t.item_id,
               max(coalesce(t.date, t.not_before)) FILTER (WHERE t.before_end) AS shown,
               max(t.date) FILTER (WHERE t.event_type = 'last_sighting') AS lost,
               max(t.date) FILTER (WHERE t.event_type = 'censoring') AS closed
        FROM core.dated_tie t
        WHERE (people IS NULL OR t.item_id = ANY (people)) AND t.item_type = 'person'
          AND (t.before_end OR t.event_type = 'censoring')
        GROUP BY t.item_id
    ), visited AS (
        SELECT item_id, max(date) AS date FROM core.home_visit WHERE people IS NULL OR item_id = ANY (people) GROUP BY item_id
    )
    SELECT * FROM (
        SELECT p.item_id,
               greatest(p.start_date, s.shown,
                        CASE WHEN s.closed IS NULL OR p.end_date IS NOT NULL OR s.lost >= s.shown THEN NULL
                             WHEN (SELECT bool_and(r.end_event_id IS NOT NULL) FROM core.party r
                                   WHERE r.item_id = p.item_id AND r.experience_type = 'resides') THEN NULL
                             ELSE s.closed END,
                        CASE WHEN p.end_event_id IS NULL AND (s.lost >= s.shown) IS NOT TRUE THEN v.date END) AS date
        FROM core.episode p
        LEFT JOIN sign s ON s.item_id = p.item_id
        LEFT JOIN visited v ON v.item_id = p.item_id
        WHERE p.type = 'person' AND (people IS NULL OR p.item_id = ANY (people))
        OFFSET 0  -- keeps the date from being worked out twice
    ) seen
    WHERE seen.date IS NOT NULL
$$;

-- Whether the open transaction has more than doubled the table. Its statistics then mislead the planner, most
-- of all after a failed load, whose vacuumed pages are taken for a table that holds no rows at any size.
CREATE FUNCTION core.has_outgrown_statistics(relation regclass) RETURNS boolean
LANGUAGE sql AS $$
    SELECT pg_stat_get_xact_tuples_inserted(oid) > 50 + greatest(reltuples, 0) FROM pg_catalog.pg_class WHERE oid = relation
$$;

-- A query whose rows go straight into a table or a variable runs in one process. Passed through here, it may use several.
CREATE FUNCTION core.rows_of(query text, ids integer[], argument anyelement) RETURNS SETOF record
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY EXECUTE query USING ids, argument;
END $$;

-- Makes the rows of a derived table whose first column is in `ids` equal to those of `computed`, a query in which
-- $1 is `ids` and $2 is `argument`. Writes only what differs, and returns the ids that did.
CREATE FUNCTION core.refresh(relation regclass, ids integer[], computed text, argument anyelement) RETURNS integer[]
LANGUAGE plpgsql AS $$
DECLARE
    columns text[];
    typed_columns text;
    was_empty boolean;
    changed integer[];
BEGIN
    IF ids = '{}' THEN
        RETURN ids;
    END IF;
    SELECT array_agg(quote_ident(attname) ORDER BY attnum), string_agg(format('%I %s', attname, atttypid::regtype), ', ' ORDER BY attnum)
    INTO columns, typed_columns FROM pg_attribute WHERE attrelid = relation AND attnum > 0 AND attname <> 'change_id';
    IF ids IS NULL THEN
        computed := format('SELECT * FROM core.rows_of(%L, $1, $2) AS (%s)', computed || ' ORDER BY 1', typed_columns);
    END IF;
    PERFORM set_config('spehr.deriving', 'on', true);
    EXECUTE format('SELECT NOT EXISTS (SELECT FROM %s WHERE $1 IS NULL OR %s = ANY ($1))', relation, columns[1])
    INTO was_empty USING ids;
    -- The insert reads the result of the delete, so that it starts only when the old keys are free.
    EXECUTE format(CASE WHEN was_empty THEN $sql$
        WITH added AS (INSERT INTO %1$s SELECT *, $3 FROM (%2$s) computed RETURNING %3$s)
        SELECT ARRAY(TABLE added)
    $sql$ ELSE $sql$
        WITH computed (%4$s) AS MATERIALIZED (%2$s),
        stored AS MATERIALIZED (SELECT %4$s FROM %1$s WHERE $1 IS NULL OR %3$s = ANY ($1)),
        differing AS MATERIALIZED (
            SELECT %3$s FROM (TABLE computed UNION ALL TABLE stored) sides GROUP BY %4$s HAVING count(*) = 1),
        removed AS (DELETE FROM %1$s WHERE %3$s = ANY (ARRAY(TABLE differing)) RETURNING 1),
        added AS (INSERT INTO %1$s SELECT *, $3 FROM computed
                  WHERE %3$s IN (TABLE differing) AND (SELECT count(*) FROM removed) >= 0)
        SELECT ARRAY(SELECT DISTINCT * FROM differing)
    $sql$ END, relation, computed, columns[1], array_to_string(columns, ', '))
    INTO changed USING ids, argument, core.current_change();
    PERFORM set_config('spehr.deriving', 'off', true);
    PERFORM core.resume_indexes(ARRAY[relation]);
    IF ids IS NULL OR core.has_outgrown_statistics(relation) THEN
        EXECUTE format('ANALYZE %s', relation);
    END IF;
    RETURN changed;
END $$;

CREATE FUNCTION core.refresh(name text, ids integer[]) RETURNS integer[]
LANGUAGE sql AS $$
    SELECT core.refresh(format('core.%I', name)::regclass, ids, format('SELECT * FROM core.%I($1)', 'computed_' || name), 0)
$$;
