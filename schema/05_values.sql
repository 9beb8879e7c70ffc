-- Attribute values: one table for each data type, all of one shape.

DO $$
DECLARE
    t record;
BEGIN
    FOR t IN SELECT * FROM (VALUES
        ('core', 'integer_value', 'bigint', true, 'Values of whole-number attributes.'),
        ('core', 'number_value', 'numeric', true, 'Values of numeric attributes.'),
        ('core', 'text_value', 'text', true, 'Values of text and coded attributes.'),
        ('core', 'date_value', 'date', true, 'Values of date attributes.'),
        ('core', 'boolean_value', 'boolean', true, 'Values of yes-or-no attributes.'),
        ('vault', 'identifying_value', 'text', true, 'Values of identifying attributes, of any type, as text.'),
        ('core', 'rival_value', 'text', false, 'Values that some source gives, other than the preferred ones.'),
        ('vault', 'identifying_rival', 'text', false, 'Rival values of identifying attributes.')
    ) AS v (schema, name, type, preferred, description) LOOP
        EXECUTE format($sql$
            CREATE TABLE %1$I.%2$I (
                item_id    integer REFERENCES core.item ON DELETE CASCADE,
                event_id   integer REFERENCES core.event ON DELETE CASCADE,
                valid_from date NOT NULL DEFAULT '-infinity',
                authority  core.authority NOT NULL DEFAULT 'recorded',
                attribute  text COLLATE "C" NOT NULL REFERENCES meta.attribute_type,
                value      %3$s,
                CONSTRAINT item_or_event CHECK ((item_id IS NULL) <> (event_id IS NULL)),
                CONSTRAINT only_items_change CHECK (valid_from = '-infinity' OR item_id IS NOT NULL),
                CONSTRAINT value_given CHECK (value IS NOT NULL OR valid_from > '-infinity')
            );
            CREATE %4$s INDEX %2$s_of_item ON %1$I.%2$I (item_id, attribute, valid_from);
            CREATE %4$s INDEX %2$s_of_event ON %1$I.%2$I (event_id, attribute) WHERE event_id IS NOT NULL
        $sql$, t.schema, t.name, t.type, CASE WHEN t.preferred THEN 'UNIQUE' ELSE '' END);
        CALL meta.describe(format('%I.%I', t.schema, t.name)::regclass, t.description,
            'item_id', 'The item described, or null.',
            'event_id', 'The event described, or null.',
            'valid_from', 'The value holds from this day until the next value; -infinity if from the start.',
            'authority', 'The standing of its source.',
            'attribute', 'Which attribute it is.',
            'value', 'The value; null if it is unknown from that day on.');
        CALL meta.keep_history(format('%I.%I', t.schema, t.name)::regclass, true, 'item_id', 'event_id');
    END LOOP;
END $$;

CREATE FUNCTION meta.value_table(data_type meta.data_type, identifying boolean) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN identifying THEN 'vault.identifying_value'
                WHEN data_type = 'integer' THEN 'core.integer_value'
                WHEN data_type = 'number' THEN 'core.number_value'
                WHEN data_type = 'date' THEN 'core.date_value'
                WHEN data_type = 'boolean' THEN 'core.boolean_value'
                ELSE 'core.text_value' END
$$;

CREATE FUNCTION meta.sql_type(data_type meta.data_type) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE data_type WHEN 'integer' THEN 'bigint' WHEN 'number' THEN 'numeric' WHEN 'date' THEN 'date'
                          WHEN 'boolean' THEN 'boolean' ELSE 'text' END
$$;

CREATE VIEW core.visible_value AS SELECT * FROM vault.identifying_value WHERE (SELECT core.may_identify());
CREATE VIEW core.visible_rival AS SELECT * FROM vault.identifying_rival WHERE (SELECT core.may_identify());

-- to_json writes a date in ISO form whatever DateStyle says.
CREATE VIEW core.value AS
          SELECT item_id, event_id, attribute, valid_from, value::text, authority, change_id, file_id, line,
                 'core.integer_value' AS stored_in FROM core.integer_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value::text, authority, change_id, file_id, line,
                 'core.number_value' FROM core.number_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value, authority, change_id, file_id, line,
                 'core.text_value' FROM core.text_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, to_json(value) #>> '{}', authority, change_id, file_id, line,
                 'core.date_value' FROM core.date_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value::text, authority, change_id, file_id, line,
                 'core.boolean_value' FROM core.boolean_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value, authority, change_id, file_id, line,
                 'vault.identifying_value' FROM core.visible_value;
COMMENT ON VIEW core.value IS 'Every preferred value as text, with the identifying ones for those who may see them.';

CREATE VIEW core.rival AS
          SELECT item_id, event_id, attribute, valid_from, value, change_id, file_id, line FROM core.rival_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value, change_id, file_id, line FROM core.visible_rival;
COMMENT ON VIEW core.rival IS 'Every rival value, with the identifying ones for those who may see them.';
