-- A line for each finding in a PL/pgSQL function. A trigger function is checked against each trigger that
-- uses it, with that trigger's table and transition tables.
CREATE SCHEMA lint;
CREATE EXTENSION plpgsql_check SCHEMA lint;

SELECT DISTINCT format('%s%s:%s: %s: %s', p.oid::regprocedure, ' on ' || t.tgrelid::regclass, f.lineno, f.level,
                       concat_ws('; ', f.message, f.detail, f.hint))
FROM pg_proc p
JOIN pg_language l ON l.oid = p.prolang AND l.lanname = 'plpgsql'
LEFT JOIN pg_trigger t ON t.tgfoid = p.oid
CROSS JOIN LATERAL lint.plpgsql_check_function_tb(p.oid, relid => coalesce(t.tgrelid, 0), fatal_errors => false,
                                                  oldtable => t.tgoldtable, newtable => t.tgnewtable) f
WHERE p.pronamespace <> 'lint'::regnamespace
  AND (p.prorettype <> 'trigger'::regtype OR t.oid IS NOT NULL)
  -- What a dynamic query returns is unknown until it runs, so this finding has no cure.
  AND coalesce(f.detail, '') NOT LIKE '%determine result of dynamic SQL%'
ORDER BY 1;
