SELECT plan(6);

CREATE TEMPORARY VIEW own_table AS
SELECT c.oid, n.nspname, c.relname
FROM pg_class c JOIN pg_namespace n ON n.oid = c.relnamespace
WHERE n.nspname IN ('meta', 'core', 'history', 'vault') AND c.relkind = 'r';

SELECT cmp_ok((SELECT count(*) FROM own_table), '>', 40::bigint, 'the tables are found');
SELECT is_empty($$ SELECT relname FROM own_table WHERE coalesce(obj_description(oid, 'pg_class'), '') = '' $$,
                'every table has a comment');
SELECT is_empty($$ SELECT relname, attname FROM own_table JOIN pg_attribute ON attrelid = oid
                   WHERE attnum > 0 AND NOT attisdropped AND coalesce(col_description(oid, attnum), '') = '' $$,
                'every column has a comment');
SELECT is_empty($$ SELECT relname FROM pg_class
                   WHERE relnamespace::regnamespace::text IN ('public', 'checks', 'quality') AND relkind = 'v'
                     AND obj_description(oid, 'pg_class') IS NULL $$,
                'every view that users meet has a comment');
SELECT is_empty($$ SELECT relname FROM own_table
                   WHERE nspname <> 'history' AND relname NOT LIKE '%\_history' AND to_regclass(core.history_of(oid)) IS NULL
                     AND EXISTS (SELECT FROM pg_attribute WHERE attrelid = oid AND attname IN ('item_id', 'event_id', 'name'))
                     AND relname <> 'migration' $$,
                'every table of facts or types keeps its history');
SELECT is_empty($$ SELECT proname FROM pg_proc
                   WHERE prosecdef AND NOT coalesce(array_to_string(proconfig, ' ') LIKE '%search_path=%', false) $$,
                'every SECURITY DEFINER function fixes its search path');

SELECT * FROM finish();
