-- Joining two records of one item or event. Where they disagree, the preferred date or value is the one that a load
-- would prefer (see core.authority), so loading either record again changes nothing. The other stays as a rival.

-- Moves every row that refers to one item or event over to another. A row is deleted and inserted, which keeps its
-- source line, and is dropped if the other has its like.
CREATE FUNCTION core.move_references(target regclass, kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    r record;
    any_rows boolean;
BEGIN
    FOR r IN SELECT f.conrelid::regclass AS relation, quote_ident(a.attname) AS name
             FROM pg_catalog.pg_constraint f JOIN pg_catalog.pg_attribute a ON (a.attrelid, a.attnum) = (f.conrelid, f.conkey[1])
             WHERE f.contype = 'f' AND f.confrelid = target
             UNION ALL
             -- The tables of a remote vault have no foreign keys.
             SELECT c.oid, quote_ident(a.attname)
             FROM pg_catalog.pg_class c JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid
             WHERE c.relnamespace = 'vault'::regnamespace AND c.relkind = 'f' AND c.relname NOT LIKE '%\_history'
               AND a.attname = CASE target WHEN 'core.item'::regclass THEN 'item_id' ELSE 'event_id' END
             ORDER BY 1 LOOP
        EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE %s = $1)', r.relation, r.name) INTO any_rows USING gone;
        CONTINUE WHEN NOT any_rows;
        IF EXISTS (SELECT FROM pg_catalog.pg_constraint WHERE confrelid = r.relation) THEN
            EXECUTE format('UPDATE %s SET %2$s = $1 WHERE %2$s = $2', r.relation, r.name) USING kept, gone;
        ELSE
            EXECUTE (SELECT format('WITH moved AS (DELETE FROM %1$s WHERE %2$s = $2 RETURNING *)
                                    INSERT INTO %1$s (%3$s) SELECT %4$s FROM moved ON CONFLICT DO NOTHING', r.relation, r.name,
                                   string_agg(name, ', '), string_agg(CASE name WHEN r.name THEN '$1' ELSE name END, ', '))
                     FROM pg_catalog.pg_attribute, quote_ident(attname) AS name
                     WHERE attrelid = r.relation AND attnum > 0 AND NOT attisdropped AND attname <> 'change_id')
            USING kept, gone;
        END IF;
    END LOOP;
END $$;

-- Leaves one preferred value of each attribute between two items or two events. `owner` is item_id or event_id.
CREATE FUNCTION core.settle_values(owner text, kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    loser record;
    rivals text;
BEGIN
    IF owner = 'event_id' AND NOT EXISTS (SELECT FROM core.value WHERE event_id = gone) THEN
        RETURN;
    END IF;
    FOR loser IN
        SELECT * FROM (
            SELECT v.*, a.identifying, row_number() OVER preference AS turn,
                   coalesce(n.number = first_value(n.number) OVER preference, v.value = first_value(v.value) OVER preference)
                       AS agrees
            FROM (SELECT item_id AS owner_id, * FROM core.value WHERE owner = 'item_id' AND item_id IN (kept, gone)
                  UNION ALL
                  SELECT event_id, * FROM core.value WHERE owner = 'event_id' AND event_id IN (kept, gone)) v
            JOIN meta.attribute_type a ON a.name = v.attribute,
            LATERAL (SELECT CASE WHEN a.data_type IN ('integer', 'number') THEN v.value::numeric END) AS n (number)
            WINDOW preference AS (
                PARTITION BY v.attribute, v.valid_from
                ORDER BY v.value IS NULL, v.authority DESC, CASE v.authority WHEN 'corrected' THEN v.change_id END DESC,
                         n.number, v.value COLLATE "C", v.owner_id <> kept)) ranked
        WHERE turn > 1
    LOOP
        EXECUTE format('DELETE FROM %s WHERE %I = $1 AND attribute = $2 AND valid_from = $3', loser.stored_in, owner)
        USING loser.owner_id, loser.attribute, loser.valid_from;
        CONTINUE WHEN loser.agrees IS NOT FALSE;
        EXECUTE format('INSERT INTO %s (%I, attribute, valid_from, value, authority, file_id, line)
                        VALUES ($1, $2, $3, $4, $5, $6, $7)',
                       CASE WHEN loser.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END, owner)
        USING loser.owner_id, loser.attribute, loser.valid_from, loser.value, loser.authority, loser.file_id, loser.line;
    END LOOP;
    IF NOT EXISTS (SELECT FROM core.rival WHERE item_id = gone) AND owner = 'item_id' THEN
        RETURN;
    END IF;
    FOREACH rivals IN ARRAY '{core.rival_value, vault.identifying_rival}'::text[] LOOP
        EXECUTE format('DELETE FROM %1$s g USING %1$s k WHERE g.%2$I = $2 AND k.%2$I = $1
                          AND (g.attribute, g.valid_from, g.value) = (k.attribute, k.valid_from, k.value)', rivals, owner)
        USING kept, gone;
    END LOOP;
END $$;

-- The event with the preferred date is the one that stays. `vague_type` gives way to any other type.
CREATE FUNCTION core.merge_events(one integer, other integer, vague_type text DEFAULT NULL) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    kept core.event;
    gone core.event;
BEGIN
    SELECT * INTO kept FROM core.event WHERE id IN (one, other)
    ORDER BY isfinite(earliest) OR isfinite(latest) DESC, authority DESC,
             CASE authority WHEN 'corrected' THEN change_id END DESC,
             core.vagueness(earliest, latest), earliest, id <> one
    LIMIT 1;
    SELECT * INTO gone FROM core.event WHERE id IN (one, other) AND id <> kept.id;
    IF (isfinite(gone.earliest) OR isfinite(gone.latest)) AND (gone.earliest, gone.latest) <> (kept.earliest, kept.latest) THEN
        INSERT INTO core.rival_date (event_id, earliest, latest, date_text, file_id, line)
        VALUES (kept.id, gone.earliest, gone.latest, gone.date_text, gone.file_id, gone.line) ON CONFLICT DO NOTHING;
    END IF;
    IF kept.type = vague_type AND gone.type <> vague_type THEN
        UPDATE core.event SET type = gone.type, file_id = gone.file_id, line = gone.line WHERE id = kept.id;
    END IF;
    DELETE FROM core.experience k USING core.experience g
    WHERE k.event_id = kept.id AND g.event_id = gone.id AND (k.type, k.item_id) = (g.type, g.item_id)
      AND k.rank IS NULL AND g.rank IS NOT NULL;
    PERFORM core.settle_values('event_id', kept.id, gone.id);
    PERFORM core.move_references('core.event', kept.id, gone.id);
    DELETE FROM core.event WHERE id = gone.id;
END $$;

-- Leaves two items one start, or one end, between them. Two stays that overlap become one that covers both.
CREATE FUNCTION core.merge_anchors(kept integer, gone integer, side meta.effect) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    kind constant meta.item_type := (SELECT t FROM core.item i JOIN meta.item_type t ON t.name = i.type WHERE i.id = kept);
    owned constant text[] := ARRAY(
        SELECT r.event_type FROM meta.event_role r JOIN meta.experience_type t ON t.name = r.experience_type
        WHERE t.item_type = kind.name AND t.effect = side AND r.minimum > 0);
    k constant core.event := (SELECT e FROM core.event e WHERE id = core.anchor(kept, side));
    g constant core.event := (SELECT e FROM core.event e WHERE id = core.anchor(gone, side));
    keeps_own boolean;
BEGIN
    IF (k.id <> g.id) IS NOT TRUE THEN
        RETURN;
    ELSIF k.type = ANY (owned) AND g.type = ANY (owned)
          AND (kind.name NOT IN ('residency', 'membership') OR (k.earliest <= g.latest AND g.earliest <= k.latest)) THEN
        PERFORM core.merge_events(k.id, g.id, CASE side WHEN 'opens' THEN kind.default_start ELSE kind.default_end END);
        RETURN;
    END IF;
    -- A borrowed event is a birth or a death, and nothing lies beyond those.
    keeps_own := CASE WHEN k.type <> ALL (owned) THEN true WHEN g.type <> ALL (owned) THEN false
                      ELSE (k.earliest < g.earliest) = (side = 'opens') END;
    INSERT INTO core.experience (event_id, item_id, type, rank, file_id, line)
    SELECT CASE WHEN keeps_own THEN k.id ELSE g.id END, x.item_id, x.type, x.rank, x.file_id, x.line
    FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
    WHERE side = 'opens' AND x.event_id = CASE WHEN keeps_own THEN g.id ELSE k.id END AND t.party_to = kind.name
    ON CONFLICT DO NOTHING;
    PERFORM core.drop_anchor(CASE WHEN keeps_own THEN gone ELSE kept END, side);
END $$;

-- As in a load, events with one subject, role, type, date and rank are one event, unless they involve different others.
CREATE FUNCTION core.merge_repeated_events(kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    pair record;
BEGIN
    FOR pair IN
        WITH part AS (
            SELECT x.item_id, x.event_id, ROW(x.type, x.rank, e.type, e.earliest, e.latest)::text AS what,
                   ARRAY(SELECT o.item_id FROM core.experience o JOIN meta.experience_type u ON u.name = o.type
                         WHERE o.event_id = x.event_id AND o.type <> x.type AND u.effect = 'none') AS others
            FROM core.experience x
            JOIN meta.experience_type t ON t.name = x.type AND t.effect = 'none' AND t.party_to IS NULL
            JOIN core.event e ON e.id = x.event_id
            WHERE x.item_id IN (kept, gone) AND e.type NOT IN ('birth', 'death')
        )
        SELECT k.event_id AS one, g.event_id AS other
        FROM part k JOIN part g USING (what)
        WHERE k.item_id = kept AND g.item_id = gone AND (k.others @> g.others OR k.others <@ g.others)
        ORDER BY 1, 2
    LOOP
        IF (SELECT count(*) FROM core.event WHERE id IN (pair.one, pair.other)) = 2 THEN
            PERFORM core.merge_events(pair.one, pair.other);
        END IF;
    END LOOP;
END $$;

CREATE FUNCTION core.merge_items(kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.merge_anchors(kept, gone, 'opens');
    PERFORM core.merge_anchors(kept, gone, 'closes');
    PERFORM core.merge_repeated_events(kept, gone);
    PERFORM core.settle_values('item_id', kept, gone);
    DELETE FROM core.experience k USING core.experience g
    WHERE k.item_id = kept AND g.item_id = gone AND (k.event_id, k.type) = (g.event_id, g.type)
      AND k.rank IS NULL AND g.rank IS NOT NULL;
    DELETE FROM vault.source_alias a USING vault.source_id s
    WHERE s.item_id = gone AND (a.source_id, a.item_type, a.source) = (s.source_id, s.item_type, s.source);
    INSERT INTO vault.source_alias (item_id, item_type, source, source_id)
    SELECT kept, item_type, source, source_id FROM vault.source_id
    WHERE item_id = gone AND EXISTS (SELECT FROM vault.source_id WHERE item_id = kept);
    PERFORM core.move_references('core.item', kept, gone);
    INSERT INTO core.merged (former_id, item_id) VALUES (gone, kept);
    DELETE FROM core.item WHERE id = gone;
END $$;

CREATE FUNCTION public.current_id(id integer) RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT coalesce((SELECT item_id FROM core.merged WHERE former_id = id), id)
$$;
COMMENT ON FUNCTION public.current_id IS 'The id that an item has after any merges.';

CREATE VIEW public.source_ids AS
SELECT item_id, item_type, source, source_id FROM core.visible_any_id;
CALL meta.describe('public.source_ids', 'Every id by which a source knows an item, those of merged records included.',
    'item_id', 'The item.',
    'item_type', 'Its type.',
    'source', 'The scope within which the id is unique.',
    'source_id', 'The id, as text.');
