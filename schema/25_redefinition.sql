-- Changes to the metadata that take more than a row.

-- Once an attribute identifies, so do its earlier values.
CREATE FUNCTION core.vault_history(attribute_name text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kept text;
BEGIN
    FOR kept IN SELECT unnest('{integer_value, number_value, text_value, date_value, boolean_value, rival_value}'::text[])
                FROM meta.attribute_type WHERE name = attribute_name AND identifying LOOP
        EXECUTE format($sql$
            ALTER TABLE history.%1$I DISABLE TRIGGER permanent;
            WITH moved AS (DELETE FROM history.%1$I WHERE attribute = %3$L RETURNING *)
            INSERT INTO vault.%2$I
            SELECT replaced_in, item_id, event_id, valid_from, authority, attribute, to_json(value) #>> '{}', change_id, file_id, line
            FROM moved;
            ALTER TABLE history.%1$I ENABLE TRIGGER permanent
        $sql$, kept, CASE kept WHEN 'rival_value' THEN 'identifying_rival_history' ELSE 'identifying_value_history' END,
        attribute_name);
    END LOOP;
END $$;

-- Null arguments keep what is there. Values move with a change of type or of `identifying`.
CREATE FUNCTION meta.define_attribute(attribute_name text, new_type meta.data_type, varies boolean, identifies boolean,
                                      lowest numeric, highest numeric, meaning text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    before meta.attribute_type;
    after meta.attribute_type;
    misfit record;
    move constant text := $sql$
        WITH moved AS (DELETE FROM %s WHERE attribute = $1 RETURNING *)
        INSERT INTO %s (item_id, event_id, valid_from, authority, attribute, value, file_id, line)
        SELECT item_id, event_id, valid_from, authority, attribute, (to_json(value) #>> '{}')::%s, file_id, line FROM moved
    $sql$;
BEGIN
    SELECT * INTO before FROM meta.attribute_type WHERE name = attribute_name;
    INSERT INTO meta.attribute_type AS a (name, data_type, time_varying, identifying, minimum, maximum, description)
    VALUES (attribute_name, coalesce(new_type, before.data_type, 'text'), coalesce(varies, false), coalesce(identifies, false),
            lowest, highest, coalesce(meaning, ''))
    ON CONFLICT (name) DO UPDATE
    SET data_type = coalesce(new_type, a.data_type), time_varying = coalesce(varies, a.time_varying),
        identifying = coalesce(identifies, a.identifying), description = coalesce(meaning, a.description),
        minimum = CASE WHEN excluded.data_type IN ('integer', 'number') THEN coalesce(lowest, a.minimum) END,
        maximum = CASE WHEN excluded.data_type IN ('integer', 'number') THEN coalesce(highest, a.maximum) END;
    SELECT * INTO after FROM meta.attribute_type WHERE name = attribute_name;
    IF before.name IS NULL OR (before.data_type, before.identifying, before.time_varying)
                              = (after.data_type, after.identifying, after.time_varying) THEN
        RETURN;
    ELSIF attribute_name IN ('name', 'sex', 'spells_only') THEN
        PERFORM core.refuse('fixed_attribute', format('the standard views depend on how %s is kept', attribute_name));
    END IF;

    SELECT * INTO misfit FROM core.value v
    WHERE v.attribute = attribute_name AND NOT core.is_of_type(v.value, after.data_type) LIMIT 1;
    IF FOUND THEN
        PERFORM core.refuse('bad_value', format('%s: %s "%s" is not of type %s',
                                                coalesce(core.label(misfit.item_id), 'an event'), attribute_name,
                                                misfit.value, after.data_type));
    END IF;
    IF meta.value_table(before.data_type, before.identifying) <> meta.value_table(after.data_type, after.identifying) THEN
        EXECUTE format(move, meta.value_table(before.data_type, before.identifying),
                       meta.value_table(after.data_type, after.identifying),
                       CASE WHEN after.identifying THEN 'text' ELSE meta.sql_type(after.data_type) END)
        USING attribute_name;
    END IF;
    IF before.identifying <> after.identifying THEN
        EXECUTE format(move, CASE WHEN before.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END,
                       CASE WHEN after.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END, 'text')
        USING attribute_name;
        PERFORM core.vault_history(attribute_name);
    END IF;
END $$;

CREATE FUNCTION meta.rows_changed() RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    total bigint;
BEGIN
    EXECUTE (SELECT 'SELECT ' || string_agg(format(
                 'greatest((SELECT count(*) FROM %s WHERE change_id = $1), (SELECT count(*) FROM %s WHERE replaced_in = $1))',
                 oid::regclass, core.history_of(oid)), ' + ')
             FROM pg_class WHERE relnamespace = 'meta'::regnamespace AND relkind = 'r' AND relname <> 'migration')
    INTO total USING core.current_change();
    RETURN total;
END $$;
COMMENT ON FUNCTION meta.rows_changed IS 'How many rows of metadata this transaction has added, changed or deleted.';
