-- The bulk path. Building an index or checking a foreign key once is several times faster than row by row, so
-- a load that is large for its register sets them aside. core.review puts them back and checks everything, and
-- no transaction commits before that.

CREATE UNLOGGED TABLE core.suspended (
    turn       integer NOT NULL,
    definition text NOT NULL
);
CALL meta.describe('core.suspended', 'What the open transaction has set aside for a bulk load. Empty at every commit.',
    'turn', 'The order in which to restore it.',
    'definition', 'The statement that restores it.');

CREATE VIEW core.fact_table AS
SELECT oid::regclass AS relation, relowner AS owner
FROM pg_catalog.pg_class
WHERE relkind = 'r' AND relnamespace::regnamespace::text IN ('core', 'vault')
  AND relname IN ('item', 'event', 'experience', 'integer_value', 'number_value', 'text_value', 'date_value',
                  'boolean_value', 'identifying_value', 'source_id');
COMMENT ON VIEW core.fact_table IS 'The tables that a load fills in quantity.';

-- False, with nothing done, for one who does not own the tables or while anyone else is using them.
CREATE FUNCTION core.suspend_indexes() RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    part record;
BEGIN
    IF EXISTS (SELECT FROM core.fact_table WHERE NOT pg_has_role(owner, 'USAGE')) THEN
        RETURN false;
    END IF;
    PERFORM core.current_change();
    -- Dropping a foreign key locks the table that it refers to as well.
    EXECUTE format('LOCK %s NOWAIT', (
        SELECT string_agg(DISTINCT locked::regclass::text, ', ')
        FROM pg_constraint, unnest(ARRAY[conrelid, confrelid]) AS locked
        WHERE contype = 'f' AND conrelid IN (SELECT relation FROM core.fact_table)));
    FOR part IN
        SELECT 1 AS turn, format('DROP INDEX %s', indexrelid::regclass) AS removal, pg_get_indexdef(indexrelid) AS definition
        FROM pg_index JOIN core.fact_table ON relation = indrelid WHERE NOT indisprimary
        UNION ALL
        SELECT 3, format('ALTER TABLE %s DROP CONSTRAINT %I', relation, conname),
               format('ALTER TABLE %s ADD CONSTRAINT %I %s', relation, conname, pg_get_constraintdef(oid))
        FROM pg_constraint JOIN core.fact_table ON relation = conrelid WHERE contype = 'f'
        UNION ALL
        SELECT 4, format('ALTER TABLE %s DISABLE TRIGGER %I', relation, tgname),
               format('ALTER TABLE %s ENABLE TRIGGER %I', relation, tgname)
        FROM pg_trigger JOIN core.fact_table ON relation = tgrelid WHERE tgname LIKE '%\_inserted'
    LOOP
        EXECUTE part.removal;
        INSERT INTO core.suspended VALUES (part.turn, part.definition);
    END LOOP;
    INSERT INTO core.pending (everything) VALUES (true);
    RETURN true;
EXCEPTION WHEN lock_not_available THEN
    RETURN false;
END $$;

CREATE FUNCTION core.resume_indexes() RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    command text;
BEGIN
    IF NOT EXISTS (SELECT FROM core.suspended) THEN
        RETURN;
    END IF;
    FOR command IN SELECT definition FROM (TABLE core.suspended
                                           UNION ALL SELECT 2, 'ANALYZE ' || relation FROM core.fact_table) steps
                   ORDER BY turn LOOP
        EXECUTE command;
    END LOOP;
    DELETE FROM core.suspended;
END $$;
