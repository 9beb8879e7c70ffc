# shellcheck shell=sh
# Compares registers by source id, for the scenarios that export and load again. Follows tests/lib.sh.

# facts KIND...: prints the register's facts of those kinds, one to a line, in order.
facts() {
    sql_value "
        WITH id AS MATERIALIZED (SELECT id, type, coalesce(source_id, '') AS code FROM items),
        event AS MATERIALIZED (SELECT id, type, concat(earliest, '..', latest) AS days FROM core.event),
        fact (kind, text) AS (
            SELECT 'people', (source_id, name, sex, birth_earliest, birth_latest, death_earliest, death_latest, death_text IS NULL)::text FROM people
            UNION ALL SELECT 'unions', (source_id, start_earliest, start_latest, end_earliest, end_latest, end_type)::text FROM unions
            UNION ALL SELECT k.kind, (p.code, u.code, l.type, k.rank)::text
                      FROM links l JOIN id p ON p.id = l.person_id JOIN id u ON u.id = l.union_id,
                      LATERAL (VALUES ('links', NULL), ('ranks', l.rank)) AS k (kind, rank) WHERE k.kind = 'links' OR k.rank > 0
            UNION ALL SELECT 'parents', (c.code, p.code, role)::text FROM parents JOIN id c ON c.id = child_id JOIN id p ON p.id = parent_id
            UNION ALL SELECT 'named', (c.code, p.code, role)::text
                      FROM core.parenthood JOIN id c ON c.id = child_id JOIN id p ON p.id = parent_id WHERE union_id IS NULL
            UNION ALL SELECT 'attributes', (i.code, attribute, value)::text FROM attributes JOIN id i ON i.id = item_id
                      WHERE valid_from IS NULL AND i.type IN ('person', 'union')
            UNION ALL SELECT 'types', (name, data_type, identifying)::text FROM meta.attribute_type
                      WHERE name IN (SELECT attribute FROM attributes JOIN id i ON i.id = item_id AND i.type IN ('person', 'union') WHERE valid_from IS NULL)
            UNION ALL SELECT e.type, (e.days, string_agg(x.type || ' ' || i.code, ', ' ORDER BY x.type, i.code))::text
                      FROM event e JOIN core.experience x ON x.event_id = e.id JOIN id i ON i.id = x.item_id GROUP BY e.id, e.type, e.days
            UNION ALL SELECT 'places', (p.code, replace(h.code, 'place:', ''), start_date, end_date)::text
                      FROM residencies JOIN id p ON p.id = person_id LEFT JOIN id h ON h.id = place_id
            UNION ALL SELECT 'moves', (p.code, start_date, start_event, end_event)::text FROM residencies JOIN id p ON p.id = person_id
            UNION ALL SELECT 'observation', (p.code, start_date, end_date)::text FROM observation JOIN id p ON p.id = person_id)
        SELECT kind || ' ' || replace(text, E'\n', '\n') FROM fact WHERE kind = ANY (string_to_array('$*', ' '))" | LC_ALL=C sort
}

# expect_round_trip KINDS EXPORT_ARGUMENT...: exports the register and loads that into a new one, which must have
# the same facts of those kinds. Ranks that were unknown may be gained if KINDS has "+ranks". Leaves SPEHR_DB as
# it was, and the export in ./exported.
expect_round_trip() {
    trip_kinds=$1
    trip_origin=$SPEHR_DB
    shift
    rm -rf exported
    expect_exit 0 spehr export "$@" -o exported
    facts "$trip_kinds" >facts.before
    case $trip_kinds in *+ranks*) facts ranks >ranks.before ;; esac
    new_register
    expect_exit 0 spehr load exported
    facts "$trip_kinds" >facts.after
    expect test -s facts.before
    expect_equal "$(diff facts.before facts.after | head -n 20)" "" "the same facts"
    case $trip_kinds in *+ranks*) expect_equal "$(facts ranks | LC_ALL=C comm -23 ranks.before -)" '' 'no rank is lost' ;; esac
    SPEHR_DB=$trip_origin
}

# shellcheck disable=SC2034 # for the scenarios
{
    KIN='people unions links parents censoring baptism burial'
    IN_TABLES="$KIN ranks named attributes types places moves observation adoption fostering family_tie sighting pregnancy_loss delivery relation"
    IN_GEDCOM="$KIN +ranks adoption fostering family_tie"
    IN_IDS="$KIN places sighting last_sighting observation"
}
