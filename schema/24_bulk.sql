-- The bulk path. Building an index or checking a foreign key once is several times faster than row by row, so
-- a load that is large for its register sets them aside. core.review puts them back and checks everything, and
-- no transaction commits before that.

CREATE UNLOGGED TABLE core.suspended (
    relation   regclass NOT NULL,
    turn       integer NOT NULL,
    definition text NOT NULL
);
CALL meta.describe('core.suspended', 'What the open transaction has set aside for a bulk load. Empty at every commit.',
    'relation', 'The table that needs it.',
    'turn', 'The order in which to restore it.',
    'definition', 'The statement that restores it.');

CREATE VIEW core.fact_table AS
SELECT oid::regclass AS relation, relowner AS owner
FROM pg_catalog.pg_class
WHERE relkind = 'r' AND relnamespace::regnamespace::text IN ('core', 'vault')
  AND relname IN ('item', 'event', 'experience', 'integer_value', 'number_value', 'text_value', 'date_value',
                  'boolean_value', 'identifying_value', 'source_id');
COMMENT ON VIEW core.fact_table IS 'The tables that a load fills in quantity.';

-- False, with nothing done, for one who does not own the tables, while anyone else is using them, or if a user's own
-- table stands in the way.
CREATE FUNCTION core.suspend_indexes() RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    facts constant regclass[] := ARRAY(SELECT relation FROM core.fact_table);
    is_new boolean;
    tables regclass[];
    part record;
BEGIN
    IF EXISTS (SELECT FROM core.fact_table WHERE NOT pg_has_role(owner, 'USAGE')) THEN
        RETURN false;
    END IF;
    is_new := core.next_id('core.item') = 1 AND core.next_id('core.event') = 1;
    -- Derived tables that have rows cannot be refreshed without their indexes.
    tables := facts || CASE WHEN is_new THEN '{core.episode, core.parenthood, core.last_seen}'::regclass[] END;
    -- Dropping a foreign key locks the table that it refers to as well.
    EXECUTE format('LOCK %s NOWAIT', (
        SELECT string_agg(DISTINCT locked::regclass::text, ', ')
        FROM pg_constraint, unnest(ARRAY[conrelid, confrelid]) AS locked
        WHERE (conrelid = ANY (tables) OR confrelid = ANY (tables)) AND locked <> 0));
    FOR part IN
        SELECT indrelid::regclass AS relation, 1 AS turn, format('DROP INDEX %s', indexrelid::regclass) AS removal,
               pg_get_indexdef(indexrelid) AS definition
        FROM pg_index WHERE indrelid = ANY (tables) AND NOT indisprimary
        UNION ALL
        SELECT CASE WHEN conrelid = ANY (tables) THEN conrelid ELSE confrelid END, CASE contype WHEN 'p' THEN 1 ELSE 3 END,
               format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
               format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
        FROM pg_constraint c
        WHERE (contype = 'f' AND (conrelid = ANY (facts) OR confrelid = ANY (facts)))
           OR (contype = 'p' AND conrelid = ANY (tables)  -- unless a user's view groups by it
               AND NOT EXISTS (SELECT FROM pg_depend WHERE refobjid = c.oid AND classid = 'pg_rewrite'::regclass))
        UNION ALL
        SELECT tgrelid, 4, format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
               format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
        FROM pg_trigger WHERE tgrelid = ANY (tables) AND (tgname LIKE '%\_inserted' OR tgname = 'a_no_truncate')
        ORDER BY turn DESC
    LOOP
        EXECUTE part.removal;
        INSERT INTO core.suspended VALUES (part.relation, part.turn, part.definition);
    END LOOP;
    -- This sheds the dead rows of a failed load, and lets a server that has no standby skip its log.
    IF is_new THEN
        EXECUTE format('TRUNCATE %s', array_to_string(tables, ', '));
    END IF;
    INSERT INTO core.pending (everything) VALUES (true);
    RETURN true;
EXCEPTION WHEN lock_not_available OR insufficient_privilege OR dependent_objects_still_exist THEN
    RETURN false;
END $$;

-- Statistics come before the foreign keys, which are checked by a join.
CREATE FUNCTION core.resume_indexes(tables regclass[]) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    command text;
BEGIN
    IF NOT EXISTS (SELECT FROM core.suspended) THEN
        RETURN;
    END IF;
    FOR command IN SELECT definition
                   FROM (TABLE core.suspended
                         UNION SELECT relation, 2, 'ANALYZE ' || relation FROM core.suspended JOIN core.fact_table USING (relation)) steps
                   WHERE relation = ANY (tables)
                   ORDER BY turn, relation, definition LOOP
        EXECUTE command;
    END LOOP;
    DELETE FROM core.suspended WHERE relation = ANY (tables);
END $$;
