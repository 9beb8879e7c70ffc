-- The register as it was. The schemas past, past_core, past_meta and past_vault have a view for each versioned
-- table, showing it as of the change in the setting spehr.as_of, and a copy of every view and reading function
-- that stands on those instead. A migration drops these schemas first and ends with meta.build_past().

CREATE FUNCTION core.as_of() RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT coalesce(nullif(pg_catalog.current_setting('spehr.as_of', true), '')::integer, 2147483646)
$$;

CREATE FUNCTION meta.past_schema(present regnamespace) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN present::text = 'public' THEN 'past'
                WHEN present::text IN ('core', 'meta', 'vault') THEN 'past_' || present END
$$;

-- Functions that build their queries as text cannot be redirected, and are left out.
CREATE VIEW meta.past_object AS
SELECT c.oid, c.relkind::text AS kind, c.relnamespace::regnamespace AS schema, c.relname::text AS name
FROM pg_catalog.pg_class c
WHERE meta.past_schema(c.relnamespace) IS NOT NULL
  AND (c.oid = 'core.change'::regclass
       OR core.is_versioned(c.oid)
       OR (c.relkind = 'v' AND (c.relnamespace <> 'public'::regnamespace OR 'security_invoker=true' = ANY (c.reloptions))
           AND c.relname NOT IN ('past_object', 'privilege')))
UNION ALL
SELECT p.oid, 'function', p.pronamespace::regnamespace, p.proname::text
FROM pg_catalog.pg_proc p
WHERE meta.past_schema(p.pronamespace) IS NOT NULL AND p.provolatile = 's' AND p.prosrc ~ '(core|meta|vault|public)\.'
  AND p.prosrc !~ 'EXECUTE|pg_class|pg_attribute|past' AND p.proname !~ '_violations$|^computed_|_columns$|^pending_scope$|^(audit|findings)$';
COMMENT ON VIEW meta.past_object IS 'The tables, views and functions that have a counterpart in the past.';

-- From each name to its counterpart's.
CREATE FUNCTION meta.past_names() RETURNS jsonb
LANGUAGE sql STABLE AS $$
    SELECT jsonb_object_agg(schema || '.' || name, meta.past_schema(schema) || '.' || name) FROM meta.past_object
$$;

-- Quoted text and comments are tokens of their own, and so stay as they are.
CREATE FUNCTION meta.in_past(code text, names jsonb) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT string_agg(coalesce(names ->> token[1], token[1]), '' ORDER BY turn)
    FROM regexp_matches(code, $re$'[^']*'|"[^"]*"|--[^\n]*|\w+\.\w+|\w+|[^\w'"-]+|.$re$, 'g') WITH ORDINALITY AS t (token, turn)
$$;

CREATE PROCEDURE meta.copy_view_to_past(present regclass, names jsonb)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    target text;
    definition text;
BEGIN
    SELECT format('%I.%I', meta.past_schema(relnamespace), relname),
           format('%s AS %s', 'WITH (' || array_to_string(reloptions, ', ') || ')', meta.in_past(pg_get_viewdef(oid), names))
    INTO target, definition FROM pg_class WHERE oid = present;
    EXECUTE format('CREATE OR REPLACE VIEW %s %s', target, definition);
EXCEPTION WHEN invalid_table_definition THEN
    EXECUTE format('DROP VIEW %1$s; CREATE VIEW %1$s %2$s', target, definition);
END $$;

CREATE PROCEDURE meta.build_past()
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET check_function_bodies = off AS $$
DECLARE
    names constant jsonb := meta.past_names();
    object record;
BEGIN
    CREATE SCHEMA past;
    CREATE SCHEMA past_core;
    CREATE SCHEMA past_meta;
    CREATE SCHEMA past_vault;
    COMMENT ON SCHEMA past IS 'The everyday views and functions, as of the change in the setting spehr.as_of.';
    CREATE VIEW past_core.change WITH (security_invoker) AS SELECT * FROM core.change WHERE id <= core.as_of();

    -- What narrowed an event is of no use afterwards, and links people.
    FOR object IN SELECT o.*, (SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
                               WHERE attrelid = o.oid AND attnum > 0 AND NOT attisdropped AND attname <> 'supports') AS columns
                  FROM meta.past_object o WHERE kind IN ('r', 'f') AND oid <> 'core.change'::regclass LOOP
        EXECUTE format('CREATE VIEW %I.%I WITH (security_invoker = %s) AS
                        SELECT %4$s FROM %5$s WHERE change_id <= core.as_of()
                        UNION ALL SELECT %4$s FROM %6$s WHERE change_id <= core.as_of() AND replaced_in > core.as_of()',
                       meta.past_schema(object.schema), object.name, (object.schema::text <> 'vault')::text, object.columns,
                       object.oid::regclass, core.history_of(object.oid));
    END LOOP;

    FOR object IN SELECT o.*, p.prosrc, pg_get_functiondef(o.oid) AS definition
                  FROM meta.past_object o JOIN pg_proc p USING (oid) WHERE kind = 'function' LOOP
        EXECUTE regexp_replace(replace(object.definition, object.prosrc, meta.in_past(object.prosrc, names)),
                               object.schema || '\.', meta.past_schema(object.schema) || '.');
    END LOOP;

    FOR object IN
        WITH RECURSIVE use AS (
            SELECT DISTINCT r.ev_class AS oid, d.refobjid AS used
            FROM pg_rewrite r JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid
            WHERE d.refobjid <> r.ev_class
        ), layer (oid, height) AS (
            SELECT oid, 0 FROM meta.past_object WHERE kind = 'v'
            UNION
            SELECT use.oid, layer.height + 1 FROM layer JOIN use ON use.used = layer.oid
        )
        SELECT oid FROM layer JOIN meta.past_object USING (oid) GROUP BY oid ORDER BY max(height), oid
    LOOP
        CALL meta.copy_view_to_past(object.oid::regclass, names);
    END LOOP;
END $$;
