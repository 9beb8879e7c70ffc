-- name: identity
-- The same for every address by which one database can be reached.
SELECT extract(epoch FROM pg_postmaster_start_time()) || ' ' || current_database();

-- name: definitions
-- What a register means by each name, in words that are equal only if the meanings are, and whether facts
-- rest on it. Descriptions are left out, as a load words them after its file.
SELECT 'item type', name::text, format('starts with %s, ends with %s', default_start, default_end), true
FROM meta.item_type
UNION ALL
SELECT 'event type', name, 'defined', true FROM meta.event_type
UNION ALL
SELECT 'experience type', name,
       concat_ws(', ', 'of ' || item_type, nullif(effect, 'none') || ' it', 'as ' || role, 'party to ' || party_to,
                 CASE WHEN after_start THEN 'after its start' END, CASE WHEN before_end THEN 'before its end' END,
                 CASE WHEN required THEN 'required' END, CASE WHEN contains THEN 'contains the episode' END,
                 CASE WHEN holds THEN 'holds the episode' END), true
FROM meta.experience_type
UNION ALL
SELECT 'role', event_type || '.' || experience_type, format('from %s to %s', minimum, coalesce(maximum::text, 'any number')), true
FROM meta.event_role
UNION ALL
SELECT 'attribute', a.name,
       concat_ws(', ', a.data_type, CASE WHEN a.time_varying THEN 'time-varying' END,
                 'at least ' || trim_scale(a.minimum), 'at most ' || trim_scale(a.maximum),
                 (SELECT string_agg(format('%s = "%s"', code, label), ', ' ORDER BY code COLLATE "C")
                  FROM meta.attribute_code WHERE attribute = a.name)), true
FROM meta.attribute_type a
UNION ALL
SELECT 'rule', name, concat_ws(' with the same ', 'no overlap for a ' || party, same_party), true FROM meta.exclusion
UNION ALL
SELECT 'rule', name, format('no %s where %s = %s', experience_type, attribute, code), true FROM meta.incompatibility
UNION ALL
SELECT 'rule', s.name,
       concat_ws(', ', 'a sequence of ' || s.item_type, CASE WHEN s.enforced THEN 'enforced' END,
                 (SELECT string_agg(concat_ws(' after ', next, previous) || CASE WHEN previous IS NULL THEN ' first' ELSE '' END,
                                    ', ' ORDER BY previous, next)
                  FROM meta.transition WHERE sequence = s.name)), true
FROM meta.sequence s
UNION ALL
-- The other settings are the limits of warnings.
SELECT 'setting', name, trim_scale(value)::text, name = 'about_years' FROM meta.setting
UNION ALL
SELECT 'saved extract', name, replace(rtrim(definition, E'\n'), E'\n', '; '), false FROM meta.saved_extract
ORDER BY 1, 2;
