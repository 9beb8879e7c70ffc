-- Warnings of what goes wrong in surveillance rounds. See 40_checks.sql.

CREATE VIEW checks.migrant_born_to_resident AS
WITH stay AS (
    SELECT x.item_id AS person_id, s.type, s.earliest, s.latest, s.date_text, s.file_id, s.line,
           coalesce(e.earliest, seen.date) AS lasts_until,
           row_number() OVER (PARTITION BY x.item_id ORDER BY r.start_date, r.item_id) AS number
    FROM core.episode r
    JOIN core.experience x ON x.event_id = r.start_event_id AND x.type = 'resides'
    JOIN core.last_seen seen ON seen.person_id = x.item_id
    JOIN core.dated_event s ON s.id = r.start_event_id
    LEFT JOIN core.dated_event e ON e.id = r.end_event_id
    WHERE r.type = 'residency'
)
SELECT ARRAY[k.child_id, k.parent_id] AS item_ids,
       format('%s first arrives by in-migration, %s, though the mother, %s, was resident at the birth, %s',
              core.label(k.child_id), arrival.date_text, core.label(k.parent_id), b.date_text) AS message,
       arrival.file_id, arrival.line
FROM stay arrival
JOIN core.parenthood k ON k.child_id = arrival.person_id AND k.role = 'mother'
JOIN core.dated_event b ON b.id = k.event_id
JOIN stay mother ON mother.person_id = k.parent_id AND mother.latest <= b.earliest AND b.latest < mother.lasts_until
WHERE arrival.number = 1 AND arrival.type = 'in_migration';
COMMENT ON VIEW checks.migrant_born_to_resident IS
    'Someone first arrives by in-migration, though their mother was resident at their birth: a missed birth, or a duplicate.';
