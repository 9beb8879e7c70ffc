-- What applies to all that comes before.

DO $$
BEGIN
    EXECUTE (SELECT string_agg(format('ALTER VIEW %s SET (security_invoker)', oid::regclass), ';')
             FROM pg_catalog.pg_class
             WHERE relkind = 'v' AND relname NOT LIKE 'visible\_%'
               AND relnamespace::regnamespace::text IN ('public', 'meta', 'core', 'checks', 'quality')
               AND relowner = current_user::regrole AND NOT EXISTS (
                   SELECT FROM pg_catalog.pg_depend WHERE objid = oid AND deptype = 'e'));
END $$;

CALL meta.withhold_statistics();
CALL meta.build_past();
CALL meta.close_functions();
