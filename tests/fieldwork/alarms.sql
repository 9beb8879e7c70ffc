SELECT 'quarantine', rule::text, CASE item_type WHEN 'union' THEN 'u' ELSE '' END || source_id FROM quarantine
UNION
SELECT 'warning', rule, array_to_string(source_ids, ' ') FROM findings() WHERE rule <> 'quarantined'
UNION
SELECT 'table', 'not_seen', source_id FROM quality.not_seen
UNION
SELECT 'table', 'births_without_delivery', source_id FROM quality.births_without_delivery
ORDER BY 1, 2, 3
