-- Dates as intervals: reading, writing, estimating, and ages.

CREATE FUNCTION core.estimate(earliest date, latest date) RETURNS date
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN isfinite(earliest) AND isfinite(latest) THEN earliest + (latest - earliest) / 2 END
$$;
COMMENT ON FUNCTION core.estimate IS 'The midpoint of an interval; null if it lacks an end.';

CREATE FUNCTION core.vagueness(earliest date, latest date) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN NOT (isfinite(earliest) AND isfinite(latest))
                    THEN 100002 - isfinite(earliest)::integer - isfinite(latest)::integer
                WHEN latest = earliest THEN 0 WHEN latest - earliest < 31 THEN 1 ELSE 2 + (latest - earliest + 183) / 365 END
$$;
COMMENT ON FUNCTION core.vagueness IS 'Orders intervals: a day, a month, so many years, then those with open ends.';

CREATE FUNCTION core.finite(day date) RETURNS date
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN isfinite(day) THEN day END
$$;

CREATE FUNCTION core.day_text(day date, pattern text) RETURNS text
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT to_char(day::timestamp, pattern) || CASE WHEN day < '0001-01-01' THEN ' BC' ELSE '' END
$$;

CREATE FUNCTION core.interval_text(earliest date, latest date) RETURNS text
LANGUAGE plpgsql STABLE PARALLEL SAFE STRICT AS $$
DECLARE
    pattern text := 'YYYY-MM-DD';
    first text;
    last text;
BEGIN
    IF (NOT isfinite(earliest) OR extract(doy FROM earliest) = 1)
       AND (NOT isfinite(latest) OR extract(doy FROM latest + 1) = 1) THEN
        pattern := 'YYYY';
    ELSIF (NOT isfinite(earliest) OR extract(day FROM earliest) = 1)
          AND (NOT isfinite(latest) OR extract(day FROM latest + 1) = 1) THEN
        pattern := 'YYYY-MM';
    END IF;
    first := core.day_text(earliest, pattern);
    last := core.day_text(latest, pattern);
    RETURN CASE WHEN first = last THEN first
                WHEN first IS NULL AND last IS NULL THEN 'unknown'
                ELSE concat(first, '..', last) END;
END $$;
COMMENT ON FUNCTION core.interval_text IS 'The standard spelling: 1950, 1950-03, 1950-03-04, 1848..1852, ..1849, unknown.';

-- One year, month or day; nulls if the text is none of those.
CREATE FUNCTION core.parse_period(given text, OUT earliest date, OUT latest date)
LANGUAGE plpgsql IMMUTABLE PARALLEL SAFE AS $$
DECLARE
    part constant text[] := regexp_match(btrim(given), '^(\d{3,4})(?:-(\d\d?)(?:-(\d\d?))?)?( BC)?$');
BEGIN
    earliest := make_date(part[1]::integer * CASE WHEN part[4] IS NULL THEN 1 ELSE -1 END,
                          coalesce(part[2]::integer, 1), coalesce(part[3]::integer, 1));
    latest := (earliest + CASE WHEN part[2] IS NULL THEN interval '1 year'
                               WHEN part[3] IS NULL THEN interval '1 month' ELSE interval '1 day' END)::date - 1;
EXCEPTION WHEN datetime_field_overflow THEN
    earliest := NULL;
END $$;

CREATE FUNCTION core.parse_date(given text, OUT earliest date, OUT latest date)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    word constant text := upper(btrim(given));
    ends constant text[] := regexp_match(word, '^(.*)\.\.(.*)$');
    qualified constant text[] := regexp_match(word, '^(ABT|ABOUT|BEF|BEFORE|AFT|AFTER)\.? +(.*)$');
    margin constant interval := meta.setting('about_years')::integer * interval '1 year';
BEGIN
    SELECT p.earliest, p.latest INTO earliest, latest FROM core.parse_period(coalesce(qualified[2], word)) p;
    IF word = 'UNKNOWN' OR ends IS NOT NULL THEN
        earliest := CASE WHEN coalesce(ends[1], '') = '' THEN '-infinity' ELSE (core.parse_period(ends[1])).earliest END;
        latest := CASE WHEN coalesce(ends[2], '') = '' THEN 'infinity' ELSE (core.parse_period(ends[2])).latest END;
    ELSIF qualified[1] LIKE 'AB%' THEN
        earliest := (earliest - margin)::date;
        latest := (latest + 1 + margin)::date - 1;
    ELSIF qualified[1] LIKE 'BEF%' THEN
        latest := earliest - 1;
        earliest := '-infinity';
    ELSIF qualified[1] LIKE 'AFT%' THEN
        earliest := latest + 1;
        latest := 'infinity';
    END IF;
    IF (earliest <= latest) IS NOT TRUE THEN
        PERFORM core.refuse('bad_date', format('"%s" is not a date', given),
                            'Write 1950, 1950-03, 1950-03-04, 1948..1952, ABT 1950, BEF 1950, AFT 1950 or unknown.');
    END IF;
END $$;
COMMENT ON FUNCTION core.parse_date IS 'The interval that a text written to a _text column stands for.';

CREATE FUNCTION public.age_between(birth date, day date) RETURNS integer
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN isfinite(birth) AND day >= birth AND isfinite(day)
                THEN date_part('year', age(day::timestamp, birth::timestamp))::integer END
$$;
COMMENT ON FUNCTION public.age_between IS 'Completed years; a birthday on 29 February falls on 1 March in other years.';
