-- Warnings of what goes wrong in surveillance rounds. See 40_checks.sql.

CREATE VIEW checks.migrant_born_to_resident AS
SELECT ARRAY[child.id, k.parent_id] AS item_ids,
       format('%s first arrives by in-migration, %s, though the mother, %s, was resident at the birth, %s',
              core.label(child.id), arrival.start_text, core.label(k.parent_id), child.start_text) AS message,
       e.file_id, e.line
FROM core.event e
JOIN core.experience x ON x.event_id = e.id AND x.type = 'resides'
JOIN core.span arrival ON arrival.start_event_id = e.id AND arrival.type = 'residency'
JOIN core.span child ON child.id = x.item_id
JOIN core.parenthood k ON k.child_id = child.id AND k.role = 'mother'
JOIN core.experience hers ON hers.item_id = k.parent_id AND hers.type = 'resides'
JOIN core.span stay ON stay.start_event_id = hers.event_id AND stay.type = 'residency'
JOIN core.last_seen seen ON seen.person_id = k.parent_id
WHERE e.type = 'in_migration'
  AND stay.start_max <= child.start_min
  AND child.start_max < CASE WHEN stay.end_event_id IS NULL THEN seen.date ELSE stay.end_min END
  AND NOT EXISTS (SELECT FROM core.experience other JOIN core.event earlier ON earlier.id = other.event_id
                  WHERE other.item_id = child.id AND other.type = 'resides' AND earlier.id <> e.id
                    AND earlier.earliest <= e.latest);
COMMENT ON VIEW checks.migrant_born_to_resident IS
    'Someone first arrives by in-migration, though their mother was resident at their birth: a missed birth, or a duplicate.';
