-- Merging people, and then the unions and other episodes that the merge shows to be recorded twice.
-- These functions read the facts and not the derived tables, which lag until the rules are checked.

-- `record` is the parties that an episode had before the merge. Two with the same were already told apart.
CREATE TYPE core.recorded_episode AS (id integer, record text);

CREATE FUNCTION core.parties(episode integer) RETURNS integer[]
LANGUAGE sql STABLE AS $$
    SELECT ARRAY(SELECT x.item_id
                 FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
                 WHERE x.event_id = (SELECT core.anchor(episode, 'opens'))
                   AND t.party_to = (SELECT type FROM core.item WHERE id = episode)
                 ORDER BY 1)
$$;

-- The episodes that lie within a person's life. A missing end is a null end_id, and reaches to infinity.
CREATE FUNCTION core.episodes_of(person integer)
RETURNS TABLE (id integer, type text, parties integer[], start_id integer, start_min date, start_max date,
               end_id integer, end_type text, end_min date, end_max date)
LANGUAGE sql STABLE AS $$
    SELECT episode.item_id, t.party_to, core.parties(episode.item_id), s.id, s.earliest, s.latest,
           e.id, e.type, coalesce(e.earliest, 'infinity'), coalesce(e.latest, 'infinity')
    FROM core.experience party
    JOIN meta.experience_type t ON t.name = party.type AND t.contains
    JOIN meta.experience_type opening ON opening.item_type = t.party_to AND opening.effect = 'opens'
    JOIN core.experience episode ON episode.event_id = party.event_id AND episode.type = opening.name
    JOIN core.event s ON s.id = party.event_id
    LEFT JOIN LATERAL (SELECT * FROM core.event WHERE id = (SELECT core.anchor(episode.item_id, 'closes'))) e ON true
    WHERE party.item_id = person
$$;

-- Pairs that can be one episode, the likeliest first: unions of one couple unless one ended before the other began,
-- stays at one place that overlap, and anything else that starts or ends together.
CREATE FUNCTION core.twin_episodes(person integer) RETURNS TABLE (one integer, other integer, type text)
LANGUAGE sql STABLE AS $$
    WITH episode AS (SELECT * FROM core.episodes_of(person))
    SELECT a.id, b.id, a.type
    FROM episode a
    JOIN episode b ON b.type = a.type AND b.id > a.id,
    LATERAL (SELECT a.start_id = b.start_id OR (a.end_id = b.end_id AND a.end_type <> 'death')
                    OR ((a.start_min, a.start_max) = (b.start_min, b.start_max) AND isfinite(a.start_min)),
                    a.end_min > b.start_max AND b.end_min > a.start_max) AS they (coincide, overlap)
    WHERE CASE WHEN a.type = 'union'
               THEN a.parties = b.parties AND cardinality(a.parties) = 2
                    AND (they.coincide OR (a.end_max > b.start_min AND b.end_max > a.start_min))
               ELSE (a.parties @> b.parties OR a.parties <@ b.parties)
                    AND (they.coincide OR (they.overlap AND a.type IN ('residency', 'membership'))) END
    ORDER BY abs(core.estimate(a.start_min, a.start_max) - core.estimate(b.start_min, b.start_max)), a.id, b.id
$$;

-- Where only one of two stays has an end, it ends both, unless the person was seen afterwards and lived nowhere else.
-- Then an end with no stated cause is dropped. Any other is a contradiction, and the result is false.
CREATE FUNCTION core.reconcile_ends(person integer, one integer, other integer) RETURNS boolean
LANGUAGE plpgsql AS $$
DECLARE
    ended record;
BEGIN
    WITH stay AS (SELECT * FROM core.episodes_of(person) WHERE type = 'residency')
    SELECT s.id, s.end_type INTO ended
    FROM stay s
    WHERE s.id IN (one, other) AND EXISTS (SELECT FROM stay WHERE id IN (one, other) AND end_id IS NULL)
      AND EXISTS (SELECT FROM core.experience x JOIN core.event e ON e.id = x.event_id
                  WHERE x.item_id = person AND x.type = 'is_seen' AND e.earliest > s.end_max
                    AND NOT EXISTS (SELECT FROM stay WHERE id NOT IN (one, other)
                                                       AND start_max >= s.end_min AND start_min <= e.latest));
    IF ended.end_type = 'observation_end' THEN
        PERFORM core.drop_anchor(ended.id, 'closes');
    END IF;
    RETURN coalesce(ended.end_type = 'observation_end', true);
END $$;

-- A stay may overlap several of the other record's, but a union is paired with only one.
CREATE FUNCTION core.merge_episodes(person integer, before core.recorded_episode[]) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    pair record;
    merged boolean := true;
BEGIN
    WHILE merged LOOP
        merged := false;
        FOR pair IN SELECT * FROM core.twin_episodes(person) LOOP
            CONTINUE WHEN pair.type NOT IN ('residency', 'membership') AND EXISTS (
                SELECT record FROM unnest(before)
                WHERE id = pair.one OR id = ANY (ARRAY(SELECT former_id FROM core.merged WHERE item_id = pair.one))
                INTERSECT
                SELECT record FROM unnest(before)
                WHERE id = pair.other OR id = ANY (ARRAY(SELECT former_id FROM core.merged WHERE item_id = pair.other)));
            CONTINUE WHEN NOT core.reconcile_ends(person, pair.one, pair.other);
            PERFORM core.merge_items(pair.one, pair.other);
            merged := true;
            EXIT;
        END LOOP;
    END LOOP;
END $$;

-- Nobody is born to two unions. They are one if they have the same spouses, or if the one that names fewer has no
-- other child and does not contradict the other. With other children it stays, and only loses this one.
CREATE FUNCTION core.merge_natal_unions(person integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    birth constant integer := core.anchor(person, 'opens');
    unions constant integer[] := ARRAY(SELECT item_id FROM core.experience WHERE event_id = birth AND type = 'bears'
                                       ORDER BY cardinality(core.parties(item_id)) DESC, item_id);
    lesser integer;
    known integer[];
    spouses integer[];
    has_others boolean;
BEGIN
    FOREACH lesser IN ARRAY unions[2:] LOOP
        known := core.parties(unions[1]);
        spouses := core.parties(lesser);
        has_others := EXISTS (SELECT FROM core.experience WHERE item_id = lesser AND type = 'bears' AND event_id <> birth);
        IF (spouses = known AND known <> '{}') OR (NOT has_others AND (spouses <@ known OR (
               cardinality(spouses || known) = 2 AND (SELECT count(DISTINCT value) FROM core.text_value
                                                      WHERE item_id = ANY (spouses || known) AND attribute = 'sex') = 2))) THEN
            PERFORM core.merge_items(unions[1], lesser);
        ELSIF spouses <@ known THEN
            DELETE FROM core.experience WHERE event_id = birth AND type = 'bears' AND item_id = lesser;
        END IF;
    END LOOP;
END $$;

-- Contradictions that the merge itself would hide from the rules, by making a rival of one side. Two records of an
-- infant can be a year or two apart, hence the margin between death and birth.
CREATE FUNCTION core.merge_violations(one integer, other integer) RETURNS SETOF core.violation
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY
    SELECT 'own_spouse', 'link'::core.fault, ARRAY[one, other], ARRAY[a.event_id],
           format('%s and %s are married to each other', core.label(one), core.label(other))
    FROM core.experience a JOIN core.experience b USING (event_id, type)
    WHERE a.item_id = one AND b.item_id = other AND type = 'marries'
    UNION ALL
    SELECT 'sexes_differ', 'value', ARRAY[one, other], '{}',
           format('%s is %s and %s is %s; if one is wrong, correct it first', core.label(one), a.value, core.label(other), b.value)
    FROM core.text_value a JOIN core.text_value b USING (attribute, valid_from)
    WHERE a.item_id = one AND b.item_id = other AND attribute = 'sex' AND a.value <> b.value
    UNION ALL
    SELECT 'death_before_birth', 'date', ARRAY[one, other], '{}',
           format('%s is before %s', core.event_label(death.id, NULL), core.event_label(birth.id, NULL))
    FROM core.experience d JOIN core.event death ON death.id = d.event_id,
         core.experience b JOIN core.event birth ON birth.id = b.event_id
    WHERE d.item_id IN (one, other) AND d.type = 'ends_life' AND b.item_id IN (one, other) AND b.type = 'begins_life'
      AND core.years_apart(death.latest, birth.earliest) > meta.setting('about_years');
END $$;

-- Merges each of `gone` into its counterpart in `kept`, and returns the rules that the result breaks. The rules are
-- checked once, at the end, so a family that was recorded twice can be merged in any order. If any are returned,
-- the caller must roll back.
CREATE FUNCTION core.merge_pairs(kept integer[], gone integer[]) RETURNS SETOF core.violation
LANGUAGE plpgsql SET jit = off AS $$
DECLARE
    before core.recorded_episode[];
    pair record;
    one integer;
    other integer;
    refused boolean := false;
BEGIN
    PERFORM core.current_change();
    SET CONSTRAINTS core.rules DEFERRED;
    before := ARRAY(SELECT DISTINCT ROW(e.id, e.parties::text)::core.recorded_episode
                    FROM unnest(kept || gone) AS person, core.episodes_of(public.current_id(person)) e);
    FOR pair IN SELECT * FROM unnest(kept, gone) AS p (kept_id, gone_id) LOOP
        one := public.current_id(pair.kept_id);
        other := public.current_id(pair.gone_id);
        PERFORM core.require_item(one, 'person'), core.require_item(other, 'person');
        CONTINUE WHEN one = other;
        RETURN QUERY SELECT * FROM core.merge_violations(one, other);
        IF FOUND THEN
            refused := true;
        ELSE
            PERFORM core.merge_items(one, other);
        END IF;
    END LOOP;
    IF refused THEN
        RETURN;
    END IF;
    PERFORM core.merge_natal_unions(public.current_id(person)) FROM unnest(kept) AS person;
    PERFORM core.merge_episodes(public.current_id(person), before) FROM unnest(kept) AS person;
    RETURN QUERY SELECT * FROM core.review();
END $$;

CREATE FUNCTION public.merge_people(kept integer[], gone integer[]) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    broken core.violation;
BEGIN
    SELECT * INTO broken FROM core.merge_pairs(kept, gone) LIMIT 1;
    IF FOUND THEN
        PERFORM core.refuse(broken.rule, broken.message);
    END IF;
END $$;
COMMENT ON FUNCTION public.merge_people(integer[], integer[]) IS 'Merges each person in `gone` into their counterpart in `kept`.';

CREATE FUNCTION public.merge_people(kept integer, gone integer) RETURNS void
LANGUAGE sql AS $$
    SELECT public.merge_people(ARRAY[kept], ARRAY[gone])
$$;
COMMENT ON FUNCTION public.merge_people(integer, integer) IS 'Gives one person all the facts of another, who is then removed.';
