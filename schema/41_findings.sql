-- What `check` reports: every rule applied to the whole register, the derived tables recomputed, and the warnings.

CREATE FUNCTION core.audit() RETURNS SETOF core.violation
LANGUAGE plpgsql STABLE AS $$
DECLARE
    precedences constant core.precedence[] := (core.network(NULL)).precedences;
    limits constant core.limits[] := ARRAY(SELECT l FROM core.narrow(precedences) l);
    derived record;
BEGIN
    RETURN QUERY SELECT * FROM core.structure_violations(ROW(NULL, NULL, NULL, NULL)::core.scope);
    RETURN QUERY SELECT * FROM core.precedence_violations(precedences);
    IF NOT FOUND THEN
        RETURN QUERY SELECT * FROM core.chain_violations(limits);
    END IF;
    IF EXISTS (SELECT FROM meta.sequence WHERE enforced) THEN
        RETURN QUERY SELECT * FROM core.sequence_violations(NULL);
    END IF;
    FOR derived IN SELECT * FROM (VALUES
        ('episode', 'core.computed_episode(NULL)', 'item_id',
         'item_id, start_event_id, end_event_id, start_date, end_date, start_earliest, start_latest, end_earliest, end_latest, type, end_type'),
        ('parenthood', 'core.computed_parenthood(NULL)', 'child_id', 'child_id, parent_id, event_id, union_id, role'),
        ('last_seen', 'core.computed_last_seen(NULL)', 'person_id', 'person_id, date'),
        ('narrowing', 'unnest($1)', 'core.subject(event_id)', 'event_id, earliest, latest, supports')
    ) AS v (name, computed, item, columns) LOOP
        RETURN QUERY EXECUTE format($sql$
            SELECT 'derived_table_differs', 'value'::core.fault, ARRAY[item], '{}'::integer[],
                   format('core.%1$s does not follow from the facts of %%s', core.label(item))
            FROM (SELECT DISTINCT %3$s AS item
                  FROM (SELECT %4$s FROM %2$s UNION ALL SELECT %4$s FROM core.%1$I) sides
                  GROUP BY %4$s HAVING count(*) = 1) differing
        $sql$, derived.name, derived.computed, derived.item, derived.columns) USING limits;
    END LOOP;
END $$;

CREATE FUNCTION public.findings()
RETURNS TABLE (severity text, rule text, person_ids integer[], source_ids text[], file text, line integer, message text)
LANGUAGE plpgsql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off AS $$
BEGIN
    RETURN QUERY EXECUTE format($sql$
        SELECT found.severity, found.rule, coalesce(who.ids, '{}'), coalesce(who.source_ids, '{}'), f.path, found.line, found.message
        FROM (SELECT 'error' AS severity, v.rule, v.item_ids, v.message,
                     coalesce(e.file_id, i.file_id) AS file_id, coalesce(e.line, i.line) AS line
              FROM core.audit() v
              LEFT JOIN core.event e ON e.id = v.event_ids[1]
              LEFT JOIN core.item i ON i.id = v.item_ids[1] %s) found
        LEFT JOIN core.source_file f ON f.id = found.file_id,
        LATERAL (SELECT array_agg(i.id ORDER BY u.turn) AS ids,
                        array_remove(array_agg(s.source_id COLLATE "default" ORDER BY u.turn), NULL) AS source_ids
                 FROM unnest(found.item_ids) WITH ORDINALITY AS u (id, turn)
                 JOIN core.item i ON i.id = u.id AND i.type = 'person'
                 LEFT JOIN core.visible_source_id s ON s.item_id = i.id) who
        ORDER BY found.severity, found.rule, f.path, found.line, who.ids, found.message
    $sql$, (SELECT string_agg(format('UNION ALL SELECT ''warning'', %L, item_ids, message, file_id, line FROM checks.%1$I',
                                     relname), ' ')
            FROM pg_class WHERE relnamespace = 'checks'::regnamespace AND relkind = 'v'));
END $$;
COMMENT ON FUNCTION public.findings IS 'The errors and warnings of `spehr check`.';

CREATE VIEW meta.warning AS
SELECT relname::text AS rule, obj_description(oid, 'pg_class') AS description
FROM pg_catalog.pg_class WHERE relnamespace = 'checks'::regnamespace AND relkind = 'v';
COMMENT ON VIEW meta.warning IS 'The warnings that `check` can give.';
