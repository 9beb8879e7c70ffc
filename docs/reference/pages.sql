-- The reference pages, as a psql script for write.sh.
\pset format unaligned
\pset tuples_only on
\set notice '<!-- Written by `make reference`. Change the source, not this page. -->'
\set commands `cat commands.txt`

CREATE FUNCTION pg_temp.code(words text) RETURNS text RETURN '`' || words || '`';

-- A query as a table, under a heading and some words. Its columns' names are the header.
CREATE FUNCTION pg_temp.section(heading text, words text, query text) RETURNS text LANGUAGE plpgsql AS $$
DECLARE
    found record;
    header text;
    lines text := '';
BEGIN
    FOR found IN EXECUTE query LOOP
        SELECT string_agg(key, ' | ') || E' |\n|' || string_agg('---|', ''),
               lines || E'\n| ' || string_agg(replace(coalesce(value, ''), '|', '\|'), ' | ') || ' |'
        INTO header, lines FROM json_each_text(to_json(found));
    END LOOP;
    RETURN format(E'\n## %s\n\n%s| %s%s', heading, words || E'\n\n', header, lines);
END $$;

CREATE TEMP VIEW views AS
SELECT relnamespace::regnamespace::text AS schema, relname::text COLLATE "C" AS name, obj_description(c.oid) AS description,
       (SELECT string_agg(attname, ', ' ORDER BY attnum) FROM pg_attribute WHERE attrelid = c.oid AND attnum > 0) AS columns
FROM pg_class c WHERE relkind = 'v';

CREATE TEMP TABLE person_names (kind text, name text, description text, definition text, place serial);
CREATE TEMP TABLE union_names (LIKE person_names INCLUDING DEFAULTS);
\copy person_names (kind, name, description, definition) FROM person.csv CSV HEADER
\copy union_names (kind, name, description, definition) FROM union.csv CSV HEADER

\o commands.md
SELECT concat_ws(E'\n\n', '# Commands', :'notice', '`spehr help COMMAND` and `man spehr` give the options, with examples.', :'commands');

\o vocabulary.md
SELECT concat_ws(E'\n\n', '# The standard vocabulary', :'notice', 'What a new register defines. [`spehr define`](../define.md) adds to it.');
SELECT pg_temp.section('Items', NULL, $$
    SELECT pg_temp.code(name) AS item, pg_temp.code(view_name) AS view, default_start AS "starts with",
           default_end AS "ends with", description AS meaning
    FROM meta.item_type ORDER BY name $$);
SELECT pg_temp.section('Events', 'An experience in bold is required.', $$
    SELECT pg_temp.code(name) AS event, description AS meaning,
           (SELECT string_agg(format('%1$s%2$s%1$s', CASE WHEN minimum > 0 THEN '**' END, experience_type), ', '
                              ORDER BY minimum = 0, experience_type)
            FROM meta.event_role WHERE event_type = name) AS experiences
    FROM meta.event_type ORDER BY name $$);
SELECT pg_temp.section('Experiences', NULL, $$
    SELECT pg_temp.code(name) AS experience, item_type AS of, party_to AS "party to", description AS meaning
    FROM meta.experience_type ORDER BY item_type, name $$);
SELECT pg_temp.section('Attributes', NULL, $$
    SELECT pg_temp.code(name) AS attribute,
           concat_ws(', ', data_type, CASE WHEN time_varying THEN 'time-varying' END,
                     CASE WHEN identifying THEN 'identifying' END) AS type,
           concat_ws(' Codes: ', description, (SELECT string_agg(code, ', ' ORDER BY code COLLATE "C") || '.'
                                               FROM meta.attribute_code WHERE attribute = name)) AS meaning
    FROM meta.attribute_type ORDER BY name $$);

\o rules.md
SELECT concat_ws(E'\n\n', '# The standard rules', :'notice', 'Those that are rows or views. [Rules and checks](../rules.md) explains them, and those that are built in.');
SELECT pg_temp.section('Refusals', NULL, $$
    SELECT pg_temp.code(name) AS rule, description AS meaning
    FROM (SELECT name, description FROM meta.exclusion UNION ALL SELECT name, description FROM meta.incompatibility) r
    ORDER BY name $$);
SELECT pg_temp.section('Sequences', NULL, $$
    SELECT pg_temp.code(sequence) AS sequence, coalesce(previous::text, '(nothing)') AS after,
           string_agg(next, ', ' ORDER BY next) AS "may come"
    FROM meta.transition GROUP BY sequence, previous ORDER BY transition.sequence, previous NULLS FIRST $$);
SELECT pg_temp.section('Warnings', NULL, $$
    SELECT pg_temp.code(name) AS warning, description AS "given when" FROM views WHERE schema = 'checks' ORDER BY name $$);
SELECT pg_temp.section('Settings', NULL, $$
    SELECT pg_temp.code(name) AS setting, value AS "default", description AS meaning FROM meta.setting ORDER BY name $$);

\o views.md
SELECT concat_ws(E'\n\n', '# Views and functions', :'notice', 'Those on the default search path. [SQL](../sql.md) says how to write through them.');
SELECT pg_temp.section('Views', 'Each attribute that a site adds is a further column.', $$
    SELECT pg_temp.code(name) AS view, description AS meaning, columns FROM views WHERE schema = 'public' ORDER BY name $$);
SELECT pg_temp.section('Functions', NULL, $$
    SELECT pg_temp.code(format('%s(%s)', proname, array_to_string(proargnames[:pronargs], ', '))) AS function,
           obj_description(oid) AS gives
    FROM pg_proc WHERE pronamespace = 'public'::regnamespace ORDER BY proname, obj_description(oid) COLLATE "C" $$);

\o columns.md
SELECT concat_ws(E'\n\n', '# The columns of extracts', :'notice', 'The names that [expressions](../extracts.md#columns) can use. `spehr extract columns --unit TYPE` adds the events, and a site''s own names.');
SELECT pg_temp.section(heading, NULL, format($$
    SELECT pg_temp.code(name) AS %2$I, description AS meaning, pg_temp.code(nullif(definition, name)) AS definition
    FROM %1$I WHERE kind = %2$L ORDER BY place $$, names, kind))
FROM (VALUES ('Columns of people', 'person_names', 'column'), ('Relations of people', 'person_names', 'relation'),
             ('Columns of unions', 'union_names', 'column'), ('Relations of unions', 'union_names', 'relation'),
             ('Functions', 'person_names', 'function')) AS parts (heading, names, kind);
