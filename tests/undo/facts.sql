-- Every fact as text with its source line, and what is derived from the facts, but no change numbers.
-- It finds the tables by their change_id column, and so does not rely on the code under test.
CREATE FUNCTION public.all_facts() RETURNS SETOF text
LANGUAGE plpgsql AS $$
DECLARE
    relation regclass;
BEGIN
    FOR relation IN SELECT c.oid FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid AND a.attname = 'change_id'
                    WHERE c.relkind = 'r' AND c.relnamespace::regnamespace::text IN ('meta', 'core', 'vault')
                      AND c.relname NOT LIKE '%\_history' AND c.relname NOT IN ('writer', 'undone') LOOP
        RETURN QUERY EXECUTE format('SELECT %1$L || (to_jsonb(r) - ''change_id'')::text FROM %1$s r', relation);
    END LOOP;
END $$;

CREATE FUNCTION public.fingerprint() RETURNS text
LANGUAGE sql AS $$
    SELECT md5(string_agg(fact, ' ' ORDER BY fact)) FROM public.all_facts() AS fact
$$;
