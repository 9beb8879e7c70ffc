-- name: events
-- $1 is a source, or null for all. The file has only whole days, so an uncertain date keeps its own spelling.
WITH person AS (
    SELECT p.id, p.source_id, p.sex, p.birth_text, p.mother_id, p.last_seen_date,
           -- Ids of different sources, and people without one, must stay apart.
           CASE WHEN p.source_id IS NULL THEN '#' || p.id
                WHEN min(p.source) OVER () = max(p.source) OVER () THEN p.source_id
                ELSE p.source || ':' || p.source_id END AS code
    FROM core.person_row p
    WHERE $1::text IS NULL OR p.source = $1
), stay AS (
    SELECT x.item_id AS person_id, r.start_event_id, r.end_event_id, r.start_date, r.end_date, place.item_id AS place_id,
           row_number() OVER (PARTITION BY x.item_id ORDER BY r.start_date, r.end_date, r.item_id) AS turn
    FROM core.episode r
    JOIN core.experience x ON x.event_id = r.start_event_id AND x.type = 'resides'
    LEFT JOIN core.experience place ON place.event_id = r.start_event_id AND place.type = 'houses'
    WHERE r.type = 'residency'
), step AS (
    -- `turn` orders the events of one day: stay n opens at 4n, holds its events at 4n + 1 and closes at 4n + 2.
    SELECT person_id, start_event_id AS event_id, 4 * turn AS turn, place_id,
           coalesce(start_date = lag(end_date) OVER (PARTITION BY person_id ORDER BY stay.turn), false) AS joined, turn = 1 AS first
    FROM stay
    UNION ALL
    SELECT person_id, end_event_id, 4 * turn + 2, place_id,
           coalesce(end_date = lead(start_date) OVER (PARTITION BY person_id ORDER BY stay.turn), false), false
    FROM stay
    UNION ALL
    (SELECT DISTINCT ON (x.event_id) x.item_id, x.event_id,
            CASE e.type WHEN 'death' THEN 2000000000 WHEN 'censoring' THEN 2000000001 ELSE 4 * s.turn + 1 END,
            s.place_id, false, false
     FROM core.experience x
     JOIN core.dated_event e ON e.id = x.event_id
     JOIN stay s ON s.person_id = x.item_id AND s.start_date <= e.date
     WHERE (x.type IN ('is_seen', 'is_pregnant') AND e.type <> 'pregnancy_observation' AND e.type <> 'pregnancy_loss'
            AND (e.date <= s.end_date OR s.end_event_id IS NULL))
        OR x.type = 'is_censored'
        OR (x.type = 'ends_life' AND NOT EXISTS (SELECT FROM stay c WHERE c.person_id = x.item_id AND c.end_event_id = e.id))
     ORDER BY x.event_id, s.turn DESC)
), coded AS (
    SELECT s.person_id, s.event_id, s.turn, e.date, core.interval_text(given.earliest, given.latest) AS date_text,
           coalesce(elsewhere.item_id, s.place_id) AS place_id,
           CASE e.type WHEN 'enumeration' THEN 'ENU' WHEN 'birth' THEN 'BTH' WHEN 'in_migration' THEN 'IMG'
                       WHEN 'entry' THEN 'ENT' WHEN 'out_migration' THEN 'OMG' WHEN 'exit' THEN 'EXT'
                       WHEN 'death' THEN 'DTH' WHEN 'delivery' THEN 'DLV' WHEN 'sighting' THEN 'OBS'
                       WHEN 'last_sighting' THEN 'OBL' WHEN 'censoring' THEN 'OBE'
                       WHEN 'observation_start' THEN CASE WHEN s.first THEN 'ENU' WHEN s.joined THEN 'ENT' ELSE 'IMG' END
                       WHEN 'observation_end' THEN CASE WHEN s.joined THEN 'EXT' ELSE 'OMG' END END AS code
    FROM step s
    JOIN core.dated_event e ON e.id = s.event_id
    JOIN core.event given ON given.id = e.id
    LEFT JOIN core.experience elsewhere ON elsewhere.event_id = e.id AND elsewhere.type = 'locates'
    WHERE e.date IS NOT NULL
), closed AS (
    -- Every history ends with OBE. One that has none there gets it on the last day that is known of.
    SELECT * FROM coded
    UNION ALL
    SELECT last.person_id, NULL, 2000000002, closing.date, core.day_text(closing.date, 'YYYY-MM-DD'), last.place_id, 'OBE'
    FROM (SELECT DISTINCT ON (person_id) * FROM coded ORDER BY person_id, date DESC, turn DESC) last
    JOIN person p ON p.id = last.person_id,
    LATERAL (SELECT CASE WHEN last.code IN ('OMG', 'EXT', 'DTH') THEN last.date
                         ELSE greatest(last.date, p.last_seen_date) END) AS closing (date)
    WHERE last.code <> 'OBE'
)
SELECT row_number() OVER (ORDER BY p.id, c.date, c.turn, c.code) AS "RecNr",
       country.value AS "CountryId", centre.value AS "CentreId",
       CASE WHEN starts_with(p.code, centre.value || '/') THEN substr(p.code, length(centre.value) + 2) ELSE p.code END AS "IndividualId",
       CASE p.sex WHEN 'male' THEN 1 WHEN 'female' THEN 2 ELSE 9 END AS "Sex",
       nullif(core.interval_text(born.earliest, born.latest), 'unknown') AS "DoB",
       count(*) OVER (PARTITION BY p.id) AS "EventCount",
       row_number() OVER (PARTITION BY p.id ORDER BY c.date, c.turn, c.code) AS "EventNr",
       c.code AS "EventCode", c.date_text AS "EventDate", observed.value AS "ObservationDate",
       CASE WHEN starts_with(place.source_id, centre.value || '/') THEN substr(place.source_id, length(centre.value) + 2)
            ELSE coalesce(place.source_id, '#' || c.place_id) END AS "LocationId",
       CASE WHEN starts_with(mother.code, centre.value || '/') THEN substr(mother.code, length(centre.value) + 2)
            ELSE mother.code END AS "MotherId",
       delivery.value AS "DeliveryId"
FROM closed c
JOIN person p ON p.id = c.person_id
JOIN core.episode life ON life.item_id = p.id
LEFT JOIN core.event born ON born.id = life.start_event_id
LEFT JOIN person mother ON mother.id = CASE WHEN c.code = 'DLV' THEN p.id WHEN c.turn = 4 THEN p.mother_id END
    AND EXISTS (SELECT FROM stay WHERE stay.person_id = mother.id)
LEFT JOIN core.visible_source_id place ON place.item_id = c.place_id
LEFT JOIN core.text_value country ON country.item_id = p.id AND country.attribute = 'country'
LEFT JOIN core.text_value centre ON centre.item_id = p.id AND centre.attribute = 'centre'
LEFT JOIN core.date_value observed ON observed.event_id = c.event_id AND observed.attribute = 'observation_date'
LEFT JOIN public.attributes delivery ON delivery.event_id = c.event_id AND delivery.attribute = 'delivery_id'
ORDER BY 1;

-- name: left_out
SELECT count(*) FROM core.person_row p
WHERE ($1::text IS NULL OR p.source = $1)
  AND NOT EXISTS (SELECT FROM core.experience x WHERE x.item_id = p.id AND x.type = 'resides');
