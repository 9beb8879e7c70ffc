-- What `check` reports: every rule applied to the whole register, the derived tables recomputed, and the warnings.

-- The items whose rows in a derived table are not those that `computed` gives. $1 in that query is `limits`.
CREATE FUNCTION core.stale_items(relation regclass, computed text, limits core.limits[]) RETURNS SETOF integer
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY EXECUTE (
        SELECT format('SELECT DISTINCT %s FROM %s c FULL JOIN %s s USING (%s) WHERE (%s) IS DISTINCT FROM (%s)',
                      format(CASE relation WHEN 'core.narrowing'::regclass THEN 'core.subject(%I)' ELSE '%I' END,
                             min(attname) FILTER (WHERE attnum = 1)),
                      computed, relation, string_agg(quote_ident(attname), ', ') FILTER (WHERE attnum = ANY (conkey)),
                      string_agg(format('c.%I', attname), ', '), string_agg(format('s.%I', attname), ', '))
        FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_constraint ON conrelid = attrelid AND contype = 'p'
        WHERE attrelid = relation AND attnum > 0 AND attname <> 'change_id')
    USING limits;
END $$;

CREATE FUNCTION core.audit() RETURNS SETOF core.violation
LANGUAGE plpgsql STABLE AS $$
DECLARE
    precedences core.precedence[] := (core.network(NULL)).precedences;
    limits constant core.limits[] := ARRAY(SELECT l FROM core.narrow(precedences) l);
    derived regclass;
    computed text;
    stale integer[];
BEGIN
    FOR derived, computed IN VALUES ('core.episode', 'core.computed_episode(NULL)'), ('core.parenthood', 'core.computed_parenthood(NULL)'),
                                    ('core.last_seen', 'core.computed_last_seen(NULL)'), ('core.narrowing', 'unnest($1)') LOOP
        stale := ARRAY(SELECT * FROM core.stale_items(derived, computed, limits));
        RETURN QUERY SELECT 'derived_table_differs', 'value'::core.fault, ARRAY[item], '{}'::integer[],
                            format('%s does not follow from the facts of %s', derived, core.label(item))
                     FROM unnest(stale) item;
        -- The rules of time read an item's ends from core.episode, so where that is stale the facts speak instead.
        IF derived = 'core.episode'::regclass AND stale <> '{}' THEN
            precedences := ARRAY(
                SELECT p FROM unnest(precedences) p
                UNION
                SELECT (r.early_rule, ARRAY[e.item_id], false, false, e.start_event_id, e.start_earliest, e.start_latest,
                        e.end_event_id, e.end_earliest, e.end_latest)::core.precedence
                FROM core.computed_episode(stale) e JOIN meta.experience_rule r ON r.item_type = e.type AND r.effect = 'closes'
                WHERE e.start_earliest > e.end_latest);
        END IF;
    END LOOP;
    RETURN QUERY SELECT * FROM core.structure_violations(ROW(NULL, NULL, NULL, NULL)::core.scope);
    RETURN QUERY SELECT * FROM core.precedence_violations(precedences);
    IF NOT FOUND THEN
        RETURN QUERY SELECT * FROM core.chain_violations(limits);
    END IF;
    IF EXISTS (SELECT FROM meta.sequence WHERE enforced) THEN
        RETURN QUERY SELECT * FROM core.sequence_violations(NULL);
    END IF;
END $$;

-- A query apiece, so that each may run in parallel.
CREATE FUNCTION core.warnings() RETURNS TABLE (rule text, item_ids integer[], message text, file_id integer, line integer)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    name text;
BEGIN
    FOR name IN SELECT w.rule FROM meta.warning w LOOP
        RETURN QUERY EXECUTE format('SELECT %L::text, item_ids, message, file_id, line FROM checks.%1$I', name);
    END LOOP;
END $$;

CREATE FUNCTION public.findings()
RETURNS TABLE (severity text, rule text, person_ids integer[], source_ids text[], file text, line integer, message text)
LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off
SET random_page_cost = 4 SET parallel_tuple_cost = 0.01 SET work_mem = '8MB' /* as core.plan_for */ AS $$
    SELECT found.severity, found.rule, coalesce(who.ids, '{}'), coalesce(who.source_ids, '{}'), f.path, found.line, found.message
    FROM (SELECT 'error' AS severity, v.rule, v.item_ids, v.message,
                 coalesce(e.file_id, i.file_id) AS file_id, coalesce(e.line, i.line) AS line
          FROM core.audit() v
          LEFT JOIN core.event e ON e.id = v.event_ids[1]
          LEFT JOIN core.item i ON i.id = v.item_ids[1]
          UNION ALL SELECT 'warning', * FROM core.warnings()) found
    LEFT JOIN core.source_file f ON f.id = found.file_id,
    LATERAL (SELECT array_agg(i.id ORDER BY u.turn) AS ids,
                    array_remove(array_agg(s.source_id COLLATE "default" ORDER BY u.turn), NULL) AS source_ids
             FROM unnest(found.item_ids) WITH ORDINALITY AS u (id, turn)
             JOIN core.item i ON i.id = u.id AND i.type = 'person'
             LEFT JOIN core.visible_source_id s ON s.item_id = i.id) who
    ORDER BY found.severity, found.rule, f.path, found.line, who.ids, found.message
$$;
COMMENT ON FUNCTION public.findings IS 'The errors and warnings of `spehr check`.';

CREATE VIEW meta.warning AS
SELECT relname::text AS rule, obj_description(oid, 'pg_class') AS description
FROM pg_catalog.pg_class WHERE relnamespace = 'checks'::regnamespace AND relkind = 'v';
COMMENT ON VIEW meta.warning IS 'The warnings that `check` can give.';
