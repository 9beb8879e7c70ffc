-- A row's state is that of `enum row_state`: 1 new, 2 changed, 3 removed.

-- name: create
CREATE TEMPORARY TABLE staged_item (
    id integer, state integer, file_id integer, line integer, type text COLLATE "C",
    source text COLLATE "C", source_id text COLLATE "C"
) ON COMMIT DROP;
CREATE TEMPORARY TABLE staged_event (
    id integer, state integer, file_id integer, line integer, earliest date, latest date, authority core.authority,
    is_rival boolean, type text COLLATE "C", date_text text
) ON COMMIT DROP;
CREATE TEMPORARY TABLE staged_experience (
    event_id integer, item_id integer, state integer, file_id integer, line integer, rank integer, type text COLLATE "C"
) ON COMMIT DROP;
CREATE TEMPORARY TABLE staged_value (
    item_id integer, event_id integer, state integer, file_id integer, line integer, valid_from date,
    authority core.authority, is_rival boolean, attribute text COLLATE "C", value text
) ON COMMIT DROP;

-- name: revise
ANALYZE staged_event (id, state, is_rival), staged_experience;

DELETE FROM core.experience x USING staged_experience s
WHERE s.state = 3 AND (x.event_id, x.type, x.item_id) = (s.event_id, s.type, s.item_id);

DELETE FROM core.rival_date r USING staged_event s
WHERE s.state = 3 AND s.is_rival AND (r.event_id, r.earliest, r.latest) = (s.id, s.earliest, s.latest);

DELETE FROM core.event e USING staged_event s WHERE s.state = 3 AND NOT s.is_rival AND e.id = s.id;

DELETE FROM core.item WHERE id = ANY (ARRAY(SELECT id FROM staged_item WHERE state = 3));

UPDATE core.event e
SET (type, earliest, latest, date_text, authority, file_id, line)
  = (s.type, s.earliest, s.latest, s.date_text, s.authority, s.file_id, s.line)
FROM staged_event s WHERE s.state = 2 AND e.id = s.id;

UPDATE core.experience x SET (rank, file_id, line) = (s.rank, s.file_id, s.line)
FROM staged_experience s WHERE s.state = 2 AND (x.event_id, x.type, x.item_id) = (s.event_id, s.type, s.item_id);

-- name: add
INSERT INTO core.item (id, type, file_id, line, change_id)
SELECT id, type, file_id, line, (SELECT core.current_change()) FROM staged_item WHERE state = 1;

INSERT INTO vault.source_id (item_id, item_type, source, source_id, change_id)
SELECT id, type, source, source_id, (SELECT core.current_change()) FROM staged_item WHERE source_id IS NOT NULL;

INSERT INTO core.event (id, type, earliest, latest, date_text, authority, file_id, line, change_id)
SELECT id, type, earliest, latest, date_text, authority, file_id, line, (SELECT core.current_change())
FROM staged_event WHERE state = 1 AND NOT is_rival;

INSERT INTO core.rival_date (event_id, earliest, latest, date_text, file_id, line, change_id)
SELECT id, earliest, latest, date_text, file_id, line, (SELECT core.current_change()) FROM staged_event
WHERE state = 1 AND is_rival;

INSERT INTO core.experience (event_id, item_id, type, rank, file_id, line, change_id)
SELECT event_id, item_id, type, rank, file_id, line, (SELECT core.current_change())
FROM staged_experience WHERE state = 1;

-- name: values
-- One statement for each table that has something to receive.
SELECT format(CASE WHEN state = 1 THEN $sql$
    INSERT INTO %1$s (item_id, event_id, attribute, valid_from, value, authority, file_id, line, change_id)
    SELECT item_id, event_id, attribute, valid_from, value::%2$s, authority, file_id, line, (SELECT core.current_change())
    FROM staged_value WHERE state = 1 AND is_rival = %3$L AND attribute = ANY (%4$L)
$sql$ WHEN state = 3 THEN $sql$
    DELETE FROM %1$s v USING staged_value s
    WHERE s.state = 3 AND s.is_rival = %3$L AND (v.item_id = s.item_id OR v.event_id = s.event_id)
      AND (v.attribute, v.valid_from, v.file_id, v.line) = (s.attribute, s.valid_from, s.file_id, s.line)
$sql$ ELSE $sql$
    ANALYZE staged_value (item_id, event_id, state, attribute);
    UPDATE %1$s v SET (value, authority, file_id, line) = (s.value::%2$s, s.authority, s.file_id, s.line)
    FROM staged_value s
    WHERE s.state = 2 AND (v.item_id, v.attribute, v.valid_from) = (s.item_id, s.attribute, s.valid_from);
    UPDATE %1$s v SET (value, authority, file_id, line) = (s.value::%2$s, s.authority, s.file_id, s.line)
    FROM staged_value s
    WHERE s.state = 2 AND (v.event_id, v.attribute) = (s.event_id, s.attribute)
$sql$ END, storage, type, is_rival, array_agg(attribute))
FROM (SELECT DISTINCT state, is_rival, attribute FROM staged_value) s
JOIN meta.attribute_type a ON a.name = s.attribute,
LATERAL (SELECT CASE WHEN NOT is_rival THEN meta.value_table(a.data_type, a.identifying)
                     WHEN a.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END AS storage,
                CASE WHEN is_rival OR a.identifying THEN 'text' ELSE meta.sql_type(a.data_type) END AS type) target
GROUP BY state, storage, type, is_rival
ORDER BY storage, state DESC;
