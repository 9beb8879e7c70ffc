-- The first schema. It is written by squash.sh; read schema/ instead.
CREATE SCHEMA meta;
COMMENT ON SCHEMA meta IS 'What the data mean: types, rules and settings.';
CREATE SCHEMA core;
COMMENT ON SCHEMA core IS 'The facts, and the code that keeps them consistent.';
CREATE SCHEMA history;
COMMENT ON SCHEMA history IS 'Replaced and deleted versions of the rows of meta and core.';
CREATE SCHEMA vault;
COMMENT ON SCHEMA vault IS 'Whatever identifies a person, with its history: names, source ids and raw input.';
CREATE SCHEMA checks;
COMMENT ON SCHEMA checks IS 'One view for each plausibility warning. Its name is the rule, its comment the description.';
CREATE SCHEMA quality;
COMMENT ON SCHEMA quality IS 'One view for each table by which a surveillance site judges its data.';
CREATE TABLE meta.migration (
    number     integer PRIMARY KEY,
    name       text NOT NULL,
    sha256     text NOT NULL,
    applied_at timestamptz NOT NULL DEFAULT now()
);
CREATE PROCEDURE meta.describe(relation regclass, description text, VARIADIC columns text[] DEFAULT '{}')
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('COMMENT ON %s %s IS %L',
                   (SELECT CASE relkind WHEN 'v' THEN 'VIEW' ELSE 'TABLE' END FROM pg_class WHERE oid = relation),
                   relation, description);
    FOR i IN 1 .. cardinality(columns) BY 2 LOOP
        EXECUTE format('COMMENT ON COLUMN %s.%I IS %L', relation, columns[i], columns[i + 1]);
    END LOOP;
END $$;
CALL meta.describe('meta.migration', 'The migrations that have been applied to this register.',
    'number', 'Position in the series; the highest is the schema version.',
    'name', 'Name of the script.',
    'sha256', 'SHA-256 of the script as it was run.',
    'applied_at', 'When it was run.');
CREATE TABLE core.change (
    id          integer PRIMARY KEY,
    made_at     timestamptz NOT NULL,
    made_by     text NOT NULL,
    description text NOT NULL
);
CALL meta.describe('core.change', 'One transaction that wrote to the register.',
    'id', 'Numbered without gaps, in the order of commit. Change 0 is the standard vocabulary.',
    'made_at', 'When it began to write.',
    'made_by', 'The database role that logged in, and the system user where spehr knows it.',
    'description', 'The command, or the value of the setting spehr.description.');
CREATE TABLE core.writer (
    change_id      integer NOT NULL,
    transaction_id xid8 NOT NULL,
    started_at     timestamptz NOT NULL
);
CREATE UNIQUE INDEX writer_is_one_row ON core.writer ((true));
CALL meta.describe('core.writer', 'One row, which every writer updates first, so that writers take turns.',
    'change_id', 'The latest change.',
    'transaction_id', 'The transaction that made it.',
    'started_at', 'When that transaction began; ids alone repeat after a restore.');
INSERT INTO core.change VALUES (0, now(), session_user, 'standard vocabulary');
INSERT INTO core.writer VALUES (0, pg_current_xact_id(), now());
CREATE FUNCTION core.current_change() RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    change integer;
BEGIN
    SELECT change_id INTO change FROM core.writer
    WHERE transaction_id = pg_current_xact_id() AND started_at = now();
    IF NOT FOUND THEN
        UPDATE core.writer SET change_id = change_id + 1, transaction_id = pg_current_xact_id(), started_at = now()
        RETURNING change_id INTO change;
        INSERT INTO core.change
        VALUES (change, clock_timestamp(),
                session_user || coalesce(' (' || nullif(nullif(current_setting('spehr.user', true), ''), session_user) || ')', ''),
                coalesce(nullif(current_setting('spehr.description', true), ''), 'SQL'));
    END IF;
    RETURN change;
END $$;
COMMENT ON FUNCTION core.current_change IS 'The change of this transaction. The first call waits for other writers.';
CREATE FUNCTION core.is_turn_free() RETURNS boolean
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT EXISTS (SELECT FROM core.writer FOR UPDATE SKIP LOCKED)
$$;
COMMENT ON FUNCTION core.is_turn_free IS 'Whether this transaction can write without waiting; if so, the turn is now its own.';
CREATE FUNCTION core.history_of(relation regclass) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN relnamespace = 'vault'::regnamespace THEN format('vault.%I', relname || '_history')
                ELSE format('history.%I', relname) END
    FROM pg_catalog.pg_class WHERE oid = relation
$$;
CREATE FUNCTION core.is_versioned(relation oid) RETURNS boolean
LANGUAGE sql STABLE AS $$
    SELECT EXISTS (SELECT FROM pg_catalog.pg_trigger WHERE tgrelid = relation AND tgname = 'd_keep_updated')
$$;
CREATE FUNCTION core.next_id(relation regclass) RETURNS integer
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    id integer;
BEGIN
    PERFORM core.current_change();
    EXECUTE format('SELECT greatest((SELECT max(id) FROM %s), (SELECT max(id) FROM %s), 0) + 1',
                   relation, core.history_of(relation)) INTO id;
    RETURN id;
END $$;
COMMENT ON FUNCTION core.next_id IS 'The lowest id above all that a table has ever held.';
CREATE FUNCTION core.refuse(rule text, message text, advice text DEFAULT NULL) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    IF advice IS NULL THEN
        RAISE check_violation USING MESSAGE = rule || ': ' || message, CONSTRAINT = rule;
    END IF;
    RAISE check_violation USING MESSAGE = rule || ': ' || message, CONSTRAINT = rule, HINT = advice;
END $$;
CREATE FUNCTION core.refuse_write() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.refuse('never_forget', format('%s on %I.%I is not allowed', TG_OP, TG_TABLE_SCHEMA, TG_TABLE_NAME),
                        TG_ARGV[0]);
    RETURN NULL;
END $$;
CREATE TRIGGER permanent BEFORE UPDATE OR DELETE OR TRUNCATE ON core.change
EXECUTE FUNCTION core.refuse_write('The list of changes is permanent.');
CREATE FUNCTION core.open_change() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.current_change();
    RETURN NULL;
END $$;
CREATE FUNCTION core.stamp_version() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    NEW.change_id := core.current_change();
    RETURN NEW;
END $$;
CREATE FUNCTION core.drop_source() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    NEW.file_id := NULL;
    NEW.line := NULL;
    RETURN NEW;
END $$;
CREATE FUNCTION core.verify_stamps() RETURNS trigger
LANGUAGE plpgsql AS $$
DECLARE
    misdated boolean;
BEGIN
    EXECUTE 'SELECT EXISTS (SELECT FROM new_rows WHERE change_id <> $1)' INTO misdated USING core.current_change();
    IF misdated THEN
        PERFORM core.refuse('never_forget', 'a new row cannot belong to an earlier change', 'Leave change_id out.');
    END IF;
    RETURN NULL;
END $$;
CREATE FUNCTION core.keep_versions() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    -- A cascading delete fires this for every table that could hold a row, and most hold none.
    IF TG_LEVEL = 'STATEMENT' THEN
        IF NOT EXISTS (SELECT FROM old_rows) THEN
            RETURN NULL;
        END IF;
    END IF;
    EXECUTE format('INSERT INTO %s SELECT $1, * FROM %s WHERE change_id <> $1', core.history_of(TG_RELID),
                   CASE TG_LEVEL WHEN 'ROW' THEN '(SELECT ($2).*) old_row' ELSE 'old_rows' END)
    USING core.current_change(), OLD;
    RETURN NULL;
END $$;
CREATE PROCEDURE meta.keep_history(relation regclass, with_source boolean, VARIADIC lookups text[] DEFAULT '{}')
LANGUAGE plpgsql AS $$
DECLARE
    past constant text := core.history_of(relation);
    lookup text;
BEGIN
    EXECUTE format('ALTER TABLE %s ADD change_id integer NOT NULL DEFAULT core.current_change()', relation);
    EXECUTE format('COMMENT ON COLUMN %s.change_id IS ''The change that wrote this version.''', relation);
    IF with_source THEN
        EXECUTE format($sql$
            ALTER TABLE %1$s ADD file_id integer REFERENCES core.source_file, ADD line integer;
            COMMENT ON COLUMN %1$s.file_id IS 'The file that gave this version; null if it was written in SQL.';
            COMMENT ON COLUMN %1$s.line IS 'Its line in that file.';
            CREATE TRIGGER c_drop_source BEFORE UPDATE ON %1$s FOR EACH ROW
            WHEN (NEW.file_id = OLD.file_id AND NEW.line = OLD.line) EXECUTE FUNCTION core.drop_source()
        $sql$, relation);
    END IF;
    EXECUTE format($sql$
        CREATE TABLE %2$s (replaced_in integer NOT NULL, LIKE %1$s INCLUDING COMMENTS);
        COMMENT ON TABLE %2$s IS %3$L;
        COMMENT ON COLUMN %2$s.replaced_in IS 'The change that replaced or deleted this version.';
        CREATE TRIGGER permanent BEFORE UPDATE OR DELETE OR TRUNCATE ON %2$s
        EXECUTE FUNCTION core.refuse_write('History is permanent.');
        CREATE TRIGGER a_open_change BEFORE INSERT OR UPDATE OR DELETE ON %1$s EXECUTE FUNCTION core.open_change();
        CREATE TRIGGER a_no_truncate BEFORE TRUNCATE ON %1$s
        EXECUTE FUNCTION core.refuse_write('DELETE keeps the history.');
        CREATE TRIGGER b_skip_same BEFORE UPDATE ON %1$s
        FOR EACH ROW EXECUTE FUNCTION suppress_redundant_updates_trigger();
        CREATE TRIGGER c_stamp BEFORE UPDATE ON %1$s FOR EACH ROW EXECUTE FUNCTION core.stamp_version();
        CREATE TRIGGER d_verify_inserted AFTER INSERT ON %1$s
        REFERENCING NEW TABLE AS new_rows EXECUTE FUNCTION core.verify_stamps();
        CREATE TRIGGER d_keep_updated AFTER UPDATE ON %1$s
        REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION core.keep_versions();
        CREATE TRIGGER d_keep_deleted AFTER DELETE ON %1$s
        REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION core.keep_versions()
    $sql$, relation, past, format('Earlier versions of the rows of %s.', relation));
    FOREACH lookup IN ARRAY lookups LOOP
        EXECUTE format('CREATE INDEX ON %s (%I)', past, lookup);
    END LOOP;
END $$;
CREATE TABLE core.source_file (
    id       integer PRIMARY KEY DEFAULT core.next_id('core.source_file'),
    path     text NOT NULL,
    sha256   text NOT NULL,
    format   text NOT NULL,
    source   text NOT NULL,
    round    text,
    form     text,
    map_id   integer
);
CALL meta.describe('core.source_file', 'A file that a load read.',
    'id', 'What facts cite, together with a line.',
    'path', 'As it was given to the load.',
    'sha256', 'SHA-256 of its bytes.',
    'format', 'The format that it was read as.',
    'source', 'The scope of its ids.',
    'round', 'The survey round that it belongs to.',
    'form', 'The form of the map that it holds.',
    'map_id', 'The version of the map that it was read with.');
CALL meta.keep_history('core.source_file', false, 'id');
CREATE DOMAIN meta.name AS text COLLATE "C"
CONSTRAINT lower_case_letters_digits_and_underscores
CHECK (VALUE ~ '^[a-z\u00a1-\U0010ffff][a-z0-9_\u00a1-\U0010ffff]*$' AND octet_length(VALUE) <= 60);
CREATE TYPE meta.effect AS ENUM ('opens', 'closes', 'none');
CREATE TYPE meta.data_type AS ENUM ('integer', 'number', 'text', 'code', 'date', 'boolean');
CREATE TABLE meta.event_type (
    name        meta.name PRIMARY KEY,
    view_name   meta.name UNIQUE,
    description text NOT NULL
);
CALL meta.describe('meta.event_type', 'A kind of event: a meaningful instant, such as a birth or a wedding.',
    'name', 'What core.event.type holds.',
    'view_name', 'The view in public that lists these events, if it has one.',
    'description', 'What it means.');
CREATE TABLE meta.item_type (
    name          meta.name PRIMARY KEY,
    view_name     meta.name NOT NULL UNIQUE,
    default_start meta.name NOT NULL REFERENCES meta.event_type,
    default_end   meta.name NOT NULL REFERENCES meta.event_type,
    start_word    meta.name NOT NULL DEFAULT 'start',
    end_word      meta.name NOT NULL DEFAULT 'end',
    description   text NOT NULL
);
CALL meta.describe('meta.item_type', 'A kind of item-episode: something that lasts, such as a person or a union.',
    'name', 'What core.item.type holds.',
    'view_name', 'The view in public that lists these items.',
    'default_start', 'The event that opens one when a source names none.',
    'default_end', 'The event that closes one when a source names none.',
    'start_word', 'What column and rule names call its start.',
    'end_word', 'What column and rule names call its end.',
    'description', 'What it means.');
CREATE TABLE meta.experience_type (
    name        meta.name PRIMARY KEY,
    item_type   meta.name NOT NULL REFERENCES meta.item_type,
    effect      meta.effect NOT NULL DEFAULT 'none',
    after_start boolean NOT NULL DEFAULT true,
    before_end  boolean NOT NULL DEFAULT true,
    role        meta.name,
    party_to    meta.name REFERENCES meta.item_type,
    required    boolean NOT NULL DEFAULT false,
    contains    boolean NOT NULL DEFAULT false,
    holds       boolean NOT NULL DEFAULT false,
    description text NOT NULL,
    UNIQUE (party_to, role),
    CONSTRAINT parties_have_roles CHECK (party_to IS NULL OR (role IS NOT NULL AND effect = 'none')),
    CONSTRAINT only_parties CHECK (party_to IS NOT NULL OR NOT (required OR contains OR holds)),
    CONSTRAINT ends_follow_starts CHECK (effect <> 'closes' OR after_start)
);
CREATE UNIQUE INDEX one_opening_and_closing ON meta.experience_type (item_type, effect) WHERE effect <> 'none';
CREATE STATISTICS meta.kinds_of_party (mcv) ON party_to, required, contains, holds FROM meta.experience_type;
CREATE UNIQUE INDEX one_holder ON meta.experience_type (party_to) WHERE holds;
CALL meta.describe('meta.experience_type', 'A way in which an event affects an item.',
    'name', 'What core.experience.type holds.',
    'item_type', 'The kind of item that can have it.',
    'effect', 'Whether it opens the item''s episode, closes it, or does neither.',
    'after_start', 'The event may not precede the item''s start.',
    'before_end', 'The event may not follow the item''s end, and so shows that the item still existed.',
    'role', 'What views call the item, as in mother_id.',
    'party_to', 'The item becomes a party to the episode of this type that the event opens, as a spouse does.',
    'required', 'Every such episode needs this party.',
    'contains', 'The whole episode lies within the party''s own, and ends with it at the latest.',
    'holds', 'The episode is part of this party''s own history, and is deleted with it.',
    'description', 'What it means.');
CREATE TABLE meta.event_role (
    event_type      meta.name REFERENCES meta.event_type,
    experience_type meta.name REFERENCES meta.experience_type,
    minimum         integer NOT NULL DEFAULT 0 CHECK (minimum >= 0),
    maximum         integer DEFAULT 1 CHECK (maximum >= greatest(minimum, 1)),
    PRIMARY KEY (event_type, experience_type)
);
CALL meta.describe('meta.event_role', 'Which experiences an event has, and how many of each.',
    'event_type', 'The kind of event.',
    'experience_type', 'An experience that it can have.',
    'minimum', 'The fewest items with that experience.',
    'maximum', 'The most; null for any number.');
CREATE TABLE meta.attribute_type (
    name         meta.name PRIMARY KEY,
    data_type    meta.data_type NOT NULL,
    time_varying boolean NOT NULL DEFAULT false,
    identifying  boolean NOT NULL DEFAULT false,
    minimum      numeric,
    maximum      numeric,
    description  text NOT NULL,
    CONSTRAINT only_numbers_have_limits
        CHECK (data_type IN ('integer', 'number') OR (minimum IS NULL AND maximum IS NULL))
);
CALL meta.describe('meta.attribute_type', 'A kind of value that describes items or events.',
    'name', 'What the value tables call it.',
    'data_type', 'Decides the table that holds its values. Codes are text from meta.attribute_code.',
    'time_varying', 'An item may have a series of values, each from a date.',
    'identifying', 'Its values are kept in the vault.',
    'minimum', 'The lowest number allowed.',
    'maximum', 'The highest number allowed.',
    'description', 'What it means.');
CREATE TABLE meta.attribute_code (
    attribute meta.name REFERENCES meta.attribute_type,
    code      text,
    label     text NOT NULL,
    PRIMARY KEY (attribute, code)
);
CALL meta.describe('meta.attribute_code', 'The values that a coded attribute can take.',
    'attribute', 'The attribute.',
    'code', 'The value as stored.',
    'label', 'What it means.');
CREATE TABLE meta.attribute_use (
    id         integer PRIMARY KEY DEFAULT core.next_id('meta.attribute_use'),
    attribute  meta.name NOT NULL REFERENCES meta.attribute_type,
    item_type  meta.name REFERENCES meta.item_type,
    event_type meta.name REFERENCES meta.event_type,
    UNIQUE NULLS NOT DISTINCT (attribute, item_type, event_type),
    CONSTRAINT item_or_event CHECK (num_nonnulls(item_type, event_type) = 1)
);
CALL meta.describe('meta.attribute_use', 'Which kinds of item or event an attribute describes.',
    'id', 'Orders the columns of the views.',
    'attribute', 'The attribute.',
    'item_type', 'The kind of item, or null.',
    'event_type', 'The kind of event, or null.');
CREATE TABLE meta.exclusion (
    name        meta.name PRIMARY KEY,
    party       meta.name NOT NULL REFERENCES meta.experience_type,
    same_party  meta.name REFERENCES meta.experience_type,
    description text NOT NULL
);
CALL meta.describe('meta.exclusion', 'Episodes that may not overlap.',
    'name', 'The rule that a refusal names.',
    'party', 'No item is this party to two episodes at once.',
    'same_party', 'If given, the rule binds only episodes that also share this party.',
    'description', 'What it means.');
CREATE TABLE meta.incompatibility (
    name            meta.name PRIMARY KEY,
    experience_type meta.name NOT NULL REFERENCES meta.experience_type,
    attribute       meta.name NOT NULL,
    code            text NOT NULL,
    description     text NOT NULL,
    FOREIGN KEY (attribute, code) REFERENCES meta.attribute_code
);
CALL meta.describe('meta.incompatibility', 'An experience that an item with a certain value cannot have.',
    'name', 'The rule that a refusal names.',
    'experience_type', 'The experience.',
    'attribute', 'A coded attribute that does not identify.',
    'code', 'The value that rules the experience out.',
    'description', 'What it means.');
CREATE TABLE meta.sequence (
    name        meta.name PRIMARY KEY,
    item_type   meta.name NOT NULL REFERENCES meta.item_type,
    enforced    boolean NOT NULL DEFAULT true,
    description text NOT NULL
);
CALL meta.describe('meta.sequence', 'A set of events whose order in one item''s history is restricted.',
    'name', 'The rule that a refusal names.',
    'item_type', 'The kind of item whose history it orders.',
    'enforced', 'Binds every writer; otherwise only the loading of files that list events one by one.',
    'description', 'What it means.');
CREATE TABLE meta.transition (
    sequence meta.name NOT NULL REFERENCES meta.sequence,
    previous meta.name REFERENCES meta.event_type,
    next     meta.name NOT NULL REFERENCES meta.event_type,
    UNIQUE NULLS NOT DISTINCT (sequence, previous, next)
);
CALL meta.describe('meta.transition', 'What may follow what within a sequence.',
    'sequence', 'The sequence.',
    'previous', 'An event, or null for the beginning of the history.',
    'next', 'An event that may come directly after it.');
CREATE TABLE meta.shared_experience_type (
    name        meta.name PRIMARY KEY,
    description text NOT NULL
);
CALL meta.describe('meta.shared_experience_type', 'A kind of group of reciprocal experiences.',
    'name', 'What core.shared_experience.type holds.',
    'description', 'What it means.');
CREATE TABLE meta.process_type (
    name        meta.name PRIMARY KEY,
    description text NOT NULL
);
CALL meta.describe('meta.process_type', 'A kind of happening that takes several events.',
    'name', 'What core.process.type holds.',
    'description', 'What it means.');
CREATE TABLE meta.setting (
    name        meta.name PRIMARY KEY,
    value       numeric NOT NULL CONSTRAINT between_0_and_10000 CHECK (value BETWEEN 0 AND 10000),
    description text NOT NULL
);
CALL meta.describe('meta.setting', 'Limits that a site can change.',
    'name', 'The setting.',
    'value', 'Its value, in the unit that the description gives.',
    'description', 'What it means.');
CREATE TABLE meta.map (
    id      integer PRIMARY KEY DEFAULT core.next_id('meta.map'),
    name    text NOT NULL,
    version integer NOT NULL,
    sha256  text NOT NULL,
    content text NOT NULL,
    UNIQUE (name, version)
);
ALTER TABLE core.source_file ADD FOREIGN KEY (map_id) REFERENCES meta.map;
CALL meta.describe('meta.map', 'One version of a map, which says how an instrument''s fields become facts.',
    'id', 'What files cite.',
    'name', 'The name that the map gives itself.',
    'version', 'Counts up when the text, or the wording of a question, changes.',
    'sha256', 'SHA-256 of the text.',
    'content', 'The YAML text; empty for a form that was loaded without a map.');
CREATE TABLE meta.question (
    map_id   integer REFERENCES meta.map,
    form     text,
    field    text,
    target   text,
    question text,
    PRIMARY KEY (map_id, form, field, target)
);
CALL meta.describe('meta.question', 'A field of an instrument, and the fact that it gives.',
    'map_id', 'The version of the map.',
    'form', 'The form or table.',
    'field', 'The field or column.',
    'target', 'The attribute, event type or experience type that it fills.',
    'question', 'The wording in the form, if the form was given.');
DO $$
DECLARE
    relation regclass;
BEGIN
    FOR relation IN SELECT oid FROM pg_class
                    WHERE relnamespace = 'meta'::regnamespace AND relkind = 'r' AND relname <> 'migration' LOOP
        CALL meta.keep_history(relation, false);
    END LOOP;
END $$;
CREATE FUNCTION meta.setting(setting_name text) RETURNS numeric
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT value FROM meta.setting WHERE name = setting_name
$$;
CREATE VIEW meta.experience_rule AS
SELECT x.*,
       CASE WHEN x.effect = 'closes' THEN i.end_word || '_before_' || i.start_word
            WHEN x.party_to = x.item_type THEN i.start_word || '_before_' || x.role
            WHEN x.party_to IS NOT NULL THEN x.party_to || '_outside_' || span.word
            ELSE 'event_before_' || i.start_word END AS early_rule,
       CASE WHEN x.party_to = x.item_type THEN i.start_word || '_after_' || x.role || '_' || i.end_word
            WHEN x.party_to IS NOT NULL THEN x.party_to || '_outside_' || span.word
            ELSE 'event_after_' || i.end_word END AS late_rule
FROM meta.experience_type x
JOIN meta.item_type i ON i.name = x.item_type,
LATERAL (SELECT CASE WHEN i.name = 'person' THEN 'life' ELSE i.name::text END) AS span (word);
COMMENT ON VIEW meta.experience_rule IS 'Experience types, with the rules broken by coming too early or too late.';
CREATE TYPE core.authority AS ENUM ('mentioned', 'declared', 'recorded', 'corrected');
COMMENT ON TYPE core.authority IS
    'Mentioned in a record of something else, declared on enrolment, recorded in its own right, or corrected.';
CREATE TABLE core.item (
    id   integer PRIMARY KEY DEFAULT core.next_id('core.item') CHECK (id > 0),
    type text COLLATE "C" NOT NULL REFERENCES meta.item_type
);
CALL meta.describe('core.item', 'An item-episode: a person, union, household, place, residency and so on.',
    'id', 'Unique among items of all types, and never reused.',
    'type', 'What kind of item it is.');
CALL meta.keep_history('core.item', true, 'id');
CREATE TRIGGER b_fixed_identity BEFORE UPDATE OF id, type ON core.item
EXECUTE FUNCTION core.refuse_write('An item keeps its id and type; delete it and add another.');
CREATE TABLE core.event (
    id        integer PRIMARY KEY DEFAULT core.next_id('core.event') CHECK (id > 0),
    earliest  date NOT NULL DEFAULT '-infinity',
    latest    date NOT NULL DEFAULT 'infinity',
    authority core.authority NOT NULL DEFAULT 'recorded',
    type      text COLLATE "C" NOT NULL REFERENCES meta.event_type,
    date_text text,
    CONSTRAINT earliest_not_after_latest
        CHECK (earliest <= latest AND earliest < 'infinity' AND latest > '-infinity')
);
CALL meta.describe('core.event', 'A meaningful instant, whose date may be known only within limits.',
    'id', 'Unique among events, and never reused.',
    'earliest', 'The first day on which the source allows it; -infinity if unknown.',
    'latest', 'The last such day; infinity if unknown.',
    'authority', 'The standing of the source of the date.',
    'type', 'What kind of event it is.',
    'date_text', 'The date as the source spelt it, where that is not the standard spelling of the interval.');
CALL meta.keep_history('core.event', true, 'id');
CREATE TABLE core.shared_experience (
    id   integer PRIMARY KEY DEFAULT core.next_id('core.shared_experience'),
    type text COLLATE "C" NOT NULL REFERENCES meta.shared_experience_type
);
CALL meta.describe('core.shared_experience', 'A group of experiences of which none happens without the others.',
    'id', 'What its experiences cite.',
    'type', 'What kind of group it is.');
CALL meta.keep_history('core.shared_experience', true, 'id');
CREATE TABLE core.experience (
    event_id  integer REFERENCES core.event ON DELETE CASCADE,
    item_id   integer REFERENCES core.item,
    type      text COLLATE "C" REFERENCES meta.experience_type,
    rank      integer CHECK (rank > 0),
    shared_id integer REFERENCES core.shared_experience ON DELETE SET NULL,
    PRIMARY KEY (event_id, type, item_id)
);
CREATE INDEX experience_of_item ON core.experience (item_id, type);
CREATE INDEX experience_shared ON core.experience (shared_id) WHERE shared_id IS NOT NULL;
CALL meta.describe('core.experience', 'How an event affects an item. Items that share an event are related by it.',
    'event_id', 'The event.',
    'item_id', 'The item.',
    'type', 'The way in which it is affected.',
    'rank', 'Order where dates cannot give it: a spouse''s nth union, or a union''s nth child.',
    'shared_id', 'The shared experience that this one is part of.');
CALL meta.keep_history('core.experience', true, 'item_id', 'event_id');
CREATE TABLE core.process (
    id   integer PRIMARY KEY DEFAULT core.next_id('core.process'),
    type text COLLATE "C" NOT NULL REFERENCES meta.process_type
);
CALL meta.describe('core.process', 'A happening that takes several events, such as becoming married.',
    'id', 'What its steps cite.',
    'type', 'What kind of process it is.');
CALL meta.keep_history('core.process', true, 'id');
CREATE TABLE core.process_step (
    process_id integer REFERENCES core.process ON DELETE CASCADE,
    event_id   integer REFERENCES core.event ON DELETE CASCADE,
    PRIMARY KEY (process_id, event_id)
);
CREATE INDEX process_step_of_event ON core.process_step (event_id);
CALL meta.describe('core.process_step', 'An event that is part of a process.',
    'process_id', 'The process.',
    'event_id', 'The event.');
CALL meta.keep_history('core.process_step', true);
CREATE TABLE core.rival_date (
    event_id  integer REFERENCES core.event ON DELETE CASCADE,
    earliest  date,
    latest    date,
    date_text text,
    PRIMARY KEY (event_id, earliest, latest)
);
CALL meta.describe('core.rival_date', 'A date that some source gives for an event, other than the preferred one.',
    'event_id', 'The event.',
    'earliest', 'The first day that this source allows.',
    'latest', 'The last day that it allows.',
    'date_text', 'Its spelling, where that is not the standard one.');
CALL meta.keep_history('core.rival_date', true, 'event_id');
CREATE TABLE vault.source_id (
    item_id   integer PRIMARY KEY REFERENCES core.item ON DELETE CASCADE,
    item_type text COLLATE "C" NOT NULL,
    source    text COLLATE "C" NOT NULL DEFAULT 'default',
    source_id text COLLATE "C" NOT NULL CHECK (source_id <> '')
);
CREATE UNIQUE INDEX source_id_is_unique ON vault.source_id (source_id, item_type, source);
CALL meta.describe('vault.source_id', 'What the sources call an item.',
    'item_id', 'The item.',
    'item_type', 'Its type; person 17 and union 17 of one source are different items.',
    'source', 'The scope within which the id is unique.',
    'source_id', 'The id, as text.');
CALL meta.keep_history('vault.source_id', false, 'item_id');
CREATE FUNCTION core.may_identify() RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT pg_catalog.has_schema_privilege(
        coalesce(nullif(pg_catalog.current_setting('role'), 'none'), session_user)::name, 'vault', 'USAGE')
$$;
COMMENT ON FUNCTION core.may_identify IS 'Whether the user may see what the vault holds.';
CREATE VIEW core.visible_source_id AS
SELECT item_id, source_id, source, item_type FROM vault.source_id WHERE (SELECT core.may_identify());
DO $$
DECLARE
    t record;
BEGIN
    FOR t IN SELECT * FROM (VALUES
        ('core', 'integer_value', 'bigint', true, 'Values of whole-number attributes.'),
        ('core', 'number_value', 'numeric', true, 'Values of numeric attributes.'),
        ('core', 'text_value', 'text', true, 'Values of text and coded attributes.'),
        ('core', 'date_value', 'date', true, 'Values of date attributes.'),
        ('core', 'boolean_value', 'boolean', true, 'Values of yes-or-no attributes.'),
        ('vault', 'identifying_value', 'text', true, 'Values of identifying attributes, of any type, as text.'),
        ('core', 'rival_value', 'text', false, 'Values that some source gives, other than the preferred ones.'),
        ('vault', 'identifying_rival', 'text', false, 'Rival values of identifying attributes.')
    ) AS v (schema, name, type, preferred, description) LOOP
        EXECUTE format($sql$
            CREATE TABLE %1$I.%2$I (
                item_id    integer REFERENCES core.item ON DELETE CASCADE,
                event_id   integer REFERENCES core.event ON DELETE CASCADE,
                valid_from date NOT NULL DEFAULT '-infinity',
                authority  core.authority NOT NULL DEFAULT 'recorded',
                attribute  text COLLATE "C" NOT NULL REFERENCES meta.attribute_type,
                value      %3$s,
                CONSTRAINT item_or_event CHECK ((item_id IS NULL) <> (event_id IS NULL)),
                CONSTRAINT only_items_change CHECK (valid_from = '-infinity' OR item_id IS NOT NULL),
                CONSTRAINT value_given CHECK (value IS NOT NULL OR valid_from > '-infinity')
            );
            CREATE %4$s INDEX %2$s_of_item ON %1$I.%2$I (item_id, attribute, valid_from);
            CREATE %4$s INDEX %2$s_of_event ON %1$I.%2$I (event_id, attribute) WHERE event_id IS NOT NULL
        $sql$, t.schema, t.name, t.type, CASE WHEN t.preferred THEN 'UNIQUE' ELSE '' END);
        CALL meta.describe(format('%I.%I', t.schema, t.name)::regclass, t.description,
            'item_id', 'The item described, or null.',
            'event_id', 'The event described, or null.',
            'valid_from', 'The value holds from this day until the next value; -infinity if from the start.',
            'authority', 'The standing of its source.',
            'attribute', 'Which attribute it is.',
            'value', 'The value; null if it is unknown from that day on.');
        CALL meta.keep_history(format('%I.%I', t.schema, t.name)::regclass, true, 'item_id', 'event_id');
    END LOOP;
END $$;
CREATE FUNCTION meta.value_table(data_type meta.data_type, identifying boolean) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN identifying THEN 'vault.identifying_value'
                WHEN data_type = 'integer' THEN 'core.integer_value'
                WHEN data_type = 'number' THEN 'core.number_value'
                WHEN data_type = 'date' THEN 'core.date_value'
                WHEN data_type = 'boolean' THEN 'core.boolean_value'
                ELSE 'core.text_value' END
$$;
CREATE FUNCTION meta.sql_type(data_type meta.data_type) RETURNS text
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE data_type WHEN 'integer' THEN 'bigint' WHEN 'number' THEN 'numeric' WHEN 'date' THEN 'date'
                          WHEN 'boolean' THEN 'boolean' ELSE 'text' END
$$;
CREATE VIEW core.visible_value AS SELECT * FROM vault.identifying_value WHERE (SELECT core.may_identify());
CREATE VIEW core.visible_rival AS SELECT * FROM vault.identifying_rival WHERE (SELECT core.may_identify());
CREATE VIEW core.value AS
          SELECT item_id, event_id, attribute, valid_from, value::text, authority, change_id, file_id, line,
                 'core.integer_value' AS stored_in FROM core.integer_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value::text, authority, change_id, file_id, line,
                 'core.number_value' FROM core.number_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value, authority, change_id, file_id, line,
                 'core.text_value' FROM core.text_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, to_json(value) #>> '{}', authority, change_id, file_id, line,
                 'core.date_value' FROM core.date_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value::text, authority, change_id, file_id, line,
                 'core.boolean_value' FROM core.boolean_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value, authority, change_id, file_id, line,
                 'vault.identifying_value' FROM core.visible_value;
COMMENT ON VIEW core.value IS 'Every preferred value as text, with the identifying ones for those who may see them.';
CREATE VIEW core.rival AS
          SELECT item_id, event_id, attribute, valid_from, value, change_id, file_id, line FROM core.rival_value
UNION ALL SELECT item_id, event_id, attribute, valid_from, value, change_id, file_id, line FROM core.visible_rival;
COMMENT ON VIEW core.rival IS 'Every rival value, with the identifying ones for those who may see them.';
CREATE TYPE core.quarantine_status AS ENUM ('held', 'released', 'corrected', 'dismissed');
CREATE TABLE core.quarantine (
    id        integer PRIMARY KEY DEFAULT core.next_id('core.quarantine'),
    file_id   integer NOT NULL REFERENCES core.source_file,
    line      integer NOT NULL,
    rule      text NOT NULL,
    status    core.quarantine_status NOT NULL DEFAULT 'held',
    waits_for integer REFERENCES core.quarantine DEFERRABLE INITIALLY DEFERRED,
    reason    text,
    CONSTRAINT dismissed_for_a_reason CHECK (status <> 'dismissed' OR coalesce(reason, '') <> '')
);
CREATE INDEX quarantine_held ON core.quarantine (id) WHERE status = 'held';
CALL meta.describe('core.quarantine', 'A record, or part of one, that a load did not accept.',
    'id', 'What the quarantine commands take.',
    'file_id', 'The file that it came from.',
    'line', 'Its line there.',
    'rule', 'The rule that it breaks.',
    'status', 'Still held; released as it stood; corrected by a later record; or dismissed.',
    'waits_for', 'The entry that it depends on, and is released with.',
    'reason', 'Why it was dismissed.');
CALL meta.keep_history('core.quarantine', false, 'id');
CREATE TABLE vault.held (
    quarantine_id integer PRIMARY KEY REFERENCES core.quarantine,
    message       text NOT NULL,
    header        text,
    record        text NOT NULL
);
CALL meta.describe('vault.held', 'What a quarantine entry quotes from the input.',
    'quarantine_id', 'The entry.',
    'message', 'What is wrong.',
    'header', 'The header of its table, as a line of CSV; null if it is not from a table.',
    'record', 'The whole input record; for a table, as a line of CSV.');
CALL meta.keep_history('vault.held', false);
CREATE TABLE vault.held_statement (
    quarantine_id integer REFERENCES core.quarantine,
    position      integer,
    parent        integer,
    is_cause      boolean NOT NULL,
    kind          text NOT NULL,
    flags         integer NOT NULL,
    authority     core.authority NOT NULL,
    subject_type  text COLLATE "C",
    subject_id    text COLLATE "C",
    object_type   text COLLATE "C",
    object_id     text COLLATE "C",
    type          text,
    role          text,
    earliest      date NOT NULL,
    latest        date NOT NULL,
    text          text,
    rank          integer NOT NULL,
    PRIMARY KEY (quarantine_id, position)
);
CALL meta.describe('vault.held_statement', 'What a quarantine entry states, in the form in which a load tries it again.',
    'quarantine_id', 'The entry.',
    'position', 'Order within the entry, from 1.',
    'parent', 'The position of the statement that this one adds to.',
    'is_cause', 'This is the statement that was refused; the others go with it.',
    'kind', 'item, retract, start, end, open, close, event, role, value, followed or fault.',
    'flags', 'How it is to be applied.',
    'authority', 'The standing of its source.',
    'subject_type', 'The type of the item that it is about.',
    'subject_id', 'That item''s source id.',
    'object_type', 'The type of another item that it names.',
    'object_id', 'That item''s source id.',
    'type', 'An event type or attribute.',
    'role', 'An experience type; for a fault, the rule.',
    'earliest', 'The first day of its date.',
    'latest', 'The last day of its date.',
    'text', 'The date as spelt, the value, or the fault.',
    'rank', 'A rank or order; for a fault, the kind of statement that could not be made.');
CALL meta.keep_history('vault.held_statement', false);
CREATE VIEW core.visible_held AS
SELECT h.quarantine_id, h.message, h.record, s.subject_type, s.subject_id, s.kind, s.type, s.role, s.earliest, s.latest
FROM vault.held h JOIN vault.held_statement s ON s.quarantine_id = h.quarantine_id AND s.is_cause
WHERE (SELECT core.may_identify());
CREATE TABLE vault.submission (
    file_id       integer REFERENCES core.source_file,
    line          integer,
    source        text COLLATE "C" NOT NULL,
    submission_id text COLLATE "C",
    version       integer NOT NULL,
    replaces      text COLLATE "C",
    subject_types text[] NOT NULL,
    subject_ids   text[] NOT NULL,
    PRIMARY KEY (submission_id, file_id, line)
);
CREATE INDEX submission_replaces ON vault.submission (replaces) WHERE replaces IS NOT NULL;
CALL meta.describe('vault.submission', 'A record of a filled form, by which a resent or edited form is recognised.',
    'file_id', 'The file that first brought it.',
    'line', 'Its line there.',
    'source', 'The scope of its ids.',
    'submission_id', 'The id that the collecting device gave the form.',
    'version', 'Counts the edits of a form that keeps its id.',
    'replaces', 'The submission that this one is an edit of.',
    'subject_types', 'The types of the items that it is about.',
    'subject_ids', 'Their source ids.');
CALL meta.keep_history('vault.submission', false);
CREATE TABLE meta.saved_extract (
    name       text COLLATE "C" PRIMARY KEY,
    definition text NOT NULL
);
CALL meta.describe('meta.saved_extract', 'The definition of an extract, which `spehr extract NAME` runs.',
    'name', 'What the command calls it.',
    'definition', 'Its settings, as YAML.');
CALL meta.keep_history('meta.saved_extract', false);
CREATE SCHEMA extracts;
COMMENT ON SCHEMA extracts IS 'Tables that `spehr extract --table` wrote. They are copies: drop them at will.';
CREATE TABLE core.merged (
    former_id integer PRIMARY KEY,
    item_id   integer NOT NULL REFERENCES core.item ON DELETE CASCADE
);
CREATE INDEX merged_into ON core.merged (item_id);
CALL meta.describe('core.merged', 'An item that proved to be a second record of another.',
    'former_id', 'The id that it had.',
    'item_id', 'The item that now has its facts.');
CALL meta.keep_history('core.merged', false, 'item_id');
CREATE TABLE vault.source_alias (
    item_id   integer NOT NULL REFERENCES core.item ON DELETE CASCADE,
    item_type text COLLATE "C",
    source    text COLLATE "C",
    source_id text COLLATE "C",
    PRIMARY KEY (source_id, item_type, source)
);
CREATE INDEX source_alias_of_item ON vault.source_alias (item_id);
CALL meta.describe('vault.source_alias', 'The source id of a merged item, by which later loads find the survivor.',
    'item_id', 'The survivor.',
    'item_type', 'Its type.',
    'source', 'The scope within which the id is unique.',
    'source_id', 'The id, as text.');
CALL meta.keep_history('vault.source_alias', false, 'item_id');
CREATE VIEW vault.any_source_id AS
SELECT item_id, item_type, source, source_id FROM vault.source_id
UNION ALL
SELECT item_id, item_type, source, source_id
FROM vault.source_alias a
WHERE NOT EXISTS (SELECT FROM vault.source_id s
                  WHERE (s.source_id, s.item_type, s.source) = (a.source_id, a.item_type, a.source));
CALL meta.describe('vault.any_source_id', 'Every source id that names an item, its own or an alias.',
    'item_id', 'The item.',
    'item_type', 'Its type.',
    'source', 'The scope within which the id is unique.',
    'source_id', 'The id, as text.');
CREATE VIEW core.visible_any_id AS SELECT * FROM vault.any_source_id WHERE (SELECT core.may_identify());
CREATE TABLE core.undone (
    undone_id integer PRIMARY KEY REFERENCES core.change
);
CALL meta.describe('core.undone', 'A change that stands undone. Undoing the undo removes its row.',
    'undone_id', 'The change; change_id is the one that undid it.');
CALL meta.keep_history('core.undone', false);
CREATE TABLE vault.secret (
    secret text NOT NULL
);
CREATE UNIQUE INDEX secret_is_one_row ON vault.secret ((true));
CALL meta.describe('vault.secret', 'One row, made when first needed. Without it no pseudonym can be traced or made again.',
    'secret', '244 random bits.');
CREATE FUNCTION core.release_key(release text) RETURNS text
LANGUAGE sql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    INSERT INTO vault.secret SELECT gen_random_uuid()::text || gen_random_uuid() ON CONFLICT DO NOTHING;
    SELECT encode(sha256(convert_to(secret || release, 'UTF8')), 'hex') FROM vault.secret;
$$;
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
CREATE TABLE core.narrowing (
    event_id integer PRIMARY KEY,
    earliest date NOT NULL,
    latest   date NOT NULL,
    supports integer[] NOT NULL
);
CREATE INDEX narrowing_supports ON core.narrowing USING gin (supports) WITH (fastupdate = off);
CALL meta.describe('core.narrowing', 'Derived: the interval of an event, where other events make it narrower.',
    'event_id', 'The event.',
    'earliest', 'Its first possible day.',
    'latest', 'Its last possible day.',
    'supports', 'The neighbouring events that set those limits.');
CREATE TABLE core.episode (
    item_id        integer PRIMARY KEY,
    start_event_id integer,
    end_event_id   integer,
    start_date     date,
    end_date       date,
    start_earliest date,
    start_latest   date,
    end_earliest   date,
    end_latest     date,
    type           text COLLATE "C" NOT NULL,
    end_type       text COLLATE "C"
);
CREATE INDEX episode_start ON core.episode (start_event_id);
CREATE INDEX episode_end ON core.episode (end_event_id) WHERE end_event_id IS NOT NULL;
CALL meta.describe('core.episode', 'Derived: the events that open and close each item.',
    'item_id', 'The item.',
    'start_event_id', 'The event that opens it, if one is recorded.',
    'end_event_id', 'The event that closes it, if one is recorded.',
    'start_date', 'Best estimate of the opening event.',
    'end_date', 'Best estimate of the closing event.',
    'start_earliest', 'The first day that the source allows for the opening event.',
    'start_latest', 'The last such day.',
    'end_earliest', 'The first day that the source allows for the closing event.',
    'end_latest', 'The last such day.',
    'type', 'The item''s type.',
    'end_type', 'The type of the closing event.');
CREATE TABLE core.parenthood (
    child_id  integer,
    parent_id integer,
    event_id  integer NOT NULL,
    union_id  integer,
    earliest  date NOT NULL,
    latest    date NOT NULL,
    role      text COLLATE "C" NOT NULL,
    PRIMARY KEY (child_id, parent_id)
);
CREATE INDEX parenthood_parent ON core.parenthood (parent_id);
CREATE INDEX parenthood_event ON core.parenthood (event_id);
CALL meta.describe('core.parenthood', 'Derived: parents, whether named at a birth or spouses of the child''s union.',
    'child_id', 'The child.',
    'parent_id', 'The parent.',
    'event_id', 'The birth.',
    'union_id', 'The union through which they are a parent; null if they are named at the birth.',
    'earliest', 'The first day that the source allows for the birth.',
    'latest', 'The last such day.',
    'role', 'mother or father; parent where the spouses'' sexes do not tell.');
CREATE TABLE core.last_seen (
    person_id integer PRIMARY KEY,
    date      date NOT NULL
);
CALL meta.describe('core.last_seen', 'Derived: the last day on which each person is known to be alive.',
    'person_id', 'The person.',
    'date', 'The best estimate of the latest event that shows it.');
CREATE FUNCTION core.guard_derived() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('spehr.deriving', true) IS DISTINCT FROM 'on' THEN
        PERFORM core.refuse('derived_table', format('core.%I is computed from the facts', TG_TABLE_NAME),
                            'Write to the views, or to core.item, core.event and core.experience.');
    END IF;
    RETURN NULL;
END $$;
DO $$
DECLARE
    relation regclass;
    lookups text[];
BEGIN
    FOR relation, lookups IN VALUES ('core.narrowing', '{event_id}'), ('core.episode', '{item_id, start_event_id}'),
                                    ('core.parenthood', '{child_id, parent_id}'), ('core.last_seen', '{person_id}') LOOP
        CALL meta.keep_history(relation, false, VARIADIC lookups);
        EXECUTE format('DROP TRIGGER d_verify_inserted ON %1$s;
                        CREATE TRIGGER a_guard BEFORE INSERT OR UPDATE OR DELETE ON %1$s
                        EXECUTE FUNCTION core.guard_derived()', relation);
    END LOOP;
END $$;
CREATE FUNCTION core.best_estimate(earliest date, latest date, narrowed_earliest date, narrowed_latest date) RETURNS date
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN earliest = latest THEN earliest
                WHEN isfinite(earliest) OR isfinite(latest)
                THEN core.estimate(coalesce(narrowed_earliest, earliest), coalesce(narrowed_latest, latest)) END
$$;
CREATE VIEW core.dated_event AS
SELECT e.id, e.type,
       coalesce(n.earliest, e.earliest) AS earliest,
       coalesce(n.latest, e.latest) AS latest,
       core.best_estimate(e.earliest, e.latest, n.earliest, n.latest) AS date,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS date_text,
       e.file_id, e.line, e.earliest AS given_earliest, e.latest AS given_latest
FROM core.event e
LEFT JOIN core.narrowing n ON n.event_id = e.id;
COMMENT ON VIEW core.dated_event IS 'Events with their narrowed intervals and best estimates.';
CREATE VIEW core.party AS
SELECT e.item_id AS episode_id, e.type AS episode_type, e.start_event_id, e.end_event_id,
       x.item_id, x.type AS experience_type, t.role, t.contains, t.holds, x.rank,
       t.item_type::text, e.end_type, e.start_earliest, e.start_latest, e.end_earliest, e.end_latest
FROM core.episode e
JOIN core.experience x ON x.event_id = e.start_event_id
JOIN meta.experience_type t ON t.name = x.type AND t.party_to IS NOT NULL
WHERE CASE WHEN t.party_to = e.type THEN true END;  -- a plain equality, which seldom fails, is planned as seldom true
COMMENT ON VIEW core.party IS 'The items that take part in an episode, such as the spouses of a union.';
CREATE VIEW core.tie AS
SELECT x.item_id, t.item_type::text, x.event_id, NULL::integer AS via_id, t.after_start, t.before_end,
       x.type AS experience_type, e.type AS event_type, e.earliest, e.latest
FROM core.experience x
JOIN meta.experience_type t ON t.name = x.type AND t.effect = 'none'
JOIN core.event e ON e.id = x.event_id
UNION ALL
SELECT e.item_id, e.type, e.end_event_id, NULL, true, t.before_end, t.name, e.end_type, e.end_earliest, e.end_latest
FROM core.episode e
JOIN meta.experience_type t ON t.item_type = e.type AND t.effect = 'closes'
WHERE e.end_event_id IS NOT NULL
UNION ALL
SELECT p.parent_id, 'person', p.event_id, p.union_id, true, p.role = 'mother',
       CASE p.role WHEN 'mother' THEN 'gives_birth' WHEN 'father' THEN 'has_birth' END, 'birth', p.earliest, p.latest
FROM core.parenthood p
WHERE p.union_id IS NOT NULL
UNION ALL
SELECT p.item_id, p.item_type, p.end_event_id, p.episode_id, false, true, p.experience_type, p.end_type,
       p.end_earliest, p.end_latest
FROM core.party p
WHERE p.contains AND p.end_event_id IS NOT NULL;
COMMENT ON VIEW core.tie IS 'Events that must follow an item''s start or precede its end, directly or via an episode.';
CREATE VIEW core.dated_tie AS
SELECT t.item_id, t.item_type, t.event_id, t.event_type, t.before_end,
       core.best_estimate(t.earliest, t.latest, n.earliest, n.latest) AS date,
       CASE WHEN isfinite(t.earliest) THEN coalesce(n.earliest, t.earliest) END AS not_before,
       coalesce(n.earliest < n.latest, t.earliest < t.latest) AS vague
FROM core.tie t
LEFT JOIN core.narrowing n ON n.event_id = t.event_id;
COMMENT ON VIEW core.dated_tie IS 'Ties, with the narrowed dates of their events.';
CREATE FUNCTION core.anchored_by(events integer[]) RETURNS SETOF integer
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT x.item_id FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
    WHERE x.event_id = ANY (events) AND t.effect <> 'none'
$$;
COMMENT ON FUNCTION core.anchored_by IS 'The items that these events open or close.';
CREATE FUNCTION core.computed_episode(items integer[])
RETURNS TABLE (item_id integer, start_event_id integer, end_event_id integer, start_date date, end_date date,
               start_earliest date, start_latest date, end_earliest date, end_latest date, type text, end_type text)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT i.id, a.start_event_id, a.end_event_id, a.start_date, a.end_date,
           a.start_earliest, a.start_latest, a.end_earliest, a.end_latest, i.type, a.end_type
    FROM core.item i
    LEFT JOIN (
        SELECT x.item_id,
               min(e.id) FILTER (WHERE t.effect = 'opens') AS start_event_id,
               min(e.date) FILTER (WHERE t.effect = 'opens') AS start_date,
               min(e.given_earliest) FILTER (WHERE t.effect = 'opens') AS start_earliest,
               min(e.given_latest) FILTER (WHERE t.effect = 'opens') AS start_latest,
               min(e.id) FILTER (WHERE t.effect = 'closes') AS end_event_id,
               min(e.date) FILTER (WHERE t.effect = 'closes') AS end_date,
               min(e.given_earliest) FILTER (WHERE t.effect = 'closes') AS end_earliest,
               min(e.given_latest) FILTER (WHERE t.effect = 'closes') AS end_latest,
               min(e.type) FILTER (WHERE t.effect = 'closes') AS end_type
        FROM core.experience x
        JOIN meta.experience_type t ON t.name = x.type AND t.effect <> 'none'
        JOIN core.dated_event e ON e.id = x.event_id
        WHERE items IS NULL OR x.item_id = ANY (items)
        GROUP BY x.item_id
    ) a ON a.item_id = i.id
    WHERE items IS NULL OR i.id = ANY (items)
$$;
CREATE FUNCTION core.computed_parenthood(children integer[])
RETURNS TABLE (child_id integer, parent_id integer, event_id integer, union_id integer, earliest date, latest date, role text)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    WITH named AS NOT MATERIALIZED (
        SELECT c.item_id AS child_id, x.item_id, x.event_id, x.type, c.start_earliest, c.start_latest
        FROM core.episode c
        JOIN core.experience x ON x.event_id = c.start_event_id
        WHERE c.type = 'person' AND (children IS NULL OR c.item_id = ANY (children))
    ), spouse AS (
        SELECT u.item_id AS union_id, s.item_id,
               CASE WHEN sex.value IS NULL OR count(*) OVER (PARTITION BY u.item_id, sex.value) > 1 THEN 'parent'
                    WHEN sex.value = 'female' THEN 'mother' ELSE 'father' END AS role
        FROM core.episode u
        JOIN core.experience s ON s.event_id = u.start_event_id AND s.type = 'marries'
        LEFT JOIN core.text_value sex ON sex.item_id = s.item_id AND sex.attribute = 'sex' AND sex.valid_from = '-infinity'
        WHERE children IS NULL OR u.item_id = ANY (ARRAY(SELECT item_id FROM named WHERE type = 'bears'))
    )
    SELECT DISTINCT ON (p.child_id, p.item_id) p.child_id, p.item_id, p.event_id, p.union_id, p.start_earliest, p.start_latest, p.role
    FROM (SELECT n.child_id, n.item_id, n.event_id, NULL::integer AS union_id, n.start_earliest, n.start_latest,
                 CASE n.type WHEN 'gives_birth' THEN 'mother' ELSE 'father' END AS role
          FROM named n WHERE n.type IN ('gives_birth', 'has_birth')
          UNION ALL
          SELECT n.child_id, s.item_id, n.event_id, s.union_id, n.start_earliest, n.start_latest, s.role
          FROM named n JOIN spouse s ON s.union_id = n.item_id WHERE n.type = 'bears') p
    ORDER BY p.child_id, p.item_id, p.union_id NULLS FIRST, p.role
$$;
CREATE VIEW core.home_visit AS
SELECT x.item_id, e.id AS event_id, e.date, e.earliest < e.latest AS vague
FROM core.experience v
JOIN core.dated_event e ON e.id = v.event_id
JOIN core.experience h ON h.item_id = v.item_id AND h.type = 'houses'
JOIN core.episode r ON r.start_event_id = h.event_id AND r.type = 'residency' AND r.end_event_id IS NULL
JOIN core.experience x ON x.event_id = h.event_id AND x.type = 'resides'
WHERE v.type = 'place_visited';
COMMENT ON VIEW core.home_visit IS 'The visits to the place of each person''s open residency.';
CREATE FUNCTION core.computed_last_seen(people integer[]) RETURNS TABLE (person_id integer, date date)
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    WITH sign AS (
        SELECT t.item_id,
               max(coalesce(t.date, t.not_before)) FILTER (WHERE t.before_end) AS shown,
               max(t.date) FILTER (WHERE t.event_type = 'last_sighting') AS lost,
               max(t.date) FILTER (WHERE t.event_type = 'censoring') AS closed
        FROM core.dated_tie t
        WHERE (people IS NULL OR t.item_id = ANY (people)) AND t.item_type = 'person'
          AND (t.before_end OR t.event_type = 'censoring')
        GROUP BY t.item_id
    ), visited AS (
        SELECT item_id, max(date) AS date FROM core.home_visit WHERE people IS NULL OR item_id = ANY (people) GROUP BY item_id
    )
    SELECT * FROM (
        SELECT p.item_id,
               greatest(p.start_date, s.shown,
                        CASE WHEN s.closed IS NULL OR p.end_date IS NOT NULL OR s.lost >= s.shown THEN NULL
                             WHEN (SELECT bool_and(r.end_event_id IS NOT NULL) FROM core.party r
                                   WHERE r.item_id = p.item_id AND r.experience_type = 'resides') THEN NULL
                             ELSE s.closed END,
                        CASE WHEN p.end_event_id IS NULL AND (s.lost >= s.shown) IS NOT TRUE THEN v.date END) AS date
        FROM core.episode p
        LEFT JOIN sign s ON s.item_id = p.item_id
        LEFT JOIN visited v ON v.item_id = p.item_id
        WHERE p.type = 'person' AND (people IS NULL OR p.item_id = ANY (people))
        OFFSET 0  -- keeps the date from being worked out twice
    ) seen
    WHERE seen.date IS NOT NULL
$$;
CREATE FUNCTION core.has_outgrown_statistics(relation regclass) RETURNS boolean
LANGUAGE sql AS $$
    SELECT pg_stat_get_xact_tuples_inserted(oid) > 50 + greatest(reltuples, 0) FROM pg_catalog.pg_class WHERE oid = relation
$$;
CREATE FUNCTION core.rows_of(query text, ids integer[], argument anyelement) RETURNS SETOF record
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY EXECUTE query USING ids, argument;
END $$;
CREATE FUNCTION core.refresh(relation regclass, ids integer[], computed text, argument anyelement) RETURNS integer[]
LANGUAGE plpgsql AS $$
DECLARE
    columns text[];
    typed_columns text;
    was_empty boolean;
    changed integer[];
BEGIN
    IF ids = '{}' THEN
        RETURN ids;
    END IF;
    SELECT array_agg(quote_ident(attname) ORDER BY attnum), string_agg(format('%I %s', attname, atttypid::regtype), ', ' ORDER BY attnum)
    INTO columns, typed_columns FROM pg_attribute WHERE attrelid = relation AND attnum > 0 AND attname <> 'change_id';
    IF ids IS NULL THEN
        computed := format('SELECT * FROM core.rows_of(%L, $1, $2) AS (%s)', computed || ' ORDER BY 1', typed_columns);
    END IF;
    PERFORM set_config('spehr.deriving', 'on', true);
    EXECUTE format('SELECT NOT EXISTS (SELECT FROM %s WHERE $1 IS NULL OR %s = ANY ($1))', relation, columns[1])
    INTO was_empty USING ids;
    -- The insert reads the result of the delete, so that it starts only when the old keys are free.
    EXECUTE format(CASE WHEN was_empty THEN $sql$
        WITH added AS (INSERT INTO %1$s SELECT *, $3 FROM (%2$s) computed RETURNING %3$s)
        SELECT ARRAY(TABLE added)
    $sql$ ELSE $sql$
        WITH computed (%4$s) AS MATERIALIZED (%2$s),
        stored AS MATERIALIZED (SELECT %4$s FROM %1$s WHERE $1 IS NULL OR %3$s = ANY ($1)),
        differing AS MATERIALIZED (
            SELECT %3$s FROM (TABLE computed UNION ALL TABLE stored) sides GROUP BY %4$s HAVING count(*) = 1),
        removed AS (DELETE FROM %1$s WHERE %3$s = ANY (ARRAY(TABLE differing)) RETURNING 1),
        added AS (INSERT INTO %1$s SELECT *, $3 FROM computed
                  WHERE %3$s IN (TABLE differing) AND (SELECT count(*) FROM removed) >= 0)
        SELECT ARRAY(SELECT DISTINCT * FROM differing)
    $sql$ END, relation, computed, columns[1], array_to_string(columns, ', '))
    INTO changed USING ids, argument, core.current_change();
    PERFORM set_config('spehr.deriving', 'off', true);
    PERFORM core.resume_indexes(ARRAY[relation]);
    IF ids IS NULL OR core.has_outgrown_statistics(relation) THEN
        EXECUTE format('ANALYZE %s', relation);
    END IF;
    RETURN changed;
END $$;
CREATE FUNCTION core.refresh(name text, ids integer[]) RETURNS integer[]
LANGUAGE sql AS $$
    SELECT core.refresh(format('core.%I', name)::regclass, ids, format('SELECT * FROM core.%I($1)', 'computed_' || name), 0)
$$;
CREATE FUNCTION core.label(item integer) RETURNS text
LANGUAGE sql STABLE PARALLEL RESTRICTED SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT coalesce((SELECT type FROM core.item i WHERE id = item), 'item') || ' ' || item
           || coalesce(' (' || nullif(concat_ws(', ',
                  (SELECT 'source id ' || source_id FROM vault.source_id WHERE item_id = item),
                  (SELECT value FROM vault.identifying_value WHERE item_id = item AND attribute = 'name'
                   ORDER BY valid_from DESC LIMIT 1)), '') || CASE WHEN core.may_identify() THEN ')' END, '')
$$;
COMMENT ON FUNCTION core.label IS '"person 12 (source id 17, Mutinta)", or "person 12" to one who may not see the vault.';
CREATE VIEW core.own_event AS
SELECT x.item_id, x.event_id
FROM core.experience x
JOIN core.event e ON e.id = x.event_id
JOIN meta.event_role r ON r.event_type = e.type AND r.experience_type = x.type
JOIN meta.experience_type t ON t.name = x.type
WHERE r.minimum > 0 OR t.contains OR t.effect <> 'none'
UNION ALL
SELECT item_id, end_event_id FROM core.party WHERE (holds OR contains) AND end_event_id IS NOT NULL;
COMMENT ON VIEW core.own_event IS 'The events of an item''s own history: its birth, but not its child''s. May repeat.';
CREATE FUNCTION core.subject(event integer) RETURNS integer
LANGUAGE sql STABLE PARALLEL RESTRICTED AS $$
    SELECT coalesce((SELECT p.item_id FROM core.party p WHERE p.episode_id = x.item_id AND p.holds LIMIT 1), x.item_id)
    FROM core.experience x
    JOIN core.event e ON e.id = x.event_id
    JOIN meta.experience_type t ON t.name = x.type
    LEFT JOIN meta.event_role r ON r.event_type = e.type AND r.experience_type = x.type
    WHERE x.event_id = event
    ORDER BY r.minimum > 0 DESC NULLS LAST, t.effect, t.item_type <> 'person', x.item_id
    LIMIT 1
$$;
CREATE FUNCTION core.label_with_parties(item integer) RETURNS text
LANGUAGE sql STABLE PARALLEL RESTRICTED AS $$
    SELECT core.label(item) || coalesce(' of ' || string_agg(core.label(p.item_id), ' and ' ORDER BY p.item_id), '')
    FROM core.party p WHERE p.episode_id = item AND (p.holds OR p.experience_type = 'marries')
$$;
CREATE FUNCTION core.event_label(event integer, known integer) RETURNS text
LANGUAGE sql STABLE PARALLEL RESTRICTED AS $$
    SELECT e.type || ' ' || CASE e.date_text WHEN 'unknown' THEN '(undated)' ELSE e.date_text END
           || coalesce(' of ' || CASE WHEN s.id IS DISTINCT FROM known AND known NOT IN (
                                    SELECT * FROM core.anchored_by(ARRAY[event])) IS NOT FALSE THEN core.label(s.id) END, '')
    FROM core.dated_event e, core.subject(event) AS s (id)
    WHERE e.id = event
$$;
CREATE FUNCTION core.episode_label(episode integer) RETURNS text
LANGUAGE sql STABLE PARALLEL RESTRICTED AS $$
    SELECT p.type || ' from ' || coalesce(s.date_text, 'unknown') || coalesce(' to ' || e.date_text, ' with no end')
    FROM core.episode p
    LEFT JOIN core.dated_event s ON s.id = p.start_event_id
    LEFT JOIN core.dated_event e ON e.id = p.end_event_id
    WHERE p.item_id = episode
$$;
CREATE TYPE core.fault AS ENUM ('date', 'link', 'overlap', 'value');
CREATE TYPE core.violation AS (rule text, fault core.fault, item_ids integer[], event_ids integer[], message text);
COMMENT ON TYPE core.violation IS 'A broken rule. The ids come in order of suspicion, for a load to choose what to hold.';
CREATE FUNCTION core.item_violations(items integer[], events integer[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE PARALLEL RESTRICTED AS $$
    SELECT CASE WHEN e.type <> t.item_type THEN 'wrong_role'
                ELSE (SELECT 'second_' || CASE t.effect WHEN 'opens' THEN start_word ELSE end_word END
                      FROM meta.item_type WHERE name = e.type) END,
           'link'::core.fault, ARRAY[x.item_id], CASE WHEN e.type <> t.item_type THEN ARRAY[x.event_id] ELSE ARRAY[x.event_id, kept.id] END,
           CASE WHEN e.type <> t.item_type
                THEN format('%s: the experience %s is for a %s', core.label(x.item_id), x.type, t.item_type)
                ELSE format('%s has both %s and %s', core.label(x.item_id), core.event_label(kept.id, x.item_id),
                            core.event_label(x.event_id, x.item_id)) END
    FROM core.experience x
    JOIN meta.experience_type t ON t.name = x.type
    JOIN core.episode e ON e.item_id = x.item_id,
    LATERAL (SELECT CASE t.effect WHEN 'opens' THEN e.start_event_id WHEN 'closes' THEN e.end_event_id END) AS kept (id)
    WHERE (events IS NULL OR x.event_id = ANY (events)) AND (e.type <> t.item_type OR x.event_id <> kept.id)
    UNION ALL
    SELECT 'missing_party', 'link', ARRAY[e.item_id], '{}', format('%s has no %s', core.label(e.item_id), t.role)
    FROM core.episode e
    JOIN meta.experience_type t ON t.party_to = e.type AND t.required
    WHERE (items IS NULL OR e.item_id = ANY (items)) AND e.start_event_id IS NULL
    UNION ALL
    SELECT x.rule, 'link', ARRAY[x.item_id], ARRAY[x.event_id],
           format('%s has %s %s, so cannot be the %s in %s', core.label(x.item_id), x.attribute, x.code,
                  (SELECT coalesce(role, name) FROM meta.experience_type WHERE name = x.type),
                  core.event_label(x.event_id, x.item_id))
    FROM (SELECT r.name AS rule, r.attribute, r.code, x.item_id, x.event_id, x.type
          FROM meta.incompatibility r JOIN core.experience x ON x.type = r.experience_type
          WHERE events IS NULL OR x.event_id = ANY (events)
          OFFSET 0) x
    WHERE EXISTS (SELECT FROM core.text_value v
                  WHERE v.item_id = x.item_id AND v.attribute = x.attribute AND v.value = x.code)
$$;
CREATE FUNCTION core.role_violations(events integer[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE AS $$
    WITH pattern AS (
        SELECT e.type, x.experiences, array_agg(e.id) AS ids
        FROM core.event e
        LEFT JOIN (SELECT x.event_id, string_agg(x.type, ' ') AS experiences
                   FROM core.experience x WHERE events IS NULL OR x.event_id = ANY (events)
                   GROUP BY x.event_id) x ON x.event_id = e.id
        WHERE events IS NULL OR e.id = ANY (events)
        GROUP BY e.type, x.experiences
    ), unmatched AS MATERIALIZED (
        SELECT p.ids, party.role, party.party_to, has.party, CASE WHEN has.party THEN party.name ELSE opening.name END AS present
        FROM pattern p, meta.experience_type party
        JOIN meta.experience_type opening ON opening.item_type = party.party_to AND opening.effect = 'opens',
        LATERAL (SELECT party.name = ANY (string_to_array(p.experiences, ' ')),
                        opening.name = ANY (string_to_array(p.experiences, ' '))) AS has (party, opening)
        WHERE CASE WHEN has.party THEN NOT has.opening ELSE has.opening AND party.required END
        ORDER BY has.party
    ), wrong AS MATERIALIZED (
        SELECT p.type, p.ids, c.*
        FROM pattern p,
        LATERAL (SELECT coalesce(r.experience_type, has.type) AS experience, coalesce(has.number, 0) AS number,
                        coalesce(r.minimum, 0) AS minimum,
                        CASE WHEN r.event_type IS NULL THEN 0 ELSE r.maximum END AS maximum
                 FROM (SELECT type COLLATE "C", count(*) AS number
                       FROM string_to_table(p.experiences, ' ') AS type GROUP BY 1) has
                 FULL JOIN (SELECT * FROM meta.event_role WHERE event_type = p.type) r
                     ON r.experience_type = has.type) c
        WHERE c.number < c.minimum OR c.number > c.maximum
    )
    SELECT CASE WHEN u.party THEN 'missing_episode' ELSE 'missing_party' END, 'link'::core.fault, ARRAY[x.item_id], ARRAY[event],
           CASE WHEN u.party THEN format('%s: %s makes it the %s of a %s, but opens none', core.label(x.item_id),
                                         core.event_label(event, x.item_id), u.role, u.party_to)
                ELSE format('%s has no %s', core.label(x.item_id), u.role) END
    FROM unmatched u, unnest(u.ids) AS event,
    LATERAL (SELECT item_id FROM core.experience WHERE event_id = event AND type = u.present OFFSET 0) x
    UNION ALL
    SELECT CASE WHEN w.maximum = 0 THEN 'wrong_role' WHEN w.number < w.minimum THEN 'missing_role'
                ELSE 'too_many_in_role' END,
           'link', coalesce(who.ids, '{}'), ARRAY[event],
           format('%s has %s in the role %s%s, where a %s %s', core.event_label(event, NULL), w.number, w.experience,
                  ', ' || who.labels, w.type,
                  CASE WHEN w.number < w.minimum THEN 'needs ' || w.minimum
                       WHEN w.maximum = 0 THEN 'takes none' ELSE 'takes at most ' || w.maximum END)
    FROM wrong w, unnest(w.ids) AS event,
    LATERAL (SELECT array_agg(x.item_id ORDER BY x.item_id) AS ids,
                    string_agg(core.label(x.item_id), ' and ' ORDER BY x.item_id) AS labels
             FROM core.experience x WHERE x.event_id = event AND x.type = w.experience) who
$$;
CREATE FUNCTION core.is_of_type(value text, data_type meta.data_type) RETURNS boolean
LANGUAGE plpgsql STABLE AS $$
BEGIN
    EXECUTE format('SELECT $1::%s', meta.sql_type(data_type)) USING value;
    RETURN true;
EXCEPTION WHEN data_exception THEN
    RETURN false;
END $$;
CREATE FUNCTION core.value_violations(items integer[], events integer[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE AS $$
    WITH given AS NOT MATERIALIZED (
        SELECT v.*, i.type AS item_type, '' AS event_type
        FROM core.value v JOIN core.item i ON i.id = v.item_id
        WHERE items IS NULL OR (v.item_id = ANY (items) AND i.id = ANY (items))
        UNION ALL
        SELECT v.*, '', e.type
        FROM core.value v JOIN core.event e ON e.id = v.event_id
        WHERE v.event_id IS NOT NULL AND (events IS NULL OR (v.event_id = ANY (events) AND e.id = ANY (events)))
    ), judged AS (
        SELECT v.item_id, v.event_id, v.attribute,
               CASE WHEN a.identifying AND NOT core.may_identify() THEN 'value' ELSE '"' || v.value || '"' END AS shown,
               CASE WHEN u.id IS NULL THEN 'is not an attribute of a ' || v.item_type || v.event_type
                    WHEN v.stored_in <> meta.value_table(a.data_type, a.identifying)
                        THEN 'belongs in ' || meta.value_table(a.data_type, a.identifying)
                    WHEN v.valid_from > '-infinity' AND NOT a.time_varying THEN 'cannot change over time'
                    WHEN v.value IS NULL OR a.data_type = 'text' THEN NULL
                    WHEN a.data_type = 'code' THEN
                        CASE WHEN c.code IS NULL THEN 'is not one of ' || (
                            SELECT coalesce(string_agg(code, ', ' ORDER BY code), 'its codes')
                            FROM meta.attribute_code WHERE attribute = a.name) END
                    WHEN a.identifying AND NOT core.is_of_type(v.value, a.data_type) THEN 'is not of type ' || a.data_type
                    WHEN a.minimum IS NOT NULL AND v.value::numeric < a.minimum THEN 'is below ' || a.minimum
                    WHEN a.maximum IS NOT NULL AND v.value::numeric > a.maximum THEN 'is above ' || a.maximum
               END AS problem
        FROM given v
        JOIN meta.attribute_type a ON a.name = v.attribute
        LEFT JOIN meta.attribute_use u ON u.attribute = v.attribute
            AND coalesce(u.item_type, '') = v.item_type AND coalesce(u.event_type, '') = v.event_type
        LEFT JOIN meta.attribute_code c ON c.attribute = v.attribute AND c.code = v.value
    )
    SELECT 'bad_value', 'value'::core.fault, array_remove(ARRAY[item_id], NULL), array_remove(ARRAY[event_id], NULL),
           format('%s: %s %s %s', coalesce(core.label(item_id), core.event_label(event_id, NULL)), attribute, shown, problem)
    FROM judged WHERE problem IS NOT NULL
    UNION ALL
    SELECT 'bad_value', 'value', ARRAY[s.item_id], '{}', format('%s has the source id of a %s', core.label(i.id), s.item_type)
    FROM vault.source_id s JOIN core.item i ON i.id = s.item_id
    WHERE (items IS NULL OR s.item_id = ANY (items)) AND s.item_type <> i.type
$$;
CREATE FUNCTION core.parent_violations(children integer[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE PARALLEL RESTRICTED AS $$
    SELECT 'too_many_parents', 'link'::core.fault,
           c.child_id || array_remove(p.ids || p.union_ids, NULL), ARRAY[c.event_id],
           format('%s would have %s', core.label(c.child_id), p.labels)
    FROM (SELECT child_id, min(event_id) AS event_id
          FROM core.parenthood
          WHERE children IS NULL OR child_id = ANY (children)
          GROUP BY child_id
          HAVING count(*) > 2 OR count(*) FILTER (WHERE role = 'mother') > 1
              OR count(*) FILTER (WHERE role = 'father') > 1) c,
    LATERAL (SELECT array_agg(parent_id) AS ids, array_agg(union_id) AS union_ids,
                    string_agg(core.label(parent_id) || ' as ' || role, ' and ' ORDER BY parent_id) AS labels
             FROM core.parenthood WHERE child_id = c.child_id) p
    UNION ALL
    SELECT 'too_many_parents', 'link', ARRAY[c.item_id, m.item_id], ARRAY[m.event_id],
           format('%s would have %s as both mother and father', core.label(c.item_id), core.label(m.item_id))
    FROM core.episode c
    JOIN core.experience m ON m.event_id = c.start_event_id AND m.type = 'gives_birth'
    JOIN core.experience f ON f.event_id = m.event_id AND f.type = 'has_birth' AND f.item_id = m.item_id
    WHERE c.type = 'person' AND (children IS NULL OR c.item_id = ANY (children))
$$;
CREATE VIEW core.descent AS
SELECT child_id AS item_id, parent_id AS ancestor_id, event_id, union_id AS via_id, true AS later, earliest
FROM core.parenthood
UNION ALL
SELECT p.episode_id, p.item_id, p.start_event_id, NULL, t.after_start, p.start_earliest
FROM core.party p
JOIN meta.experience_type t ON t.name = p.experience_type
WHERE t.party_to = t.item_type AND t.item_type <> 'person';
COMMENT ON VIEW core.descent IS 'Items that stem from one of their own type: a child from a parent, a place from its region.';
CREATE FUNCTION core.cycle_violations(items integer[]) RETURNS SETOF core.violation
LANGUAGE plpgsql STABLE AS $$
DECLARE
    frontier integer[];
    steps core.descent[] := '{}'::core.descent[];
    new_steps core.descent[];
    seen integer[] := '{}'::integer[];
    remaining integer;
BEGIN
    frontier := ARRAY(
        SELECT DISTINCT d.item_id
        FROM core.descent d
        JOIN core.episode theirs ON theirs.item_id = d.ancestor_id
        WHERE (items IS NULL OR d.item_id = ANY (items)) AND NOT (d.later AND theirs.start_latest < d.earliest)
          AND theirs.start_event_id IS NOT NULL);
    WHILE frontier <> '{}' LOOP
        new_steps := ARRAY(SELECT d FROM core.descent d WHERE d.item_id = ANY (frontier));
        steps := steps || new_steps;
        seen := seen || frontier;
        frontier := ARRAY(SELECT ancestor_id FROM unnest(new_steps) EXCEPT SELECT unnest(seen));
    END LOOP;
    -- Peel off the steps that nothing leads into or out of. What stays lies on a cycle or between two.
    WHILE steps <> '{}' AND remaining IS DISTINCT FROM cardinality(steps) LOOP
        remaining := cardinality(steps);
        steps := ARRAY(SELECT s FROM unnest(steps) s
                       WHERE s.item_id IN (SELECT ancestor_id FROM unnest(steps))
                         AND s.ancestor_id IN (SELECT item_id FROM unnest(steps)));
    END LOOP;
    IF steps = '{}' THEN
        RETURN;
    END IF;
    RETURN QUERY
    WITH RECURSIVE step AS (
        SELECT * FROM unnest(steps)
    ), reach (item_id, ancestor_id) AS (
        SELECT item_id, ancestor_id FROM step
        UNION
        SELECT r.item_id, s.ancestor_id FROM reach r JOIN step s ON s.item_id = r.ancestor_id
    ), member AS (
        SELECT up.item_id, min(up.ancestor_id) AS cycle
        FROM reach up JOIN reach down ON down.item_id = up.ancestor_id AND down.ancestor_id = up.item_id
        GROUP BY up.item_id
    ), suspect AS (
        SELECT m.cycle, s.*,
               row_number() OVER (ORDER BY a.start_date - c.start_date > 0 DESC NULLS LAST, s.item_id DESC) AS turn
        FROM step s
        JOIN member m ON m.item_id = s.item_id
        JOIN member n ON n.item_id = s.ancestor_id AND n.cycle = m.cycle
        JOIN core.episode c ON c.item_id = s.item_id
        JOIN core.episode a ON a.item_id = s.ancestor_id
    )
    SELECT 'own_ancestor', 'link'::core.fault,
           array_remove(array_agg(item_id ORDER BY turn) || array_agg(via_id), NULL), array_agg(event_id ORDER BY turn),
           'a line of descent would run in a circle: '
           || string_agg(core.label(item_id) || ' from ' || core.label(ancestor_id), ', ' ORDER BY turn)
    FROM suspect
    GROUP BY cycle;
END $$;
CREATE TYPE core.precedence AS (
    rule text, item_ids integer[], clash boolean, blame_earlier boolean,
    earlier_id integer, earlier_min date, earlier_max date,
    later_id integer, later_min date, later_max date
);
CREATE FUNCTION core.tie_precedences(items integer[], events integer[]) RETURNS SETOF core.precedence
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT coalesce((SELECT CASE WHEN p.is_late THEN late_rule ELSE early_rule END
                     FROM meta.experience_rule WHERE name = t.experience_type), 'birth_before_parent'),
           array_remove(ARRAY[t.item_id, t.via_id], NULL), false, p.is_late,
           p.earlier_id, p.earlier_min, p.earlier_max, p.later_id, p.later_min, p.later_max
    FROM core.tie t
    JOIN core.episode i ON i.item_id = t.item_id,
    LATERAL (VALUES
        (t.after_start, false, i.start_event_id, i.start_earliest, i.start_latest, t.event_id, t.earliest, t.latest),
        (t.before_end, true, t.event_id, t.earliest, t.latest, i.end_event_id, i.end_earliest, i.end_latest)
    ) AS p (applies, is_late, earlier_id, earlier_min, earlier_max, later_id, later_min, later_max)
    WHERE (items IS NULL OR t.item_id = ANY (items)) AND (events IS NULL OR t.event_id = ANY (events))
      AND (t.after_start OR t.before_end) AND (i.start_latest > t.earliest OR t.latest > i.end_earliest)
      AND p.applies AND p.earlier_id <> p.later_id AND p.earlier_max > p.later_min
$$;
CREATE FUNCTION core.exclusion_precedences(holders integer[]) RETURNS SETOF core.precedence
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    WITH repeated AS (
        SELECT r.name, r.party, r.same_party, x.item_id
        FROM meta.exclusion r JOIN core.experience x ON x.type = r.party
        WHERE holders IS NULL OR x.item_id = ANY (holders)
        GROUP BY x.item_id, r.name, r.party, r.same_party
        HAVING count(*) > 1
    ), span AS (
        SELECT r.name AS rule, p.item_id AS holder_id, coalesce(shared.item_id, 0) AS shared_id, p.episode_id,
               p.start_event_id AS start_id, p.start_earliest AS start_min, p.start_latest AS start_max,
               p.end_event_id AS end_id, p.end_earliest AS end_min, p.end_latest AS end_max,
               p.start_earliest < max(coalesce(p.end_latest, 'infinity')) OVER (
                   PARTITION BY p.item_id, r.name, shared.item_id ORDER BY p.start_earliest, p.end_latest
                   ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS crowded
        FROM repeated r
        JOIN core.party p ON p.item_id = r.item_id AND p.experience_type = r.party
        LEFT JOIN LATERAL (SELECT x.item_id FROM core.experience x
                           WHERE r.same_party IS NOT NULL AND x.event_id = p.start_event_id AND x.type = r.same_party
                           OFFSET 0) shared ON true
        WHERE r.same_party IS NULL OR shared.item_id IS NOT NULL
    ), pair AS (
        SELECT a.*, b.episode_id AS next_id, b.start_id AS next_start_id, b.start_min AS next_min, b.start_max AS next_max,
               a.end_id IS NOT NULL AND greatest(a.start_min, a.end_min) <= least(b.start_max, b.end_max) AS forward,
               b.end_id IS NOT NULL AND greatest(b.start_min, b.end_min) <= least(a.start_max, a.end_max) AS backward
        FROM span a
        JOIN span b USING (rule, holder_id, shared_id)
        WHERE a.episode_id <> b.episode_id AND a.holder_id IN (SELECT holder_id FROM span WHERE crowded)
    )
    SELECT rule, ARRAY[holder_id, episode_id, next_id], NOT forward, false,
           CASE WHEN forward THEN end_id ELSE start_id END,
           CASE WHEN forward THEN end_min ELSE start_min END,
           CASE WHEN forward THEN end_max ELSE start_max END,
           next_start_id, next_min, next_max
    FROM pair
    WHERE NOT backward
      AND CASE WHEN forward THEN end_max > next_min AND end_id <> next_start_id
               ELSE (start_min, episode_id) < (next_min, next_id) END
$$;
CREATE FUNCTION core.all_precedences() RETURNS SETOF core.precedence
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY SELECT * FROM core.tie_precedences(NULL, NULL);
    RETURN QUERY SELECT * FROM core.exclusion_precedences(NULL);
END $$;
CREATE FUNCTION core.network(seeds integer[], OUT region integer[], OUT precedences core.precedence[])
LANGUAGE plpgsql STABLE AS $$
DECLARE
    frontier integer[] := seeds;
    anchored integer[];
    holders integer[];
    reached core.precedence[];
BEGIN
    region := seeds;
    IF seeds IS NULL THEN
        precedences := ARRAY(SELECT p FROM core.all_precedences() p);
        RETURN;
    END IF;
    precedences := '{}';
    WHILE frontier <> '{}' LOOP
        anchored := ARRAY(SELECT * FROM core.anchored_by(frontier));
        reached := ARRAY(SELECT p FROM core.tie_precedences(NULL, frontier) p
                         UNION ALL SELECT p FROM core.tie_precedences(anchored, NULL) p);
        holders := ARRAY(SELECT p.item_id FROM core.party p JOIN meta.exclusion r ON r.party = p.experience_type
                         WHERE p.episode_id = ANY (anchored));
        IF holders <> '{}' THEN
            reached := reached || ARRAY(SELECT p FROM core.exclusion_precedences(holders) p);
        END IF;
        precedences := precedences || reached;
        frontier := ARRAY(SELECT earlier_id FROM unnest(reached) WHERE earlier_min < earlier_max
                          UNION SELECT later_id FROM unnest(reached) WHERE later_min < later_max
                          EXCEPT SELECT unnest(region));
        region := region || frontier;
    END LOOP;
    precedences := ARRAY(SELECT DISTINCT p FROM unnest(precedences) p);
END $$;
CREATE FUNCTION core.precedence_violations(precedences core.precedence[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE AS $$
    SELECT p.rule, CASE WHEN p.clash THEN 'overlap' ELSE 'date' END::core.fault, p.item_ids,
           CASE WHEN p.blame_earlier THEN ARRAY[p.earlier_id, p.later_id] ELSE ARRAY[p.later_id, p.earlier_id] END,
           core.label_with_parties(p.item_ids[1]) || ': ' || CASE
               WHEN p.clash THEN format('a %s overlaps a %s', core.episode_label(p.item_ids[3]),
                                        core.episode_label(p.item_ids[2]))
               WHEN p.blame_earlier THEN format('%s is after %s', core.event_label(p.earlier_id, p.item_ids[1]),
                                                core.event_label(p.later_id, p.item_ids[1]))
               ELSE format('%s is before %s', core.event_label(p.later_id, p.item_ids[1]),
                           core.event_label(p.earlier_id, p.item_ids[1])) END
    FROM unnest(precedences) p
    WHERE p.clash OR p.earlier_min > p.later_max
    -- An item that ends before it starts comes first, as the likely cause of the rest.
    ORDER BY EXISTS (SELECT FROM core.episode e WHERE e.start_event_id = p.earlier_id AND e.end_event_id = p.later_id) DESC,
             p.item_ids, p.earlier_id, p.later_id
$$;
CREATE TYPE core.limits AS (event_id integer, earliest date, latest date, supports integer[], contradicted_by integer);
CREATE FUNCTION core.narrow(precedences core.precedence[]) RETURNS SETOF core.limits
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE edge AS (
        SELECT earlier_id, earlier_min, earlier_max, later_id, later_min, later_max
        FROM unnest(precedences) WHERE NOT clash
    ), raised (event_id, given_min, given_max, bound, origin, via) AS (
        SELECT later_id, later_min, later_max, earlier_min, earlier_id, earlier_id FROM edge WHERE earlier_min > later_min
        UNION
        SELECT e.later_id, e.later_min, e.later_max, r.bound, r.origin, e.earlier_id
        FROM raised r JOIN edge e ON e.earlier_id = r.event_id
        WHERE r.bound > e.later_min AND r.bound <= r.given_max
    ), lowered (event_id, given_min, given_max, bound, via) AS (
        SELECT earlier_id, earlier_min, earlier_max, later_max, later_id FROM edge WHERE later_max < earlier_max
        UNION
        SELECT e.earlier_id, e.earlier_min, e.earlier_max, l.bound, e.later_id
        FROM lowered l JOIN edge e ON e.later_id = l.event_id
        WHERE l.bound < e.earlier_max AND l.bound >= l.given_min
    ), tightest AS (
        SELECT event_id, bound AS earliest, given_max AS latest, via, CASE WHEN bound > given_max THEN origin END AS culprit
        FROM (SELECT *, max(bound) OVER (PARTITION BY event_id) AS best FROM raised) r WHERE bound = best
        UNION ALL
        SELECT event_id, given_min, bound, via, NULL
        FROM (SELECT *, min(bound) OVER (PARTITION BY event_id) AS best FROM lowered) l WHERE bound = best
    )
    SELECT event_id, max(earliest), min(latest), array_agg(DISTINCT via ORDER BY via), min(culprit)
    FROM tightest
    GROUP BY event_id
$$;
CREATE FUNCTION core.chain_violations(limits core.limits[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE AS $$
    SELECT 'dates_contradict', 'date'::core.fault, ARRAY[s.id, core.subject(l.contradicted_by)],
           ARRAY[l.event_id, l.contradicted_by],
           format('%s: %s is before %s, which other events place first', core.label(s.id),
                  core.event_label(l.event_id, s.id), core.event_label(l.contradicted_by, s.id))
    FROM (SELECT * FROM unnest(limits) WHERE contradicted_by IS NOT NULL) l, core.subject(l.event_id) AS s (id)
$$;
CREATE FUNCTION core.sequence_violations(items integer[]) RETURNS SETOF core.violation
LANGUAGE sql STABLE AS $$
    WITH member AS (
        SELECT DISTINCT s.name, s.item_type, unnest(ARRAY[t.previous, t.next]) AS event_type
        FROM meta.sequence s JOIN meta.transition t ON t.sequence = s.name
        WHERE s.enforced
    ), step AS (
        SELECT DISTINCT m.name, o.item_id, e.id, e.type, e.earliest, e.latest
        FROM member m
        JOIN core.event e ON e.type = m.event_type
        JOIN core.own_event o ON o.event_id = e.id
        JOIN core.item i ON i.id = o.item_id AND i.type = m.item_type
        WHERE items IS NULL OR o.item_id = ANY (items)
    ), grouped AS (
        SELECT *, count(*) FILTER (WHERE apart IS NOT FALSE) OVER (PARTITION BY name, item_id ORDER BY earliest, id) AS turn
        FROM (SELECT *, earliest > max(latest) OVER (PARTITION BY name, item_id ORDER BY earliest, id
                                                     ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING) AS apart
              FROM step) s
    ), judged AS (
        SELECT g.name, g.item_id, g.id, max(p.id) FILTER (WHERE p.turn < g.turn) AS previous_id
        FROM grouped g
        LEFT JOIN grouped p ON (p.name, p.item_id) = (g.name, g.item_id) AND p.turn IN (g.turn - 1, g.turn) AND p.id <> g.id
        LEFT JOIN meta.transition t ON t.sequence = g.name AND t.next = g.type
            AND (t.previous = p.type OR (t.previous IS NULL AND g.turn = 1))
        GROUP BY g.name, g.item_id, g.id
        HAVING count(t.next) = 0
    )
    SELECT name, 'overlap'::core.fault, ARRAY[item_id], array_remove(ARRAY[id, previous_id], NULL),
           format('%s: %s cannot %s', core.label(item_id), core.event_label(id, item_id),
                  coalesce('follow ' || core.event_label(previous_id, item_id), 'come first'))
    FROM judged
$$;
CREATE UNLOGGED TABLE core.pending (
    item_ids   integer[],
    event_ids  integer[],
    whole_ids  integer[],
    everything boolean NOT NULL DEFAULT false,
    views      boolean NOT NULL DEFAULT false
);
CALL meta.describe('core.pending', 'What the open transaction has written and not yet checked. Empty at every commit.',
    'item_ids', 'Items that gained or lost an experience or value.',
    'event_ids', 'Events that changed, or whose experiences or values did.',
    'whole_ids', 'Items whose whole history must be checked again.',
    'everything', 'The whole register must be checked, as after a new rule.',
    'views', 'The views must follow new metadata.');
CREATE FUNCTION core.note_touched() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE format($sql$
        INSERT INTO core.pending (item_ids, event_ids, whole_ids)
        SELECT array_agg(item) FILTER (WHERE item IS NOT NULL), array_agg(event) FILTER (WHERE event IS NOT NULL),
               array_agg(item) FILTER (WHERE whole AND item IS NOT NULL)
        FROM (SELECT %s::integer, %s::integer, %s FROM (%s) changed) AS touched (item, event, whole)
        HAVING count(*) > 0
    $sql$, TG_ARGV[0], TG_ARGV[1], TG_ARGV[2],
    CASE WHEN TG_LEVEL = 'ROW' THEN 'SELECT ($1).*'
         WHEN TG_OP = 'INSERT' THEN 'TABLE new_rows' WHEN TG_OP = 'DELETE' THEN 'TABLE old_rows'
         ELSE 'TABLE old_rows UNION ALL TABLE new_rows' END)
    USING NEW;
    RETURN NULL;
END $$;
CREATE FUNCTION core.note_metadata() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    INSERT INTO core.pending (everything, views) VALUES (TG_ARGV[0]::boolean OR TG_OP <> 'INSERT', true);
    RETURN NULL;
END $$;
DO $$
DECLARE
    t record;
BEGIN
    FOR t IN SELECT * FROM (VALUES
        ('core.item', 'id', 'NULL', 'true'),
        ('core.event', 'NULL', 'id', 'false'),
        ('core.experience', 'item_id', 'event_id', 'type IN (SELECT name FROM meta.experience_type WHERE effect <> ''none'')'),
        ('core.text_value', 'item_id', 'event_id', 'attribute IN (SELECT attribute FROM meta.incompatibility UNION SELECT ''sex'')'),
        ('core.integer_value', 'item_id', 'event_id', 'false'),
        ('core.number_value', 'item_id', 'event_id', 'false'),
        ('core.date_value', 'item_id', 'event_id', 'false'),
        ('core.boolean_value', 'item_id', 'event_id', 'false'),
        ('vault.identifying_value', 'item_id', 'event_id', 'false'),
        ('vault.source_id', 'item_id', 'NULL', 'false')
    ) AS v (relation, item, event, whole) LOOP
        EXECUTE format($sql$
            CREATE TRIGGER e_note_inserted AFTER INSERT ON %1$s REFERENCING NEW TABLE AS new_rows %2$s;
            CREATE TRIGGER e_note_updated AFTER UPDATE ON %1$s REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows %2$s;
            CREATE TRIGGER e_note_deleted AFTER DELETE ON %1$s REFERENCING OLD TABLE AS old_rows %2$s
        $sql$, t.relation, format('EXECUTE FUNCTION core.note_touched(%L, %L, %L)', t.item, t.event, t.whole));
    END LOOP;
    FOR t IN SELECT * FROM (VALUES
        ('item_type', false), ('event_type', false), ('attribute_type', false), ('attribute_code', false),
        ('attribute_use', false), ('experience_type', true), ('event_role', true), ('exclusion', true),
        ('incompatibility', true), ('sequence', true), ('transition', true)
    ) AS v (name, restricts) LOOP
        EXECUTE format('CREATE TRIGGER e_note AFTER INSERT OR UPDATE OR DELETE ON meta.%I
                        FOR EACH ROW EXECUTE FUNCTION core.note_metadata(%L)', t.name, t.restricts);
    END LOOP;
END $$;
CREATE TYPE core.scope AS (touched integer[], whole integer[], events integer[], reopened integer[]);
COMMENT ON TYPE core.scope IS 'What a review looks at. Null arrays mean the whole register.';
CREATE FUNCTION core.pending_scope() RETURNS core.scope
LANGUAGE plpgsql STABLE AS $$
DECLARE
    scope core.scope;
BEGIN
    IF (SELECT bool_or(everything) OR sum(cardinality(event_ids)) > (SELECT greatest(5000, max(id)) FROM core.event)
        FROM core.pending) THEN
        RETURN ROW(NULL, NULL, NULL, NULL)::core.scope;
    END IF;
    scope.touched := ARRAY(SELECT DISTINCT unnest(item_ids) FROM core.pending);
    scope.whole := ARRAY(SELECT DISTINCT unnest(whole_ids) FROM core.pending);
    scope.events := ARRAY(SELECT unnest(event_ids) FROM core.pending
                          UNION SELECT event_id FROM core.experience WHERE item_id = ANY (scope.whole));
    scope.whole := ARRAY(SELECT unnest(scope.whole) UNION SELECT * FROM core.anchored_by(scope.events));
    scope.events := ARRAY(SELECT unnest(scope.events)
                          UNION SELECT event_id FROM core.experience WHERE item_id = ANY (scope.whole));
    scope.reopened := ARRAY(SELECT unnest(scope.whole) UNION SELECT * FROM core.anchored_by(scope.events));
    scope.touched := ARRAY(SELECT unnest(scope.touched) UNION SELECT unnest(scope.whole));
    RETURN scope;
END $$;
CREATE FUNCTION core.structure_violations(scope core.scope) RETURNS SETOF core.violation
LANGUAGE plpgsql STABLE AS $$
DECLARE
    touched constant integer[] := scope.touched;
    whole constant integer[] := scope.whole;
    events constant integer[] := scope.events;
    reopened constant integer[] := scope.reopened;
BEGIN
    RETURN QUERY SELECT * FROM core.value_violations(touched, events);
    IF events = '{}' AND whole = '{}' THEN
        RETURN;
    END IF;
    RETURN QUERY SELECT * FROM core.cycle_violations(reopened);
    RETURN QUERY SELECT * FROM core.item_violations(whole, events);
    RETURN QUERY SELECT * FROM core.role_violations(events);
    RETURN QUERY SELECT * FROM core.parent_violations(reopened);
END $$;
CREATE FUNCTION core.concerned(items integer[], events integer[]) RETURNS integer[]
LANGUAGE plpgsql STABLE AS $$
BEGIN
    IF items IS NULL THEN
        RETURN NULL;
    END IF;
    RETURN ARRAY(SELECT unnest(items)
                 UNION SELECT item_id FROM core.party WHERE episode_id = ANY (items)
                 UNION SELECT item_id FROM core.tie WHERE event_id = ANY (events));
END $$;
CREATE FUNCTION core.plan_for(scope core.scope) RETURNS SETOF text
LANGUAGE sql AS $$
    SELECT set_config(name, value, true)
    FROM (VALUES (false, 'seq_page_cost', '10'), (true, 'random_page_cost', '4'), (true, 'parallel_tuple_cost', '0.01'),
                 (true, 'work_mem', '8MB')) AS setting (for_all, name, value)
    WHERE for_all = (scope.events IS NULL)
$$;
CREATE FUNCTION core.review() RETURNS SETOF core.violation
LANGUAGE plpgsql SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off
SET default_statistics_target = 20 SET seq_page_cost = 1 SET random_page_cost = 1.1 SET parallel_tuple_cost = 0.1 SET work_mem = '32MB' AS $$
DECLARE
    scope core.scope;
    seeds integer[];
    network record;
    limits core.limits[];
    moved integer[];
    concerned integer[];
    grown regclass;
BEGIN
    IF NOT EXISTS (SELECT FROM core.pending) THEN
        RETURN;
    END IF;
    PERFORM core.resume_indexes(ARRAY(SELECT relation FROM core.fact_table));
    FOR grown IN SELECT relation FROM core.fact_table WHERE core.has_outgrown_statistics(relation) LOOP
        EXECUTE format('ANALYZE %s', grown);
    END LOOP;
    -- Autovacuum never analyses tables this small, and the planner would take each for hundreds of rows.
    IF EXISTS (SELECT FROM core.pending WHERE views) THEN
        ANALYZE meta.item_type, meta.experience_type, meta.event_role, meta.attribute_type, meta.attribute_use,
                meta.attribute_code, meta.exclusion, meta.incompatibility, meta.sequence, meta.transition;
    END IF;
    scope := core.pending_scope();
    PERFORM core.plan_for(scope);
    PERFORM core.refresh('episode', scope.whole);
    PERFORM core.refresh('parenthood', scope.reopened);
    RETURN QUERY SELECT * FROM core.structure_violations(scope);
    IF FOUND THEN
        RETURN;
    END IF;
    -- A precedence that has gone may have been what narrowed an event at its other end.
    concerned := core.concerned(scope.touched, scope.events);
    IF scope.events IS NOT NULL THEN
        seeds := scope.events || ARRAY(SELECT n.event_id FROM unnest(scope.events) AS event
                                       JOIN core.narrowing n ON n.supports @> ARRAY[event]);
    END IF;
    network := core.network(seeds);
    RETURN QUERY SELECT * FROM core.precedence_violations(network.precedences);
    IF FOUND THEN
        RETURN;
    END IF;
    limits := ARRAY(SELECT l FROM core.narrow(network.precedences) l);
    RETURN QUERY SELECT * FROM core.chain_violations(limits);
    IF FOUND THEN
        RETURN;
    END IF;
    IF EXISTS (SELECT FROM meta.sequence WHERE enforced) THEN
        RETURN QUERY SELECT * FROM core.sequence_violations(concerned);
        IF FOUND THEN
            RETURN;
        END IF;
    END IF;
    moved := core.refresh('core.narrowing', network.region,
                          'SELECT event_id, earliest, latest, supports FROM unnest($2)', limits);
    PERFORM core.refresh('episode', ARRAY(SELECT * FROM core.anchored_by(moved)));
    IF concerned IS NOT NULL THEN
        concerned := ARRAY(SELECT id FROM core.item WHERE type = 'person'
                             AND id = ANY (concerned || core.concerned(ARRAY(SELECT * FROM core.anchored_by(moved)), moved))
                           UNION SELECT unnest(scope.whole)
                           UNION SELECT x.item_id  -- who lives at a place whose visits may have changed
                           FROM core.experience h JOIN core.experience x USING (event_id)
                           WHERE h.type = 'houses' AND x.type = 'resides'
                             AND h.item_id = ANY (scope.touched || ARRAY(
                                 SELECT v.item_id FROM core.experience v
                                 WHERE v.type = 'place_visited' AND v.event_id = ANY (scope.events))));
    END IF;
    PERFORM core.refresh('last_seen', concerned);
    IF EXISTS (SELECT FROM core.pending WHERE views) AND current_setting('spehr.views', true) IS DISTINCT FROM 'later' THEN
        PERFORM meta.refresh_views();
    END IF;
    DELETE FROM core.pending;
END $$;
CREATE FUNCTION core.settle() RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    first record;
BEGIN
    SELECT rule, message, count(*) OVER () - 1 AS others INTO first FROM core.review() LIMIT 1;
    IF FOUND THEN
        PERFORM core.refuse(first.rule, first.message || CASE WHEN first.others > 0
                                                              THEN format(' (and %s more)', first.others) ELSE '' END);
    END IF;
END $$;
COMMENT ON FUNCTION core.settle IS 'Checks now what would otherwise be checked at commit, and updates the views'' dates.';
CREATE FUNCTION core.settle_at_commit() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.settle();
    RETURN NULL;
END $$;
CREATE CONSTRAINT TRIGGER rules AFTER INSERT ON core.pending
DEFERRABLE INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION core.settle_at_commit();
CREATE UNLOGGED TABLE core.suspended (
    relation   regclass NOT NULL,
    turn       integer NOT NULL,
    definition text NOT NULL
);
CALL meta.describe('core.suspended', 'What the open transaction has set aside for a bulk load. Empty at every commit.',
    'relation', 'The table that needs it.',
    'turn', 'The order in which to restore it.',
    'definition', 'The statement that restores it.');
CREATE VIEW core.fact_table AS
SELECT oid::regclass AS relation, relowner AS owner
FROM pg_catalog.pg_class
WHERE relkind = 'r' AND relnamespace::regnamespace::text IN ('core', 'vault')
  AND relname IN ('item', 'event', 'experience', 'integer_value', 'number_value', 'text_value', 'date_value',
                  'boolean_value', 'identifying_value', 'source_id');
COMMENT ON VIEW core.fact_table IS 'The tables that a load fills in quantity.';
CREATE FUNCTION core.suspend_indexes() RETURNS boolean
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    facts constant regclass[] := ARRAY(SELECT relation FROM core.fact_table);
    is_new boolean;
    tables regclass[];
    part record;
BEGIN
    IF EXISTS (SELECT FROM core.fact_table WHERE NOT pg_has_role(owner, 'USAGE')) THEN
        RETURN false;
    END IF;
    is_new := core.next_id('core.item') = 1 AND core.next_id('core.event') = 1;
    -- Derived tables that have rows cannot be refreshed without their indexes.
    tables := facts || CASE WHEN is_new THEN '{core.episode, core.parenthood, core.last_seen}'::regclass[] END;
    -- Dropping a foreign key locks the table that it refers to as well.
    EXECUTE format('LOCK %s NOWAIT', (
        SELECT string_agg(DISTINCT locked::regclass::text, ', ')
        FROM pg_constraint, unnest(ARRAY[conrelid, confrelid]) AS locked
        WHERE (conrelid = ANY (tables) OR confrelid = ANY (tables)) AND locked <> 0));
    FOR part IN
        SELECT indrelid::regclass AS relation, 1 AS turn, format('DROP INDEX %s', indexrelid::regclass) AS removal,
               pg_get_indexdef(indexrelid) AS definition
        FROM pg_index WHERE indrelid = ANY (tables) AND NOT indisprimary
        UNION ALL
        SELECT CASE WHEN conrelid = ANY (tables) THEN conrelid ELSE confrelid END, CASE contype WHEN 'p' THEN 1 ELSE 3 END,
               format('ALTER TABLE %s DROP CONSTRAINT %I', conrelid::regclass, conname),
               format('ALTER TABLE %s ADD CONSTRAINT %I %s', conrelid::regclass, conname, pg_get_constraintdef(oid))
        FROM pg_constraint c
        WHERE (contype = 'f' AND (conrelid = ANY (facts) OR confrelid = ANY (facts)))
           OR (contype = 'p' AND conrelid = ANY (tables)  -- unless a user's view groups by it
               AND NOT EXISTS (SELECT FROM pg_depend WHERE refobjid = c.oid AND classid = 'pg_rewrite'::regclass))
        UNION ALL
        SELECT tgrelid, 4, format('ALTER TABLE %s DISABLE TRIGGER %I', tgrelid::regclass, tgname),
               format('ALTER TABLE %s ENABLE TRIGGER %I', tgrelid::regclass, tgname)
        FROM pg_trigger WHERE tgrelid = ANY (tables) AND (tgname LIKE '%\_inserted' OR tgname = 'a_no_truncate')
        ORDER BY turn DESC
    LOOP
        EXECUTE part.removal;
        INSERT INTO core.suspended VALUES (part.relation, part.turn, part.definition);
    END LOOP;
    -- This sheds the dead rows of a failed load, and lets a server that has no standby skip its log.
    IF is_new THEN
        EXECUTE format('TRUNCATE %s', array_to_string(tables, ', '));
    END IF;
    INSERT INTO core.pending (everything) VALUES (true);
    RETURN true;
EXCEPTION WHEN lock_not_available OR insufficient_privilege OR dependent_objects_still_exist THEN
    RETURN false;
END $$;
CREATE FUNCTION core.resume_indexes(tables regclass[]) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    command text;
BEGIN
    IF NOT EXISTS (SELECT FROM core.suspended) THEN
        RETURN;
    END IF;
    FOR command IN SELECT definition
                   FROM (TABLE core.suspended
                         UNION SELECT relation, 2, 'ANALYZE ' || relation FROM core.suspended JOIN core.fact_table USING (relation)) steps
                   WHERE relation = ANY (tables)
                   ORDER BY turn, relation, definition LOOP
        EXECUTE command;
    END LOOP;
    DELETE FROM core.suspended WHERE relation = ANY (tables);
END $$;
CREATE FUNCTION core.vault_history(attribute_name text) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    kept text;
BEGIN
    FOR kept IN SELECT unnest('{integer_value, number_value, text_value, date_value, boolean_value, rival_value}'::text[])
                FROM meta.attribute_type WHERE name = attribute_name AND identifying LOOP
        EXECUTE format($sql$
            ALTER TABLE history.%1$I DISABLE TRIGGER permanent;
            WITH moved AS (DELETE FROM history.%1$I WHERE attribute = %3$L RETURNING *)
            INSERT INTO vault.%2$I
            SELECT replaced_in, item_id, event_id, valid_from, authority, attribute, to_json(value) #>> '{}', change_id, file_id, line
            FROM moved;
            ALTER TABLE history.%1$I ENABLE TRIGGER permanent
        $sql$, kept, CASE kept WHEN 'rival_value' THEN 'identifying_rival_history' ELSE 'identifying_value_history' END,
        attribute_name);
    END LOOP;
END $$;
CREATE FUNCTION meta.define_attribute(attribute_name text, new_type meta.data_type, varies boolean, identifies boolean,
                                      lowest numeric, highest numeric, meaning text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    before meta.attribute_type;
    after meta.attribute_type;
    misfit record;
    move constant text := $sql$
        WITH moved AS (DELETE FROM %s WHERE attribute = $1 RETURNING *)
        INSERT INTO %s (item_id, event_id, valid_from, authority, attribute, value, file_id, line)
        SELECT item_id, event_id, valid_from, authority, attribute, (to_json(value) #>> '{}')::%s, file_id, line FROM moved
    $sql$;
BEGIN
    SELECT * INTO before FROM meta.attribute_type WHERE name = attribute_name;
    INSERT INTO meta.attribute_type AS a (name, data_type, time_varying, identifying, minimum, maximum, description)
    VALUES (attribute_name, coalesce(new_type, before.data_type, 'text'), coalesce(varies, false), coalesce(identifies, false),
            lowest, highest, coalesce(meaning, ''))
    ON CONFLICT (name) DO UPDATE
    SET data_type = coalesce(new_type, a.data_type), time_varying = coalesce(varies, a.time_varying),
        identifying = coalesce(identifies, a.identifying), description = coalesce(meaning, a.description),
        minimum = CASE WHEN excluded.data_type IN ('integer', 'number') THEN coalesce(lowest, a.minimum) END,
        maximum = CASE WHEN excluded.data_type IN ('integer', 'number') THEN coalesce(highest, a.maximum) END;
    SELECT * INTO after FROM meta.attribute_type WHERE name = attribute_name;
    IF before.name IS NULL OR (before.data_type, before.identifying, before.time_varying)
                              = (after.data_type, after.identifying, after.time_varying) THEN
        RETURN;
    ELSIF attribute_name IN ('name', 'sex', 'spells_only') THEN
        PERFORM core.refuse('fixed_attribute', format('the standard views depend on how %s is kept', attribute_name));
    END IF;
    SELECT * INTO misfit FROM core.value v
    WHERE v.attribute = attribute_name AND NOT core.is_of_type(v.value, after.data_type) LIMIT 1;
    IF FOUND THEN
        PERFORM core.refuse('bad_value', format('%s: %s "%s" is not of type %s',
                                                coalesce(core.label(misfit.item_id), 'an event'), attribute_name,
                                                misfit.value, after.data_type));
    END IF;
    IF meta.value_table(before.data_type, before.identifying) <> meta.value_table(after.data_type, after.identifying) THEN
        EXECUTE format(move, meta.value_table(before.data_type, before.identifying),
                       meta.value_table(after.data_type, after.identifying),
                       CASE WHEN after.identifying THEN 'text' ELSE meta.sql_type(after.data_type) END)
        USING attribute_name;
    END IF;
    IF before.identifying <> after.identifying THEN
        EXECUTE format(move, CASE WHEN before.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END,
                       CASE WHEN after.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END, 'text')
        USING attribute_name;
        PERFORM core.vault_history(attribute_name);
    END IF;
END $$;
CREATE FUNCTION meta.rows_changed() RETURNS bigint
LANGUAGE plpgsql AS $$
DECLARE
    total bigint;
BEGIN
    EXECUTE (SELECT 'SELECT ' || string_agg(format(
                 'greatest((SELECT count(*) FROM %s WHERE change_id = $1), (SELECT count(*) FROM %s WHERE replaced_in = $1))',
                 oid::regclass, core.history_of(oid)), ' + ')
             FROM pg_class WHERE relnamespace = 'meta'::regnamespace AND relkind = 'r' AND relname <> 'migration')
    INTO total USING core.current_change();
    RETURN total;
END $$;
COMMENT ON FUNCTION meta.rows_changed IS 'How many rows of metadata this transaction has added, changed or deleted.';
CREATE FUNCTION core.as_of() RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT coalesce(nullif(pg_catalog.current_setting('spehr.as_of', true), '')::integer, 2147483646)
$$;
CREATE FUNCTION meta.past_schema(present regnamespace) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN present::text = 'public' THEN 'past'
                WHEN present::text IN ('core', 'meta', 'vault') THEN 'past_' || present END
$$;
CREATE VIEW meta.past_object AS
SELECT c.oid, c.relkind::text AS kind, c.relnamespace::regnamespace AS schema, c.relname::text AS name
FROM pg_catalog.pg_class c
WHERE meta.past_schema(c.relnamespace) IS NOT NULL
  AND (c.oid = 'core.change'::regclass
       OR core.is_versioned(c.oid)
       OR (c.relkind = 'v' AND (c.relnamespace <> 'public'::regnamespace OR 'security_invoker=true' = ANY (c.reloptions))
           AND c.relname NOT IN ('past_object', 'privilege')))
UNION ALL
SELECT p.oid, 'function', p.pronamespace::regnamespace, p.proname::text
FROM pg_catalog.pg_proc p
WHERE meta.past_schema(p.pronamespace) IS NOT NULL AND p.provolatile = 's' AND p.prosrc ~ '(core|meta|vault|public)\.'
  AND p.prosrc !~ 'EXECUTE|pg_class|pg_attribute|past' AND p.proname !~ '_violations$|^computed_|_columns$|^pending_scope$|^(audit|findings)$';
COMMENT ON VIEW meta.past_object IS 'The tables, views and functions that have a counterpart in the past.';
CREATE FUNCTION meta.past_names() RETURNS jsonb
LANGUAGE sql STABLE AS $$
    SELECT jsonb_object_agg(schema || '.' || name, meta.past_schema(schema) || '.' || name) FROM meta.past_object
$$;
CREATE FUNCTION meta.in_past(code text, names jsonb) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT string_agg(coalesce(names ->> token[1], token[1]), '' ORDER BY turn)
    FROM regexp_matches(code, $re$'[^']*'|"[^"]*"|--[^\n]*|\w+\.\w+|\w+|[^\w'"-]+|.$re$, 'g') WITH ORDINALITY AS t (token, turn)
$$;
CREATE PROCEDURE meta.copy_view_to_past(present regclass, names jsonb)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    target text;
    definition text;
BEGIN
    SELECT format('%I.%I', meta.past_schema(relnamespace), relname),
           format('%s AS %s', 'WITH (' || array_to_string(reloptions, ', ') || ')', meta.in_past(pg_get_viewdef(oid), names))
    INTO target, definition FROM pg_class WHERE oid = present;
    EXECUTE format('CREATE OR REPLACE VIEW %s %s', target, definition);
EXCEPTION WHEN invalid_table_definition THEN
    EXECUTE format('DROP VIEW %1$s; CREATE VIEW %1$s %2$s', target, definition);
END $$;
CREATE PROCEDURE meta.build_past()
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp SET check_function_bodies = off AS $$
DECLARE
    names constant jsonb := meta.past_names();
    object record;
BEGIN
    CREATE SCHEMA past;
    CREATE SCHEMA past_core;
    CREATE SCHEMA past_meta;
    CREATE SCHEMA past_vault;
    COMMENT ON SCHEMA past IS 'The everyday views and functions, as of the change in the setting spehr.as_of.';
    CREATE VIEW past_core.change WITH (security_invoker) AS SELECT * FROM core.change WHERE id <= core.as_of();
    -- What narrowed an event is of no use afterwards, and links people.
    FOR object IN SELECT o.*, (SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
                               WHERE attrelid = o.oid AND attnum > 0 AND NOT attisdropped AND attname <> 'supports') AS columns
                  FROM meta.past_object o WHERE kind IN ('r', 'f') AND oid <> 'core.change'::regclass LOOP
        EXECUTE format('CREATE VIEW %I.%I WITH (security_invoker = %s) AS
                        SELECT %4$s FROM %5$s WHERE change_id <= core.as_of()
                        UNION ALL SELECT %4$s FROM %6$s WHERE change_id <= core.as_of() AND replaced_in > core.as_of()',
                       meta.past_schema(object.schema), object.name, (object.schema::text <> 'vault')::text, object.columns,
                       object.oid::regclass, core.history_of(object.oid));
    END LOOP;
    FOR object IN SELECT o.*, p.prosrc, pg_get_functiondef(o.oid) AS definition
                  FROM meta.past_object o JOIN pg_proc p USING (oid) WHERE kind = 'function' LOOP
        EXECUTE regexp_replace(replace(object.definition, object.prosrc, meta.in_past(object.prosrc, names)),
                               object.schema || '\.', meta.past_schema(object.schema) || '.');
    END LOOP;
    FOR object IN
        WITH RECURSIVE use AS (
            SELECT DISTINCT r.ev_class AS oid, d.refobjid AS used
            FROM pg_rewrite r JOIN pg_depend d ON d.classid = 'pg_rewrite'::regclass AND d.objid = r.oid
            WHERE d.refobjid <> r.ev_class
        ), layer (oid, height) AS (
            SELECT oid, 0 FROM meta.past_object WHERE kind = 'v'
            UNION
            SELECT use.oid, layer.height + 1 FROM layer JOIN use ON use.used = layer.oid
        )
        SELECT oid FROM layer JOIN meta.past_object USING (oid) GROUP BY oid ORDER BY max(height), oid
    LOOP
        CALL meta.copy_view_to_past(object.oid::regclass, names);
    END LOOP;
END $$;
CREATE TYPE meta.access_level AS ENUM ('restricted_analyst', 'analyst', 'data_entry', 'manager');
CREATE TABLE core.access (
    role_name  text PRIMARY KEY,
    level      meta.access_level NOT NULL,
    granted_at timestamptz NOT NULL DEFAULT now()
);
CALL meta.describe('core.access', 'The database roles that have been given a level of access. The owner needs none.',
    'role_name', 'The role.',
    'level', 'What it may do.',
    'granted_at', 'When it was given that level.');
CREATE VIEW meta.own_experience AS
SELECT name FROM meta.experience_type WHERE effect <> 'none' OR holds
UNION
SELECT name
FROM (SELECT t.name, r.maximum, t.party_to,
             row_number() OVER (PARTITION BY r.event_type ORDER BY r.minimum DESC, t.effect, t.before_end DESC, t.name) AS turn
      FROM meta.event_role r JOIN meta.experience_type t ON t.name = r.experience_type
      WHERE t.item_type = 'person') parts
GROUP BY name
HAVING bool_and(turn = 1 AND maximum IS NOT DISTINCT FROM 1 AND party_to IS NULL);
COMMENT ON VIEW meta.own_experience IS 'The experience types that say nothing of who is tied to whom, or to what place.';
CREATE FUNCTION core.may_link() RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT pg_catalog.has_table_privilege('core.process_step', 'SELECT')
$$;
COMMENT ON FUNCTION core.may_link IS 'Whether the user may see the links between people.';
DO $$
DECLARE
    schema text;
BEGIN
    FOREACH schema IN ARRAY '{core, history}'::text[] LOOP
        EXECUTE format($sql$
            ALTER TABLE %1$I.experience ENABLE ROW LEVEL SECURITY;
            CREATE POLICY links ON %1$I.experience
            USING ((SELECT core.may_link()) OR type = ANY (ARRAY(SELECT name::text FROM meta.own_experience)));
            ALTER TABLE %1$I.parenthood ENABLE ROW LEVEL SECURITY;
            CREATE POLICY links ON %1$I.parenthood USING ((SELECT core.may_link()))
        $sql$, schema);
    END LOOP;
END $$;
CREATE VIEW meta.privilege AS
WITH own_schema AS (
    SELECT oid, nspname::text AS name FROM pg_catalog.pg_namespace
    WHERE nspname IN ('public', 'meta', 'core', 'history', 'vault', 'checks', 'quality', 'extracts',
                      'past', 'past_meta', 'past_core', 'past_vault')
), relation AS (
    SELECT c.oid, s.name AS schema, c.relname::text AS name, c.relkind = 'v' AS is_view,
           format('TABLE %I.%I', s.name, c.relname) AS object,
           core.is_versioned(c.oid) AS is_versioned,
           EXISTS (SELECT FROM pg_catalog.pg_trigger WHERE tgrelid = c.oid AND tgname = 'a_guard') AS is_derived,
           EXISTS (SELECT FROM pg_catalog.pg_trigger WHERE tgrelid = c.oid AND tgname = 'write_row') AS is_writable
    FROM pg_catalog.pg_class c JOIN own_schema s ON s.oid = c.relnamespace
    WHERE CASE WHEN c.relkind = 'v' THEN 'security_invoker=true' = ANY (c.reloptions) OR s.name LIKE '%vault'
                                         OR (c.relname LIKE 'visible\_%' AND s.name LIKE '%core')
               ELSE c.relkind IN ('r', 'f') AND s.name IN ('meta', 'core', 'history', 'vault') END
)
SELECT oid, format('SCHEMA %I', name) AS object, CASE name WHEN 'extracts' THEN 'USAGE, CREATE' ELSE 'USAGE' END AS rights,
       CASE WHEN name LIKE '%vault' THEN 'data_entry' ELSE 'restricted_analyst' END::meta.access_level AS level
FROM own_schema WHERE name <> 'public'
UNION ALL
SELECT oid, object, 'SELECT',
       CASE WHEN schema LIKE '%vault' THEN 'data_entry'
            WHEN NOT is_view AND name IN ('process_step', 'narrowing', 'pending') THEN 'analyst'
            ELSE 'restricted_analyst' END::meta.access_level
FROM relation
UNION ALL
SELECT oid, object, 'SELECT (event_id, earliest, latest, change_id' || CASE schema WHEN 'history' THEN ', replaced_in)' ELSE ')' END,
       'restricted_analyst'
FROM relation WHERE name = 'narrowing' AND NOT is_view
UNION ALL
SELECT oid, object, 'INSERT, UPDATE, DELETE',
       CASE WHEN schema = 'meta' OR name = 'source_file' THEN 'manager' ELSE 'data_entry' END::meta.access_level
FROM relation WHERE is_writable OR (is_versioned AND NOT is_derived)
UNION ALL
SELECT oid, object, CASE name WHEN 'question' THEN 'INSERT, UPDATE' ELSE 'INSERT' END, 'data_entry'
FROM relation WHERE is_versioned AND name IN ('source_file', 'attribute_type', 'attribute_use', 'map', 'question', 'saved_extract')
UNION ALL
SELECT p.oid, format('ROUTINE %I.%I(%s)', s.name, p.proname, pg_catalog.oidvectortypes(p.proargtypes)), 'EXECUTE',
       CASE WHEN p.prorettype = 'trigger'::regtype THEN NULL
            WHEN p.proname IN ('current_change', 'is_turn_free', 'next_id', 'review', 'refresh_views') THEN 'data_entry'
            WHEN p.provolatile = 'v' THEN 'manager'
            WHEN p.proname IN ('label', 'age_at', 'current_id') THEN 'restricted_analyst'
            ELSE 'analyst' END::meta.access_level
FROM pg_catalog.pg_proc p JOIN own_schema s ON s.oid = p.pronamespace
WHERE p.prosecdef AND p.proowner = (SELECT nspowner FROM pg_catalog.pg_namespace WHERE nspname = 'core')
  AND (s.name <> 'public' OR p.proconfig @> '{"search_path=pg_catalog, pg_temp"}');
COMMENT ON VIEW meta.privilege IS 'Each right on each object, with the least level of access that has it.';
CREATE PROCEDURE meta.grant_on(relations regclass[], only_role text DEFAULT NULL)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    FOR command IN SELECT format('GRANT %s ON %s TO %I', p.rights, p.object, a.role_name)
                   FROM core.access a JOIN pg_roles r ON r.rolname = a.role_name JOIN meta.privilege p ON p.level <= a.level
                   WHERE (relations IS NULL OR p.oid = ANY (relations)) AND a.role_name = coalesce(only_role, a.role_name) LOOP
        EXECUTE command;
    END LOOP;
END $$;
CREATE FUNCTION meta.set_access(grantee text, new_level meta.access_level) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    command text;
BEGIN
    PERFORM core.current_change();
    DELETE FROM core.access WHERE role_name = grantee;
    IF NOT EXISTS (SELECT FROM pg_roles WHERE rolname = grantee) THEN
        IF new_level IS NOT NULL OR NOT FOUND THEN
            PERFORM core.refuse('no_such_role', format('the server has no role "%s"', grantee),
                                'Whoever runs the server can add it with CREATE ROLE ... LOGIN.');
        END IF;
        RETURN;
    ELSIF pg_has_role(grantee, current_user, 'MEMBER') THEN
        PERFORM core.refuse('owner', format('"%s" has the rights of the register''s owner, which cannot be limited', grantee));
    END IF;
    FOR command IN SELECT DISTINCT format('REVOKE ALL ON %s FROM %I', object, grantee) FROM meta.privilege LOOP
        EXECUTE command;
    END LOOP;
    INSERT INTO core.access (role_name, level) SELECT grantee, new_level WHERE new_level IS NOT NULL;
    CALL meta.grant_on(NULL, grantee);
END $$;
COMMENT ON FUNCTION meta.set_access IS 'Gives a role one level of access in place of any other; null takes it away.';
CREATE FUNCTION meta.reset_access() RETURNS void
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    DELETE FROM core.access;
    CALL meta.close_functions();
END $$;
CREATE PROCEDURE meta.close_functions()
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE (SELECT string_agg(format('REVOKE ALL ON %s FROM PUBLIC', object), ';') FROM meta.privilege WHERE rights = 'EXECUTE');
END $$;
CREATE PROCEDURE meta.withhold_statistics()
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    EXECUTE (SELECT string_agg(format('ALTER TABLE %s ALTER %I SET STATISTICS 0', c.oid::regclass, a.attname), ';')
             FROM pg_class c JOIN pg_attribute a ON a.attrelid = c.oid
             WHERE c.relnamespace = 'vault'::regnamespace AND c.relkind IN ('r', 'f')
               AND a.atttypid IN ('text'::regtype, 'text[]'::regtype) AND a.attname NOT IN ('attribute', 'item_type'));
END $$;
CREATE FUNCTION core.require_item(item integer, wanted text) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    IF NOT EXISTS (SELECT FROM core.item i WHERE id = item AND type = wanted) THEN
        PERFORM core.refuse('no_such_item', format('there is no %s with id %s', wanted, coalesce(item::text, 'null')));
    END IF;
END $$;
CREATE FUNCTION core.anchor(item integer, side meta.effect) RETURNS integer
LANGUAGE sql STABLE AS $$
    SELECT x.event_id
    FROM core.experience x
    WHERE x.item_id = item
      AND x.type = (SELECT t.name FROM core.item i JOIN meta.experience_type t ON t.item_type = i.type
                    WHERE i.id = item AND t.effect = side)
    LIMIT 1
$$;
COMMENT ON FUNCTION core.anchor IS 'The event that opens or closes an item.';
CREATE FUNCTION core.set_value(item integer, event integer, attribute_name text, new_value text,
                               since date DEFAULT '-infinity') RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    a meta.attribute_type;
    storage text;
    owner constant text := CASE WHEN item IS NULL THEN 'event_id = $2' ELSE 'item_id = $1' END;
    stored_type text;
    updated integer;
BEGIN
    SELECT * INTO a FROM meta.attribute_type WHERE name = attribute_name;
    IF NOT FOUND THEN
        PERFORM core.refuse('bad_value', format('there is no attribute "%s"', attribute_name), 'Add it with spehr define.');
    END IF;
    storage := meta.value_table(a.data_type, a.identifying);
    stored_type := CASE WHEN a.identifying THEN 'text' ELSE meta.sql_type(a.data_type) END;
    IF new_value IS NULL AND since = '-infinity' THEN
        PERFORM core.remove_value(item, event, attribute_name, since);
        RETURN;
    END IF;
    EXECUTE format('UPDATE %s SET value = $5::%s, authority = ''corrected'' WHERE %s AND attribute = $3 AND valid_from = $4
                    RETURNING 1', storage, stored_type, owner)
    INTO updated USING item, event, attribute_name, since, new_value;
    IF updated IS NULL THEN
        EXECUTE format('INSERT INTO %1$s (item_id, event_id, attribute, valid_from, value) SELECT $1, $2, $3, $4, $5::%2$s
                        WHERE NOT EXISTS (SELECT FROM %1$s WHERE %3$s AND attribute = $3 AND valid_from = $4)',
                       storage, stored_type, owner)
        USING item, event, attribute_name, since, new_value;
    END IF;
END $$;
CREATE FUNCTION core.remove_value(item integer, event integer, attribute_name text, since date) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format('DELETE FROM %s WHERE %s AND attribute = $3 AND valid_from = $4',
                   (SELECT meta.value_table(data_type, identifying) FROM meta.attribute_type WHERE name = attribute_name),
                   CASE WHEN item IS NULL THEN 'event_id = $2' ELSE 'item_id = $1' END)
    USING item, event, attribute_name, since;
END $$;
CREATE FUNCTION core.drop_anchor(item integer, side meta.effect) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    event constant integer := core.anchor(item, side);
    kind constant text := (SELECT type FROM core.item i WHERE id = item);
BEGIN
    DELETE FROM core.event e
    WHERE e.id = event
      AND EXISTS (SELECT FROM meta.event_role r JOIN meta.experience_type t ON t.name = r.experience_type
                  WHERE r.event_type = e.type AND t.item_type = kind AND t.effect = side AND r.minimum > 0);
    DELETE FROM core.experience x USING meta.experience_type t
    WHERE x.event_id = event AND t.name = x.type
      AND ((x.item_id = item AND t.effect = side) OR (side = 'opens' AND t.party_to = kind));
END $$;
CREATE FUNCTION core.event_to_borrow(item integer, event_type text, first_day date, last_day date) RETURNS integer
LANGUAGE sql STABLE AS $$
    SELECT e.id
    FROM core.experience party
    JOIN meta.experience_type t ON t.name = party.type AND t.party_to = (SELECT type FROM core.item i WHERE id = item)
    JOIN core.experience x ON x.item_id = party.item_id
    JOIN meta.experience_type own ON own.name = x.type AND own.party_to IS NULL
    JOIN meta.event_role r ON r.experience_type = x.type AND r.event_type = event_to_borrow.event_type
    JOIN core.event e ON e.id = x.event_id AND e.type = r.event_type
    WHERE party.event_id = core.anchor(item, 'opens') AND (r.minimum > 0 OR t.holds AND x.type = 'is_pregnant')
      AND (e.earliest > last_day OR e.latest < first_day) IS NOT TRUE
    ORDER BY t.holds DESC, e.latest DESC, e.id
    LIMIT 1
$$;
CREATE FUNCTION core.set_anchor(item integer, side meta.effect, event_type text DEFAULT NULL,
                                first_day date DEFAULT NULL, last_day date DEFAULT NULL, given text DEFAULT NULL)
RETURNS integer
LANGUAGE plpgsql AS $$
DECLARE
    kind meta.item_type;
    experience text;
    present core.event;
    owned text[];
    wanted text;
    event integer;
BEGIN
    SELECT t.* INTO kind FROM core.item i JOIN meta.item_type t ON t.name = i.type WHERE i.id = item;
    SELECT name INTO experience FROM meta.experience_type WHERE item_type = kind.name AND effect = side;
    SELECT * INTO present FROM core.event e WHERE id = core.anchor(item, side);
    IF present.id IS NOT NULL AND first_day IS NULL AND coalesce(event_type, present.type) = present.type THEN
        RETURN present.id;
    END IF;
    owned := ARRAY(SELECT r.event_type FROM meta.event_role r WHERE r.experience_type = experience AND r.minimum > 0);
    wanted := coalesce(event_type, CASE WHEN present.type = ANY (owned) THEN present.type
                                        WHEN side = 'opens' THEN kind.default_start ELSE kind.default_end END);
    IF NOT EXISTS (SELECT FROM meta.event_role r WHERE r.event_type = wanted AND r.experience_type = experience) THEN
        PERFORM core.refuse('wrong_role', format('%s cannot %s with "%s"', core.label(item),
                                                 CASE side WHEN 'opens' THEN 'start' ELSE 'end' END, wanted),
                            'Choose from ' || (SELECT string_agg(r.event_type, ', ' ORDER BY r.event_type)
                                               FROM meta.event_role r WHERE r.experience_type = experience) || '.');
    END IF;
    IF wanted = ANY (owned) AND present.type = ANY (owned) THEN
        UPDATE core.event e
        SET type = wanted, earliest = coalesce(first_day, earliest), latest = coalesce(last_day, latest),
            date_text = CASE WHEN first_day IS NULL THEN date_text ELSE given END,
            authority = CASE WHEN first_day IS NULL THEN authority ELSE 'corrected' END
        WHERE id = present.id;
        RETURN present.id;
    ELSIF wanted = ANY (owned) THEN
        INSERT INTO core.event (type, earliest, latest, date_text)
        VALUES (wanted, coalesce(first_day, present.earliest, '-infinity'), coalesce(last_day, present.latest, 'infinity'), given)
        RETURNING id INTO event;
    ELSE
        event := core.event_to_borrow(item, wanted, first_day, last_day);
        IF event IS NULL THEN
            PERFORM core.refuse('missing_event', format('%s: no party to it has a %s%s', core.label(item), wanted,
                                                        ' on ' || core.interval_text(first_day, last_day)),
                                format('Record the %s first.', wanted));
        ELSIF event = present.id THEN
            RETURN event;
        END IF;
    END IF;
    IF side = 'opens' THEN
        INSERT INTO core.experience (event_id, item_id, type, rank)
        SELECT event, x.item_id, x.type, x.rank
        FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
        WHERE x.event_id = present.id AND t.party_to = kind.name;
    END IF;
    PERFORM core.drop_anchor(item, side);
    INSERT INTO core.experience (event_id, item_id, type) VALUES (event, item, experience);
    RETURN event;
END $$;
CREATE FUNCTION core.set_role(event integer, experience text, item integer) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    DELETE FROM core.experience x WHERE event_id = event AND type = experience AND item_id IS DISTINCT FROM item;
    IF item IS NOT NULL THEN
        PERFORM core.require_item(item, (SELECT item_type FROM meta.experience_type WHERE name = experience));
        INSERT INTO core.experience (event_id, item_id, type) VALUES (event, item, experience) ON CONFLICT DO NOTHING;
    END IF;
END $$;
CREATE FUNCTION core.remove_item(item integer) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.remove_item(episode.item_id)
    FROM core.experience party
    JOIN meta.experience_type t ON t.name = party.type AND t.holds
    JOIN meta.experience_type opening ON opening.item_type = t.party_to AND opening.effect = 'opens'
    JOIN core.experience episode ON episode.event_id = party.event_id AND episode.type = opening.name
    WHERE party.item_id = item;
    PERFORM core.drop_anchor(item, 'closes');
    PERFORM core.drop_anchor(item, 'opens');
    DELETE FROM core.event e
    USING core.experience x, meta.experience_type t
    WHERE x.item_id = item AND e.id = x.event_id AND t.name = x.type AND t.party_to IS NULL
      AND (EXISTS (SELECT FROM meta.event_role r WHERE r.event_type = e.type AND r.experience_type = x.type AND r.minimum > 0)
           OR NOT EXISTS (SELECT FROM core.experience other WHERE other.event_id = e.id AND other.item_id <> item));
    DELETE FROM core.experience x WHERE item_id = item;
    DELETE FROM core.item i WHERE id = item;
END $$;
CREATE FUNCTION core.begin_statement() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.current_change();
    SET CONSTRAINTS core.rules DEFERRED;
    RETURN NULL;
END $$;
CREATE FUNCTION core.end_statement() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF current_setting('spehr.defer', true) IS DISTINCT FROM 'on' THEN
        PERFORM core.settle();
    END IF;
    RETURN NULL;
END $$;
CREATE PROCEDURE meta.make_writable(relation regclass, handler text)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE format($sql$
        CREATE OR REPLACE TRIGGER begin_statement BEFORE INSERT OR UPDATE OR DELETE ON %1$s
        EXECUTE FUNCTION core.begin_statement();
        CREATE OR REPLACE TRIGGER write_row INSTEAD OF INSERT OR UPDATE OR DELETE ON %1$s FOR EACH ROW EXECUTE FUNCTION %2$s;
        CREATE OR REPLACE TRIGGER end_statement AFTER INSERT OR UPDATE OR DELETE ON %1$s
        EXECUTE FUNCTION core.end_statement()
    $sql$, relation, handler);
END $$;
CREATE FUNCTION core.changed_columns(new_row jsonb, old_row jsonb) RETURNS jsonb
LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(jsonb_object_agg(key, value), '{}')
    FROM jsonb_each(new_row) WHERE value <> coalesce(old_row -> key, 'null')
$$;
CREATE FUNCTION core.written_date(changed jsonb, new_row jsonb, prefix text, OUT earliest date, OUT latest date, OUT given text)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    text_column constant text := CASE prefix WHEN '' THEN 'date_text' ELSE prefix || 'text' END;
    day constant date := (changed ->> (prefix || 'date'))::date;
BEGIN
    IF changed ->> text_column IS NOT NULL THEN
        SELECT * INTO earliest, latest FROM core.parse_date(changed ->> text_column);
        given := nullif(changed ->> text_column, core.interval_text(earliest, latest));
    ELSIF changed ?| ARRAY[prefix || 'earliest', prefix || 'latest'] THEN
        earliest := coalesce(new_row ->> (prefix || 'earliest'), '-infinity')::date;
        latest := coalesce(new_row ->> (prefix || 'latest'), 'infinity')::date;
    ELSIF changed ?| ARRAY[prefix || 'date', text_column] THEN
        earliest := coalesce(core.finite(day), '-infinity');
        latest := coalesce(core.finite(earliest), 'infinity');
    END IF;
    IF earliest > latest OR earliest = 'infinity' OR latest = '-infinity' OR NOT isfinite(day) THEN
        PERFORM core.refuse('bad_date', format('%sdate can lie on no day', prefix),
                            'Give a real day, or an earliest day that is not after the latest. Null is "unknown".');
    ELSIF day NOT BETWEEN earliest AND latest THEN
        PERFORM core.refuse('bad_date', format('%sdate %s is not within %s', prefix, day, core.interval_text(earliest, latest)),
                            'Write only one of the columns.');
    END IF;
END $$;
CREATE FUNCTION core.write_anchor(item integer, side meta.effect, prefix text, changed jsonb, new_row jsonb) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    written constant record := core.written_date(changed, new_row, prefix);
    event_type constant text := changed ->> (prefix || 'event');
BEGIN
    IF side = 'closes' AND written.earliest = '-infinity' AND written.latest = 'infinity'
       AND event_type IS NULL AND changed ->> (prefix || 'text') IS NULL THEN
        PERFORM core.drop_anchor(item, side);
    ELSIF written.earliest IS NOT NULL OR event_type IS NOT NULL THEN
        PERFORM core.set_anchor(item, side, event_type, written.earliest, written.latest, written.given);
    ELSIF changed ? (prefix || 'event') AND core.anchor(item, side) IS NOT NULL THEN
        PERFORM core.set_anchor(item, side, CASE side WHEN 'opens' THEN t.default_start ELSE t.default_end END)
        FROM core.item i JOIN meta.item_type t ON t.name = i.type WHERE i.id = item;
    END IF;
END $$;
CREATE FUNCTION core.write_source_id(item integer, kind text, new_row jsonb) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    scope constant text := coalesce(new_row ->> 'source', 'default');
    key constant text := new_row ->> 'source_id';
    holder constant integer := (SELECT item_id FROM vault.any_source_id
                                WHERE source_id = key AND item_type = kind AND source = scope AND item_id <> item);
BEGIN
    IF holder IS NOT NULL THEN
        PERFORM core.refuse('source_id_taken', format('%s already has that source id', core.label(holder)));
    ELSIF key IS NULL THEN
        DELETE FROM vault.source_id WHERE item_id = item;
    ELSIF EXISTS (SELECT FROM vault.source_id WHERE item_id = item) THEN
        UPDATE vault.source_id SET source = scope, source_id = key WHERE item_id = item;
    ELSE
        INSERT INTO vault.source_id (item_id, item_type, source, source_id) VALUES (item, kind, scope, key);
    END IF;
END $$;
CREATE FUNCTION core.write_attributes(item integer, event integer, kind text, changed jsonb) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    c record;
BEGIN
    FOR c IN SELECT * FROM jsonb_each_text(changed) LOOP
        IF NOT EXISTS (SELECT FROM meta.attribute_use
                       WHERE attribute = c.key AND kind = CASE WHEN item IS NULL THEN event_type ELSE item_type END) THEN
            PERFORM core.refuse('read_only', format('the column %s follows from other facts and cannot be written', c.key));
        END IF;
        PERFORM core.set_value(item, event, c.key, c.value,
                               coalesce((SELECT max(valid_from) FROM core.value WHERE item_id = item AND attribute = c.key),
                                        '-infinity'));
    END LOOP;
END $$;
CREATE FUNCTION core.stored_words(kind text, changed jsonb) RETURNS jsonb
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN kind = 'person' AND changed ->> 'sex' = 'unknown' THEN changed || '{"sex": null}'
                WHEN kind = 'union' AND changed ? 'end_type' THEN changed - 'end_type' || jsonb_build_object(
                    'end_event', CASE changed ->> 'end_type' WHEN 'death' THEN 'widowhood' WHEN 'unknown' THEN 'union_end'
                                                             ELSE changed ->> 'end_type' END)
                ELSE changed END
$$;
CREATE FUNCTION core.write_item() RETURNS trigger
LANGUAGE plpgsql AS $$
DECLARE
    kind constant meta.item_type := (SELECT t FROM meta.item_type t WHERE name = TG_ARGV[0]);
    new_row constant jsonb := to_jsonb(NEW);
    item integer := (to_jsonb(OLD) ->> 'id')::integer;
    changed jsonb := core.stored_words(kind.name, core.changed_columns(new_row, to_jsonb(OLD)));
    party record;
BEGIN
    IF TG_OP = 'DELETE' THEN
        PERFORM core.remove_item(item);
        RETURN OLD;
    ELSIF TG_OP = 'INSERT' THEN
        item := coalesce((changed ->> 'id')::integer, core.next_id('core.item'));
        IF EXISTS (SELECT FROM core.item i WHERE id = item) THEN
            PERFORM core.refuse('id_taken', format('%s already has that id', core.label(item)),
                                'Items of all types share one series of ids. Leave id out, and use source_id for your own.');
        END IF;
        INSERT INTO core.item (id, type) VALUES (item, kind.name);
        changed := changed - 'id';
    END IF;
    IF changed ?| '{source_id, source}' THEN
        PERFORM core.write_source_id(item, kind.name, new_row);
    END IF;
    FOR party IN SELECT name, role || '_id' AS column_name FROM meta.experience_type
                 WHERE party_to = kind.name AND changed ? (role || '_id') LOOP
        IF changed ->> party.column_name IS NULL AND NOT EXISTS (
            SELECT FROM core.experience WHERE event_id = core.anchor(item, 'opens') AND type = party.name) THEN
            PERFORM core.refuse('read_only', format('%s has its %s through a link', core.label(item), party.column_name),
                                'Delete the row of links instead.');
        END IF;
        PERFORM core.set_role(core.set_anchor(item, 'opens'), party.name, (changed ->> party.column_name)::integer);
        changed := changed - party.column_name;
    END LOOP;
    PERFORM core.write_anchor(item, 'opens', kind.start_word || '_', changed, new_row);
    PERFORM core.write_anchor(item, 'closes', kind.end_word || '_', changed, new_row);
    PERFORM core.write_attributes(item, NULL, kind.name, changed - '{source_id, source}'::text[] - ARRAY(
        SELECT word || suffix FROM unnest(ARRAY[kind.start_word, kind.end_word]) AS word,
                                   unnest('{_date, _text, _earliest, _latest, _event}'::text[]) AS suffix));
    RETURN jsonb_populate_record(NEW, jsonb_build_object('id', item));
END $$;
CREATE FUNCTION core.write_event() RETURNS trigger
LANGUAGE plpgsql AS $$
DECLARE
    new_row constant jsonb := to_jsonb(NEW);
    event integer := (to_jsonb(OLD) ->> 'id')::integer;
    changed jsonb := core.changed_columns(new_row, to_jsonb(OLD));
    written constant record := core.written_date(changed, new_row, '');
    part record;
BEGIN
    IF TG_OP = 'DELETE' THEN
        DELETE FROM core.event e WHERE id = event;
        RETURN OLD;
    ELSIF TG_OP = 'INSERT' THEN
        INSERT INTO core.event (type, earliest, latest, date_text)
        VALUES (TG_ARGV[0], coalesce(written.earliest, '-infinity'), coalesce(written.latest, 'infinity'), written.given)
        RETURNING id INTO event;
    ELSIF written.earliest IS NOT NULL THEN
        UPDATE core.event e SET earliest = written.earliest, latest = written.latest, date_text = written.given,
                              authority = 'corrected'
        WHERE id = event;
    END IF;
    FOR part IN SELECT * FROM meta.role_column WHERE event_type = TG_ARGV[0] AND changed ? column_name LOOP
        IF part.single THEN
            PERFORM core.set_role(event, part.experience_type, (changed ->> part.column_name)::integer);
        ELSE
            PERFORM core.set_role(event, part.experience_type, NULL);
            INSERT INTO core.experience (event_id, item_id, type)
            SELECT DISTINCT event, member::integer, part.experience_type
            FROM jsonb_array_elements_text(nullif(changed -> part.column_name, 'null')) AS member;
        END IF;
        changed := changed - part.column_name;
    END LOOP;
    PERFORM core.write_attributes(NULL, event, TG_ARGV[0], changed - '{date, date_text, earliest, latest}'::text[]);
    RETURN jsonb_populate_record(NEW, jsonb_build_object('id', event));
END $$;
CREATE VIEW meta.role_column AS
SELECT r.event_type, r.experience_type, r.maximum IS NOT DISTINCT FROM 1 AS single,
       coalesce(t.role, t.item_type) || CASE WHEN r.maximum = 1 THEN '_id' ELSE '_ids' END AS column_name,
       r.minimum, t.description
FROM meta.event_role r JOIN meta.experience_type t ON t.name = r.experience_type;
COMMENT ON VIEW meta.role_column IS 'The column that an event''s view gives to each of its roles.';
CREATE VIEW core.person_row AS
SELECT p.item_id AS id, s.source_id, name.value AS name, coalesce(sex.value, 'unknown') AS sex,
       p.start_date AS birth_date, p.end_date AS death_date,
       (SELECT parent_id FROM core.parenthood WHERE child_id = p.item_id AND role = 'mother') AS mother_id,
       (SELECT parent_id FROM core.parenthood WHERE child_id = p.item_id AND role = 'father') AS father_id,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS birth_text,
       coalesce(d.date_text, core.interval_text(d.earliest, d.latest)) AS death_text,
       core.finite(p.start_earliest) AS birth_earliest, core.finite(p.start_latest) AS birth_latest,
       core.finite(p.end_earliest) AS death_earliest, core.finite(p.end_latest) AS death_latest,
       seen.date AS last_seen_date, s.source
FROM core.episode p
LEFT JOIN core.visible_source_id s ON s.item_id = p.item_id
LEFT JOIN core.visible_value name ON name.item_id = p.item_id AND name.attribute = 'name' AND name.valid_from = '-infinity'
LEFT JOIN core.text_value sex ON sex.item_id = p.item_id AND sex.attribute = 'sex' AND sex.valid_from = '-infinity'
LEFT JOIN core.event b ON b.id = p.start_event_id
LEFT JOIN core.event d ON d.id = p.end_event_id
LEFT JOIN core.last_seen seen ON seen.person_id = p.item_id
WHERE p.type = 'person';
CREATE VIEW core.union_row AS
SELECT u.item_id AS id, s.source_id, u.start_date,
       CASE WHEN by.death THEN widowed.date ELSE u.end_date END AS end_date,
       CASE WHEN by.death OR u.end_type IN ('death', 'widowhood') THEN 'death'
            WHEN u.end_type = 'union_end' THEN 'unknown' ELSE u.end_type END AS end_type,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS start_text,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS end_text,
       core.finite(b.earliest) AS start_earliest, core.finite(b.latest) AS start_latest,
       core.finite(e.earliest) AS end_earliest, core.finite(e.latest) AS end_latest,
       s.source
FROM core.episode u
LEFT JOIN core.visible_source_id s ON s.item_id = u.item_id
LEFT JOIN core.event b ON b.id = u.start_event_id
LEFT JOIN core.event e ON e.id = u.end_event_id,
LATERAL (SELECT min(p.end_date) AS date, count(p.end_event_id) AS deaths
         FROM core.experience x JOIN core.episode p ON p.item_id = x.item_id
         WHERE x.event_id = u.start_event_id AND x.type = 'marries') widowed,
LATERAL (SELECT (u.end_event_id IS NULL AND widowed.deaths > 0)
             OR (u.end_type = 'widowhood' AND widowed.date <= u.end_latest)
             OR (u.end_type = 'union_end' AND widowed.date <= core.finite(u.end_latest))) AS by (death)
WHERE u.type = 'union';
CREATE VIEW core.residency_row AS
SELECT holder.item_id AS person_id, place.item_id AS place_id, r.start_date,
       CASE WHEN r.end_event_id IS NULL THEN p.end_date ELSE r.end_date END AS end_date,
       b.type AS start_event,
       CASE WHEN r.end_event_id IS NULL AND p.end_event_id IS NOT NULL THEN 'death' ELSE e.type END AS end_event,
       r.item_id AS id,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS start_text,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS end_text
FROM core.episode r
JOIN core.experience holder ON holder.event_id = r.start_event_id AND holder.type = 'resides'
JOIN core.episode p ON p.item_id = holder.item_id
LEFT JOIN core.experience place ON place.event_id = r.start_event_id AND place.type = 'houses'
LEFT JOIN core.event b ON b.id = r.start_event_id
LEFT JOIN core.event e ON e.id = r.end_event_id
WHERE r.type = 'residency';
CREATE VIEW public.links AS
SELECT x.item_id AS person_id, u.item_id AS union_id, 'spouse' AS type, x.rank
FROM core.experience x JOIN core.episode u ON u.start_event_id = x.event_id AND u.type = 'union'
WHERE x.type = 'marries'
UNION ALL
SELECT p.item_id, x.item_id, 'child', x.rank
FROM core.experience x JOIN core.episode p ON p.start_event_id = x.event_id AND p.type = 'person'
WHERE x.type = 'bears';
CALL meta.describe('public.links', 'Who is a spouse in, or a child of, each union. Writable.',
    'person_id', 'The person.',
    'union_id', 'The union.',
    'type', 'spouse or child.',
    'rank', 'The spouse''s nth union, or the union''s nth child.');
CREATE FUNCTION core.write_link() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'INSERT' AND NEW IS DISTINCT FROM OLD THEN
        DELETE FROM core.experience
        WHERE event_id = core.anchor(CASE OLD.type WHEN 'spouse' THEN OLD.union_id ELSE OLD.person_id END, 'opens')
          AND type = CASE OLD.type WHEN 'spouse' THEN 'marries' ELSE 'bears' END
          AND item_id = CASE OLD.type WHEN 'spouse' THEN OLD.person_id ELSE OLD.union_id END;
    END IF;
    IF TG_OP = 'DELETE' OR NEW IS NOT DISTINCT FROM OLD THEN
        RETURN OLD;
    END IF;
    PERFORM core.require_item(NEW.person_id, 'person');
    PERFORM core.require_item(NEW.union_id, 'union');
    IF NEW.rank < 1 THEN
        PERFORM core.refuse('bad_value', format('%s: a rank counts from 1, not %s', core.label(NEW.person_id), NEW.rank));
    ELSIF NEW.type = 'spouse' THEN
        INSERT INTO core.experience (event_id, item_id, type, rank)
        VALUES (core.set_anchor(NEW.union_id, 'opens'), NEW.person_id, 'marries', NEW.rank) ON CONFLICT DO NOTHING;
    ELSIF NEW.type = 'child' THEN
        INSERT INTO core.experience (event_id, item_id, type, rank)
        VALUES (core.set_anchor(NEW.person_id, 'opens'), NEW.union_id, 'bears', NEW.rank) ON CONFLICT DO NOTHING;
    ELSE
        PERFORM core.refuse('bad_value', format('%s: a link is "spouse" or "child", not "%s"',
                                                core.label(NEW.person_id), NEW.type));
    END IF;
    IF NOT FOUND THEN
        PERFORM core.refuse('linked_twice', format('%s is already a %s of %s', core.label(NEW.person_id), NEW.type,
                                                   core.label(NEW.union_id)));
    END IF;
    RETURN NEW;
END $$;
CALL meta.make_writable('public.links', 'core.write_link()');
CREATE VIEW public.parents AS
SELECT child_id, parent_id, role FROM core.parenthood;
CALL meta.describe('public.parents', 'Each known parent of each person, named at the birth or linked through a union.',
    'child_id', 'The child.',
    'parent_id', 'The parent.',
    'role', 'mother or father; parent where the spouses'' sexes do not tell.');
CREATE VIEW core.spell AS
SELECT p.item_id AS person_id, coalesce(r.start_date, p.start_date) AS start_date,
       CASE WHEN r.end_event_id IS NULL OR r.end_event_id = p.end_event_id THEN coalesce(p.end_date, seen.date)
            ELSE coalesce(r.end_date, r.start_date) END AS end_date,
       coalesce(r.start_event_id, p.start_event_id) AS start_event_id,
       CASE WHEN r.end_event_id IS NULL OR r.end_event_id = p.end_event_id
            THEN CASE WHEN p.end_date IS NOT NULL THEN p.end_event_id END
            WHEN r.end_date IS NULL THEN r.start_event_id ELSE r.end_event_id END AS end_event_id
FROM core.episode p
LEFT JOIN (core.experience x JOIN core.episode r ON r.start_event_id = x.event_id AND r.type = 'residency')
    ON x.item_id = p.item_id AND x.type = 'resides'
LEFT JOIN core.last_seen seen ON seen.person_id = p.item_id
WHERE p.type = 'person'
  AND CASE WHEN r.item_id IS NOT NULL THEN r.start_date IS NOT NULL
           ELSE p.start_date IS NOT NULL AND NOT EXISTS (SELECT FROM core.boolean_value v
                                                         WHERE v.item_id = p.item_id AND v.attribute = 'spells_only' AND v.value) END;
COMMENT ON VIEW core.spell IS 'Observation, with the events that give its dates; none where it ends at the last sign of life.';
CREATE VIEW public.observation AS SELECT person_id, start_date, end_date FROM core.spell;
CALL meta.describe('public.observation', 'When each person is at risk: their residencies, or else their life.',
    'person_id', 'The person.',
    'start_date', 'The first day at risk.',
    'end_date', 'The day on which risk ends; with no recorded end, the last day known alive.');
CREATE VIEW public.items AS
SELECT e.item_id AS id, e.type, s.source_id, e.start_date, e.end_date, s.source, i.change_id, f.path AS file, i.line
FROM core.episode e
JOIN core.item i ON i.id = e.item_id
LEFT JOIN core.visible_source_id s ON s.item_id = e.item_id
LEFT JOIN core.source_file f ON f.id = i.file_id;
COMMENT ON VIEW public.items IS 'Item-episodes of every type, with their own recorded ends and their origin.';
CREATE VIEW public.events AS
SELECT e.id, e.type, e.date, e.date_text, core.finite(e.earliest) AS earliest, core.finite(e.latest) AS latest,
       given.change_id, f.path AS file, e.line, f.round
FROM core.dated_event e
JOIN core.event given ON given.id = e.id
LEFT JOIN core.source_file f ON f.id = e.file_id;
COMMENT ON VIEW public.events IS 'Events of every type, with intervals narrowed by all else that is known.';
CREATE VIEW public.experiences AS
SELECT x.item_id, x.type, x.event_id, e.type AS event_type, e.date, x.rank, x.shared_id, x.change_id, f.path AS file, x.line
FROM core.experience x
JOIN core.dated_event e ON e.id = x.event_id
LEFT JOIN core.source_file f ON f.id = x.file_id;
COMMENT ON VIEW public.experiences IS 'How each event affects each item.';
CREATE VIEW public.attributes AS
SELECT v.item_id, v.event_id, v.attribute, v.value, core.finite(v.valid_from) AS valid_from,
       v.change_id, f.path AS file, v.line, f.round, asked.form, asked.field, asked.question
FROM core.value v
LEFT JOIN core.source_file f ON f.id = v.file_id
LEFT JOIN LATERAL (SELECT q.form, q.field, q.question FROM meta.question q
                   WHERE q.map_id = f.map_id AND q.target = v.attribute AND f.map_id IS NOT NULL
                   ORDER BY q.form = f.form DESC, q.field LIMIT 1) asked ON true;
COMMENT ON VIEW public.attributes IS 'Every value of every attribute as text, with its origin. Writable.';
CREATE FUNCTION core.write_attribute() RETURNS trigger
LANGUAGE plpgsql AS $$
BEGIN
    IF TG_OP <> 'INSERT' AND (NEW.item_id, NEW.event_id, NEW.attribute, NEW.valid_from)
                             IS DISTINCT FROM (OLD.item_id, OLD.event_id, OLD.attribute, OLD.valid_from) THEN
        PERFORM core.remove_value(OLD.item_id, OLD.event_id, OLD.attribute, coalesce(OLD.valid_from, '-infinity'));
    END IF;
    IF TG_OP = 'DELETE' THEN
        RETURN OLD;
    END IF;
    PERFORM core.set_value(NEW.item_id, NEW.event_id, NEW.attribute, NEW.value, coalesce(NEW.valid_from, '-infinity'));
    RETURN NEW;
END $$;
CALL meta.make_writable('public.attributes', 'core.write_attribute()');
CREATE TYPE meta.view_column AS (name text, expression text, description text);
CREATE FUNCTION meta.attribute_columns(owner_column text, kind text) RETURNS SETOF meta.view_column
LANGUAGE sql STABLE AS $$
    SELECT a.name,
           format('(SELECT v.value::%s FROM %s v WHERE v.%I = base.id AND v.attribute = %L ORDER BY v.valid_from DESC LIMIT 1)',
                  meta.sql_type(a.data_type),
                  CASE WHEN a.identifying THEN 'core.visible_value' ELSE meta.value_table(a.data_type, false) END,
                  owner_column, a.name),
           a.description
    FROM meta.attribute_use u JOIN meta.attribute_type a ON a.name = u.attribute
    WHERE kind = CASE owner_column WHEN 'item_id' THEN u.item_type ELSE u.event_type END
    ORDER BY u.id
    LIMIT 250
$$;
CREATE FUNCTION meta.role_expression(event_column text, experience text, single boolean) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT format('%s(SELECT x.item_id FROM core.experience x WHERE x.event_id = base.%I AND x.type = %L ORDER BY 1)',
                  CASE WHEN NOT single THEN 'ARRAY' END, event_column, experience)
$$;
CREATE VIEW core.item_row AS
SELECT i.item_id AS id, i.type, i.start_event_id, s.source_id, s.source, i.start_date,
       CASE WHEN i.end_event_id IS NOT NULL THEN i.end_date
            ELSE (SELECT min(outer_episode.end_date)
                  FROM core.party p JOIN core.episode outer_episode ON outer_episode.item_id = p.item_id
                  WHERE p.episode_id = i.item_id AND p.contains) END AS end_date,
       b.type AS start_event, e.type AS end_event,
       coalesce(b.date_text, core.interval_text(b.earliest, b.latest)) AS start_text,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS end_text
FROM core.episode i
LEFT JOIN core.visible_source_id s ON s.item_id = i.item_id
LEFT JOIN core.event b ON b.id = i.start_event_id
LEFT JOIN core.event e ON e.id = i.end_event_id;
CREATE FUNCTION meta.item_columns(kind meta.item_type) RETURNS SETOF meta.view_column
LANGUAGE plpgsql STABLE AS $$
DECLARE
    own_row constant regclass := to_regclass(format('core.%I', kind.name || '_row'));
BEGIN
    IF kind.name IN ('person', 'union', 'residency') THEN
        RETURN QUERY SELECT attname::text, format('base.%I', attname), NULL::text
                     FROM pg_attribute WHERE attrelid = own_row ORDER BY attnum;
    ELSE
        RETURN QUERY VALUES ('id', 'base.id', NULL), ('source_id', 'base.source_id', NULL);
        RETURN QUERY SELECT c.column_name::text COLLATE "default",
                            meta.role_expression('start_event_id', c.experience_type, c.single), c.description
                     FROM meta.role_column c JOIN meta.experience_type t ON t.name = c.experience_type
                     WHERE c.event_type = kind.default_start AND t.party_to = kind.name
                     ORDER BY t.holds DESC, t.role;
        RETURN QUERY SELECT (side.word || suffix)::text COLLATE "default", 'base.' || side.stored || suffix, NULL::text
                     FROM unnest('{_date, _event, _text}'::text[]) WITH ORDINALITY AS s (suffix, turn),
                          (VALUES (kind.start_word, 'start'), (kind.end_word, 'end')) AS side (word, stored)
                     ORDER BY turn, side.stored DESC;
        RETURN QUERY VALUES ('source', 'base.source', NULL);
    END IF;
    RETURN QUERY SELECT * FROM meta.attribute_columns('item_id', kind.name);
END $$;
CREATE FUNCTION meta.event_columns(kind text) RETURNS SETOF meta.view_column
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY VALUES ('id', 'base.id', NULL);
    RETURN QUERY SELECT c.column_name::text COLLATE "default", meta.role_expression('id', c.experience_type, c.single),
                        c.description
                 FROM meta.role_column c WHERE c.event_type = kind ORDER BY c.minimum DESC, c.column_name;
    RETURN QUERY VALUES ('date', 'base.date', NULL), ('date_text', 'base.date_text', NULL),
                        ('earliest', 'core.finite(base.earliest)', NULL), ('latest', 'core.finite(base.latest)', NULL);
    RETURN QUERY SELECT * FROM meta.attribute_columns('event_id', kind);
END $$;
CREATE FUNCTION meta.column_description(column_name text) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT CASE WHEN column_name = 'id' THEN 'The register''s id.'
                WHEN column_name = 'source_id' THEN 'The id that its source gives it.'
                WHEN column_name = 'source' THEN 'The scope of the source id.'
                WHEN column_name = 'end_type' THEN 'divorce, separation, death or unknown; null while it lasts.'
                WHEN column_name = 'last_seen_date' THEN 'The last day known alive.'
                WHEN column_name ~ '_id$' THEN 'The register''s id of the ' || left(column_name, -3) || '.'
                WHEN column_name ~ 'date$' THEN 'Best estimate; writing it gives an exact day.'
                WHEN column_name ~ 'text$' THEN 'The date as given; write 1950, 1950-03, ABT 1950 or 1948..1952 here.'
                WHEN column_name ~ 'earliest$' THEN 'The first possible day; null if unknown.'
                WHEN column_name ~ 'latest$' THEN 'The last possible day; null if unknown.'
                WHEN column_name ~ '_event$' THEN 'The type of the event.' END
$$;
CREATE VIEW meta.generated_view AS
SELECT c.oid::regclass AS relation, c.relname::text AS name, encode(t.tgargs, 'escape') AS arguments
FROM pg_catalog.pg_trigger t JOIN pg_catalog.pg_class c ON c.oid = t.tgrelid
WHERE t.tgfoid IN ('core.write_item'::regproc, 'core.write_event'::regproc);
COMMENT ON VIEW meta.generated_view IS 'The views that meta.refresh_views maintains.';
CREATE PROCEDURE meta.build_view(view_name text, description text, columns meta.view_column[], rows_sql text,
                                 handler text, kind text)
LANGUAGE plpgsql AS $$
DECLARE
    target constant text := format('public.%I', view_name);
    existing constant regclass := to_regclass(target);
    signature constant text := md5(ROW(description, columns, rows_sql)::text);
    definition text;
    comments text;
BEGIN
    IF existing IS NOT NULL AND NOT EXISTS (SELECT FROM meta.generated_view WHERE relation = existing) THEN
        PERFORM core.refuse('name_taken', format('%s needs the view name "%s", which is in use', kind, view_name),
                            'Give the type another view name.');
    ELSIF EXISTS (SELECT FROM meta.generated_view WHERE relation = existing AND strpos(arguments, signature) > 0) THEN
        RETURN;
    END IF;
    -- Waits for backups, which share this lock. The key is "dump" in ASCII.
    PERFORM pg_advisory_xact_lock(x'64756d70'::bigint);
    SELECT format('CREATE OR REPLACE VIEW %s WITH (security_invoker) AS SELECT %s FROM %s', target,
                  string_agg(format('%s AS %I', c.expression, c.name), ', ' ORDER BY a.attnum, c.ordinality), rows_sql),
           string_agg(format('COMMENT ON COLUMN %s.%I IS %L', target, c.name, c.meaning), ';')
    INTO definition, comments
    FROM (SELECT DISTINCT ON (u.name) u.name, u.expression, u.ordinality,
                 coalesce(max(u.description) OVER (PARTITION BY u.name), meta.column_description(u.name)) AS meaning
          FROM unnest(columns) WITH ORDINALITY u ORDER BY u.name, u.ordinality) c
    LEFT JOIN pg_attribute a ON a.attrelid = existing AND a.attname = c.name;
    BEGIN
        EXECUTE definition;
    EXCEPTION WHEN invalid_table_definition THEN
        EXECUTE format('DROP VIEW %s; %s', target, definition);
    END;
    EXECUTE format('%s; COMMENT ON VIEW %s IS %L', comments, target, description);
    CALL meta.make_writable(target::regclass, format('%s(%L, %L)', handler, kind, signature));
    IF to_regnamespace('past') IS NOT NULL THEN
        CALL meta.copy_view_to_past(target::regclass, meta.past_names());
        CALL meta.grant_on(ARRAY[target, format('past.%I', view_name)]::regclass[]);
    END IF;
END $$;
CREATE FUNCTION meta.refresh_views() RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    item meta.item_type;
    event meta.event_type;
    stale text;
    clash constant text := (SELECT min(view_name) FROM meta.item_type JOIN meta.event_type USING (view_name));
BEGIN
    -- A load calls this after its turn as a writer has ended, so two may meet here. The key is "views" in ASCII.
    PERFORM pg_advisory_xact_lock(x'7669657773'::bigint);
    IF clash IS NOT NULL THEN
        PERFORM core.refuse('name_taken', format('an item type and an event type both want the view name "%s"', clash));
    END IF;
    FOR stale IN SELECT name FROM meta.generated_view g
                 WHERE NOT EXISTS (SELECT FROM meta.item_type WHERE view_name = g.name COLLATE "C")
                   AND NOT EXISTS (SELECT FROM meta.event_type WHERE view_name = g.name COLLATE "C") LOOP
        EXECUTE format('DROP VIEW IF EXISTS past.%1$I, public.%1$I', stale);
    END LOOP;
    FOR item IN SELECT * FROM meta.item_type ORDER BY name LOOP
        DECLARE
            columns constant meta.view_column[] := ARRAY(SELECT c FROM meta.item_columns(item) c);
        BEGIN
            CALL meta.build_view(item.view_name, item.description, columns,
                                 CASE WHEN item.name IN ('person', 'union', 'residency')
                                      THEN format('core.%I base', item.name || '_row')
                                      ELSE format('core.item_row base WHERE base.type = %L', item.name) END,
                                 'core.write_item', item.name);
        END;
    END LOOP;
    FOR event IN SELECT * FROM meta.event_type WHERE view_name IS NOT NULL ORDER BY name LOOP
        DECLARE
            columns constant meta.view_column[] := ARRAY(SELECT c FROM meta.event_columns(event.name) c);
        BEGIN
            CALL meta.build_view(event.view_name, event.description, columns,
                                 format('core.dated_event base WHERE base.type = %L', event.name),
                                 'core.write_event', event.name);
        END;
    END LOOP;
END $$;
COMMENT ON FUNCTION meta.refresh_views IS 'Brings the views of item and event types into line with the metadata.';
CREATE VIEW public.changes AS
SELECT c.id, c.made_at, c.made_by, c.description,
       coalesce(f.paths, '{}') AS files, coalesce(f.hashes, '{}') AS sha256, u.change_id AS undone_in
FROM core.change c
LEFT JOIN (SELECT change_id, array_agg(path ORDER BY id) AS paths, array_agg(sha256 ORDER BY id) AS hashes
           FROM (SELECT change_id, id, path, sha256 FROM core.source_file
                 UNION ALL SELECT change_id, id, path, sha256 FROM history.source_file) ever
           GROUP BY change_id) f ON f.change_id = c.id
LEFT JOIN core.undone u ON u.undone_id = c.id
WHERE c.id > 0;
COMMENT ON VIEW public.changes IS 'Every load and edit, with the files that it read, their hashes, and the change that undid it.';
CREATE VIEW public.quarantine_log AS
SELECT q.id, f.change_id, f.path AS file, q.line, q.rule, h.message, h.subject_type AS item_type,
       h.subject_id AS source_id, h.record, q.waits_for,
       f.source, f.round, q.status::text, CASE WHEN q.status <> 'held' THEN q.change_id END AS closed_in, q.reason
FROM core.quarantine q
JOIN core.source_file f ON f.id = q.file_id
LEFT JOIN core.visible_held h ON h.quarantine_id = q.id;
COMMENT ON VIEW public.quarantine_log IS 'Everything that was ever held, and what became of it.';
CREATE VIEW public.quarantine AS
SELECT id, change_id, file, line, rule, message, item_type, source_id, record, waits_for, source, round
FROM public.quarantine_log
WHERE status = 'held';
COMMENT ON VIEW public.quarantine IS 'What loads did not accept and is still held.';
CREATE VIEW public.disagreements AS
SELECT core.subject(e.id) AS item_id, e.id AS event_id, e.type || '_date' AS about,
       coalesce(e.date_text, core.interval_text(e.earliest, e.latest)) AS preferred,
       coalesce(r.date_text, core.interval_text(r.earliest, r.latest)) AS rival,
       e.authority = 'corrected' OR (r.earliest <= e.latest AND e.earliest <= r.latest) AS settled,
       e.file_id AS preferred_file_id, e.line AS preferred_line, r.file_id AS rival_file_id, r.line AS rival_line
FROM core.rival_date r JOIN core.event e ON e.id = r.event_id
UNION ALL
SELECT coalesce(r.item_id, core.subject(r.event_id)), r.event_id, r.attribute, v.value, r.value,
       v.authority = 'corrected' OR v.value = r.value, v.file_id, v.line, r.file_id, r.line
FROM core.rival r,
LATERAL (SELECT * FROM core.value v
         WHERE (v.item_id = r.item_id OR v.event_id = r.event_id) AND v.attribute = r.attribute
           AND v.valid_from = r.valid_from) v;
COMMENT ON VIEW public.disagreements IS
    'Dates and values on which sources differ. Settled if the preferred one was corrected or both can be true.';
CREATE VIEW public.status AS
SELECT name, value
FROM (SELECT 1 AS turn, t.view_name::text AS name, count(e.item_id)::text AS value
      FROM meta.item_type t LEFT JOIN core.episode e ON e.type = t.name
      GROUP BY t.name, t.view_name HAVING count(e.item_id) > 0 OR t.name IN ('person', 'union')
      UNION ALL SELECT 2, 'events', count(*)::text FROM core.event
      UNION ALL SELECT 3, 'observed_from', min(start_date)::text FROM public.observation
      UNION ALL SELECT 4, 'observed_to', max(end_date)::text FROM public.observation
      UNION ALL SELECT 5, 'quarantined', count(*)::text FROM core.quarantine WHERE status = 'held'
      UNION ALL SELECT 6, 'last_change', max(id)::text FROM core.change) facts
ORDER BY turn, name;
COMMENT ON VIEW public.status IS 'What the register holds, in a few figures.';
INSERT INTO meta.event_type (name, view_name, description) VALUES
    ('birth', NULL, 'A live birth.'),
    ('death', NULL, 'A death.'),
    ('sighting', 'sightings', 'A person is seen alive, as at a visit.'),
    ('last_sighting', NULL, 'A person is seen alive, and then lost to follow-up.'),
    ('censoring', NULL, 'A source closes with no end recorded for the item.'),
    ('wedding', NULL, 'A union begins, with or without ceremony.'),
    ('divorce', NULL, 'A union is dissolved.'),
    ('separation', NULL, 'The spouses part.'),
    ('widowhood', NULL, 'A union ends because a spouse dies.'),
    ('union_end', NULL, 'A union ends for a reason that is not recorded.'),
    ('enumeration', NULL, 'A person is present at the first census.'),
    ('in_migration', NULL, 'A person arrives from outside the study area.'),
    ('out_migration', NULL, 'A person leaves the study area.'),
    ('entry', NULL, 'A person enters a dwelling from inside the study area.'),
    ('exit', NULL, 'A person leaves a dwelling and stays in the study area.'),
    ('observation_start', NULL, 'A person comes under observation, in a way that is not recorded.'),
    ('observation_end', NULL, 'Observation of a person ends, for a reason that is not recorded.'),
    ('household_formation', NULL, 'A household is formed or first recognised.'),
    ('household_dissolution', NULL, 'A household disbands.'),
    ('mapping', NULL, 'A place is located and named.'),
    ('abandonment', NULL, 'A place ceases to be used.'),
    ('joining', NULL, 'A person becomes a member of a household.'),
    ('leaving', NULL, 'A person ceases to be a member of a household.'),
    ('visit', 'visits', 'A field worker visits a place or household.'),
    ('submission', NULL, 'A filled form, or a record within one, is sent in.'),
    ('withdrawal', NULL, 'A filled form is withdrawn.'),
    ('conception', NULL, 'A pregnancy begins.'),
    ('pregnancy_observation', 'pregnancy_observations', 'A woman is seen to be pregnant.'),
    ('delivery', 'deliveries', 'A woman gives birth, to one child or several, live or still.'),
    ('pregnancy_end', NULL, 'A pregnancy ends, in a way that is not recorded.'),
    ('pregnancy_loss', 'pregnancy_losses', 'A pregnancy ends in a miscarriage or abortion.');
INSERT INTO meta.item_type (name, view_name, default_start, default_end, start_word, end_word, description) VALUES
    ('person', 'people', 'birth', 'death', 'birth', 'death', 'A person, from birth to death.');
INSERT INTO meta.item_type (name, view_name, default_start, default_end, description) VALUES
    ('union', 'unions', 'wedding', 'union_end', 'A conjugal union of two people, of whom one or both may be unknown.'),
    ('household', 'households', 'household_formation', 'household_dissolution', 'A social group that shares a head.'),
    ('place', 'places', 'mapping', 'abandonment', 'A dwelling, village or region.'),
    ('residency', 'residencies', 'observation_start', 'observation_end', 'A person''s stay under observation, at a place if known.'),
    ('membership', 'memberships', 'joining', 'leaving', 'A person''s time as a member of a household.'),
    ('form_record', 'form_records', 'submission', 'withdrawal', 'A filled form that no map describes, or one record of a repeat in it.'),
    ('pregnancy', 'pregnancies', 'conception', 'pregnancy_end', 'A pregnancy, from conception to its outcome.');
INSERT INTO meta.experience_type (name, item_type, effect, description)
SELECT side.verb || '_' || CASE t.name WHEN 'person' THEN 'life' ELSE t.name END, t.name, side.effect::meta.effect,
       format('The %s %s.', CASE t.name WHEN 'person' THEN 'person''s life' ELSE t.name END, side.verb)
FROM meta.item_type t, (VALUES ('begins', 'opens'), ('ends', 'closes')) AS side (verb, effect);
INSERT INTO meta.experience_type (name, item_type, party_to, role, after_start, before_end, required, contains, holds, description) VALUES
    ('gives_birth', 'person', 'person',     'mother',      true,  true,  false, false, false, 'The mother gives birth.'),
    ('has_birth',   'person', 'person',     'father',      true,  false, false, false, false, 'The father has a child.'),
    ('bears',       'union',  'person',     'natal_union', false, false, false, false, false, 'The union has a child.'),
    ('adds_person', 'place',  'person',     'birthplace',  false, false, false, false, false, 'The place is where someone is born.'),
    ('marries',     'person', 'union',      'spouse',      true,  true,  false, true,  false, 'The person becomes a spouse.'),
    ('resides',     'person', 'residency',  'person',      true,  true,  true,  true,  true,  'The person takes up residence.'),
    ('houses',      'place',  'residency',  'place',       false, true,  false, false, false, 'The place gains a resident.'),
    ('joins',       'person', 'membership', 'person',      true,  true,  true,  true,  true,  'The person becomes a member.'),
    ('admits',   'household', 'membership', 'household',   false, true,  true,  true,  false, 'The household gains a member.'),
    ('conceives',   'person', 'pregnancy',  'mother',      true,  true,  true,  true,  true,  'The woman becomes pregnant.'),
    ('begets',      'person', 'pregnancy',  'father',      true,  true,  false, false, false, 'The man fathers a pregnancy.'),
    ('includes_record', 'form_record', 'form_record', 'parent', false, false, false, false, false, 'The record has another repeated within it.'),
    ('encloses',    'place',  'place',      'parent',      false, false, false, false, false, 'The place gains a place within it.');
INSERT INTO meta.experience_type (name, item_type, role, after_start, before_end, description) VALUES
    ('loses_spouse',    'person',    'bereaved_spouse', true,  true,  'The person''s spouse dies.'),
    ('loses_mother',    'person',    'motherless',      true,  true,  'The person''s mother dies.'),
    ('loses_father',    'person',    'fatherless',      false, true,  'The person''s father dies, perhaps before the birth.'),
    ('loses_person',    'place',     'place',           false, false, 'The place is where someone dies.'),
    ('locates',         'place',     'place',           false, false, 'The place is where it happens, if that is not the person''s residence.'),
    ('is_seen',         'person',    'person',          true,  true,  'The person is seen alive.'),
    ('is_censored',     'person',    'person',          true,  false, 'The source records no end to the person''s life or stay.'),
    ('union_censored',  'union',     'union',           false, false, 'The source records no end to the union.'),
    ('is_pregnant',     'person',    'mother',          true,  true,  'The woman is pregnant, or her pregnancy ends.'),
    ('is_father',       'person',    'father',          true,  false, 'The man is the father of the pregnancy.'),
    ('loses_pregnancy', 'union',     'union',           false, false, 'The union loses a pregnancy.'),
    ('place_visited',   'place',     'place',           false, false, 'The place is visited.'),
    ('household_visited', 'household', 'household',     false, false, 'The household is visited.');
INSERT INTO meta.event_role (event_type, experience_type, minimum, maximum)
SELECT event_type, experience_type, minimum, maximum
FROM (VALUES
    ('{birth}', '{begins_life}', 1, 1),
    ('{birth}', '{gives_birth, has_birth, bears, adds_person, begins_residency, resides, houses}', 0, 1),
    ('{death}', '{ends_life}', 1, 1),
    ('{death}', '{loses_person, ends_residency, ends_pregnancy}', 0, 1),
    ('{death}', '{loses_spouse, loses_mother, loses_father, ends_union, ends_membership}', 0, NULL),
    ('{sighting, last_sighting}', '{is_seen}', 1, 1),
    ('{censoring}', '{is_censored, union_censored}', 0, 1),
    ('{sighting, last_sighting, censoring, delivery, out_migration, exit, observation_end, death}', '{locates}', 0, 1),
    ('{wedding}', '{begins_union}', 1, 1),
    ('{wedding}', '{marries}', 0, 2),
    ('{divorce, separation, widowhood, union_end}', '{ends_union}', 1, 1),
    ('{enumeration, in_migration, entry, observation_start}', '{begins_residency, resides}', 1, 1),
    ('{enumeration, in_migration, entry, observation_start}', '{houses}', 0, 1),
    ('{out_migration, exit, observation_end}', '{ends_residency}', 1, 1),
    ('{household_formation}', '{begins_household}', 1, 1),
    ('{household_dissolution}', '{ends_household}', 1, 1),
    ('{mapping}', '{begins_place}', 1, 1),
    ('{mapping}', '{encloses}', 0, 1),
    ('{abandonment}', '{ends_place}', 1, 1),
    ('{joining}', '{begins_membership, joins, admits}', 1, 1),
    ('{leaving}', '{ends_membership}', 1, 1),
    ('{visit}', '{place_visited, household_visited}', 0, 1),
    ('{submission}', '{begins_form_record}', 1, 1),
    ('{submission}', '{includes_record}', 0, 1),
    ('{withdrawal}', '{ends_form_record}', 1, 1),
    ('{conception}', '{begins_pregnancy, conceives}', 1, 1),
    ('{conception}', '{begets}', 0, 1),
    ('{pregnancy_end}', '{ends_pregnancy}', 1, 1),
    ('{pregnancy_observation, delivery}', '{is_pregnant}', 1, 1),
    ('{delivery, pregnancy_loss}', '{is_father, ends_pregnancy}', 0, 1),
    ('{pregnancy_loss}', '{is_pregnant, loses_pregnancy}', 0, 1)
) AS r (events, experiences, minimum, maximum),
unnest(events::text[]) AS event_type, unnest(experiences::text[]) AS experience_type;
INSERT INTO meta.attribute_type (name, data_type, time_varying, identifying, description) VALUES
    ('name', 'text', false, true, 'The name.'),
    ('sex', 'code', false, false, 'male or female; people shows unknown where there is no value.'),
    ('spells_only', 'boolean', false, false, 'At risk only within residencies, even while none is recorded.'),
    ('relation_to_head', 'code', true, false, 'The member''s relation to the head of the household.'),
    ('latitude', 'number', false, true, 'Degrees north.'),
    ('longitude', 'number', false, true, 'Degrees east.'),
    ('observation_date', 'date', false, false, 'The day on which a field worker recorded the event.'),
    ('form', 'text', false, false, 'The id of the form.'),
    ('repeat', 'text', false, false, 'The repeat that the record belongs to; null for the form itself.'),
    ('country', 'text', false, false, 'The country of the surveillance site.'),
    ('centre', 'text', false, false, 'The code of the surveillance site.'),
    ('delivery_id', 'text', false, true, 'What the source calls a delivery; it ties births to it and twins to each other.');
INSERT INTO meta.attribute_code (attribute, code, label)
SELECT attribute, code, upper(left(code, 1)) || replace(substr(code, 2), '_', ' ')
FROM (VALUES
    ('sex', '{male, female}'),
    ('relation_to_head', '{head, spouse, child, sibling, parent, grandchild, other_relative, unrelated}')
) AS c (attribute, codes), unnest(codes::text[]) AS code;
INSERT INTO meta.attribute_use (attribute, item_type, event_type) VALUES
    ('name', 'person', NULL), ('sex', 'person', NULL), ('spells_only', 'person', NULL),
    ('name', 'household', NULL), ('relation_to_head', 'membership', NULL),
    ('name', 'place', NULL), ('latitude', 'place', NULL), ('longitude', 'place', NULL),
    ('form', 'form_record', NULL), ('repeat', 'form_record', NULL),
    ('delivery_id', NULL, 'birth'), ('delivery_id', NULL, 'delivery');
INSERT INTO meta.exclusion (name, party, same_party, description) VALUES
    ('overlapping_residencies', 'resides', NULL, 'Nobody has two residences at once.'),
    ('overlapping_memberships', 'joins', 'admits', 'Nobody belongs to one household twice at once.'),
    ('overlapping_pregnancies', 'conceives', NULL, 'No woman has two pregnancies at once.');
INSERT INTO meta.incompatibility (name, experience_type, attribute, code, description) VALUES
    ('male_mother', 'gives_birth', 'sex', 'male', 'A mother is not recorded as male.'),
    ('female_father', 'has_birth', 'sex', 'female', 'A father is not recorded as female.'),
    ('male_conception', 'conceives', 'sex', 'male', 'Someone who conceives is not recorded as male.'),
    ('male_pregnancy', 'is_pregnant', 'sex', 'male', 'Someone who is pregnant is not recorded as male.');
INSERT INTO meta.sequence (name, item_type, enforced, description) VALUES
    ('residence', 'person', false, 'The order in which a person may enter, move within and leave a study area.');
INSERT INTO meta.transition (sequence, previous, next)
SELECT 'residence', previous, next
FROM (VALUES
    ('{NULL}', '{enumeration, birth, in_migration, observation_start}'),
    ('{enumeration, birth, in_migration, entry, observation_start}',
     '{out_migration, exit, death, observation_end, delivery, sighting, last_sighting, censoring}'),
    ('{out_migration}', '{in_migration, censoring}'),
    ('{exit}', '{entry, death, censoring}'),
    ('{observation_end}', '{observation_start, in_migration, censoring}'),
    ('{death}', '{censoring}')
) AS t (befores, afters), unnest(befores::text[]) AS previous, unnest(afters::text[]) AS next;
INSERT INTO meta.shared_experience_type (name, description) VALUES
    ('parenthood', 'A newborn''s beginning and its parents'' part in it.'),
    ('bereavement', 'A death and the loss that it is to another.'),
    ('move', 'Leaving one place and arriving at another.');
INSERT INTO meta.process_type (name, description) VALUES
    ('marriage', 'The steps by which a couple becomes married: engagement, payments, moves and the wedding.'),
    ('confinement', 'A delivery and the births that it gives.'),
    ('migration', 'The moves that make up one change of home.');
INSERT INTO meta.setting (name, value, description) VALUES
    ('youngest_mother', 12, 'Warn of a mother under this age, in years.'),
    ('oldest_mother', 55, 'Warn of a mother over this age, in years.'),
    ('youngest_father', 13, 'Warn of a father under this age, in years.'),
    ('oldest_father', 85, 'Warn of a father over this age, in years.'),
    ('youngest_spouse', 12, 'Warn of a union entered under this age, in years.'),
    ('greatest_age', 110, 'Warn of anyone over this age, in years.'),
    ('shortest_birth_interval_days', 196, 'Warn of two births to one mother that are closer than this.'),
    ('twins_within_days', 2, 'Births this close are one delivery.'),
    ('longest_gestation_days', 310, 'Warn of a birth that comes longer than this after the father''s death.'),
    ('union_overlap_days', 0, 'Warn of a woman who is in two unions at once for longer than this.'),
    ('about_years', 2, '"ABT 1850" reaches this many years to each side.'),
    ('missed_rounds', 2, 'Report residents who were not seen in this many of the latest rounds.');
SELECT core.settle();
INSERT INTO meta.event_type (name, view_name, description) VALUES
    ('baptism', 'baptisms', 'A person is baptised or christened.'),
    ('burial', 'burials', 'A person is buried or cremated.'),
    ('adoption', 'adoptions', 'A person is adopted. It gives no descent.'),
    ('fostering', 'fosterings', 'A person is taken in as a foster child.'),
    ('family_tie', 'family_ties', 'A person is listed as a union''s child for another reason than birth, as a stepchild is.'),
    ('relation', 'relations', 'A source relates two items in a way that has no type of its own, such as servant and master.'),
    ('writing', NULL, 'A document is made.'),
    ('destruction', NULL, 'A document ceases to exist.');
INSERT INTO meta.item_type (name, view_name, default_start, default_end, description) VALUES
    ('document', 'documents', 'writing', 'destruction', 'A source, note, picture or other record that a genealogy cites.');
INSERT INTO meta.experience_type (name, item_type, effect, description) VALUES
    ('begins_document', 'document', 'opens', 'The document begins.'),
    ('ends_document', 'document', 'closes', 'The document ends.');
INSERT INTO meta.experience_type (name, item_type, role, after_start, before_end, description) VALUES
    ('is_baptised',          'person',    'person',          true,  true,  'The person is baptised.'),
    ('is_buried',            'person',    'person',          true,  false, 'The person is buried.'),
    ('is_taken_in',          'person',    'person',          true,  false, 'The person becomes a child of a family other than by birth.'),
    ('takes_in',             'union',     'union',           false, false, 'The union gains a child other than by birth.'),
    ('is_related',           'person',    'person',          false, false, 'The person has the relation.'),
    ('union_is_related',     'union',     'union',           false, false, 'The union has the relation.'),
    ('household_is_related', 'household', 'household',       false, false, 'The household has the relation.'),
    ('place_is_related',     'place',     'place',           false, false, 'The place has the relation.'),
    ('related_person',       'person',    'other_person',    false, false, 'The relation is to this person.'),
    ('related_union',        'union',     'other_union',     false, false, 'The relation is to this union.'),
    ('related_household',    'household', 'other_household', false, false, 'The relation is to this household.'),
    ('related_place',        'place',     'other_place',     false, false, 'The relation is to this place.');
INSERT INTO meta.event_role (event_type, experience_type, minimum, maximum)
SELECT event_type, experience_type, minimum, 1
FROM (VALUES
    ('{baptism}', '{is_baptised}', 1),
    ('{burial}', '{is_buried}', 1),
    ('{baptism, burial, wedding, divorce}', '{locates}', 0),
    ('{adoption, fostering, family_tie}', '{is_taken_in}', 1),
    ('{adoption, fostering, family_tie}', '{takes_in}', 0),
    ('{relation}', '{is_related, union_is_related, household_is_related, place_is_related}', 0),
    ('{relation}', '{related_person, related_union, related_household, related_place}', 0),
    ('{writing}', '{begins_document}', 1),
    ('{destruction}', '{ends_document}', 1)
) AS r (events, experiences, minimum),
unnest(events::text[]) AS event_type, unnest(experiences::text[]) AS experience_type;
INSERT INTO meta.attribute_type (name, data_type, time_varying, identifying, description) VALUES
    ('surname', 'text', true, true, 'The part of the name that is the family''s.'),
    ('place_name', 'text', false, true, 'Where it happened, in the source''s words.'),
    ('relation_name', 'text', false, true, 'What the source calls the relation.'),
    ('gedcom_tags', 'text', false, true, 'The lines of its GEDCOM record that say more than the register models.'),
    ('family_line', 'text', false, true, 'The family number and line number in a flat file; none for someone whom only a path implies.'),
    ('recorded_elsewhere', 'boolean', false, false, 'A flat file marks the person as having another record.');
SELECT core.settle();
CREATE FUNCTION public.age_at(person_id integer, day date) RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT public.age_between(start_date, day) FROM core.episode WHERE item_id = person_id AND type = 'person'
$$;
COMMENT ON FUNCTION public.age_at IS 'A person''s age in completed years on a day; null before birth or with no birth date.';
CREATE FUNCTION public.alive_on(day date)
RETURNS TABLE (person_id integer, source_id text, name text, sex text, age integer, confirmed boolean)
LANGUAGE sql STABLE AS $$
    SELECT p.id, p.source_id, p.name, p.sex, public.age_between(p.birth_date, day),
           p.death_date IS NOT NULL OR day <= p.last_seen_date
    FROM public.people p
    WHERE p.birth_date <= day
      AND CASE WHEN p.death_date IS NOT NULL THEN day < p.death_date
               WHEN day <= p.last_seen_date THEN true
               ELSE p.death_text IS NULL AND public.age_between(p.birth_date, day) <= (SELECT meta.setting('greatest_age')) END
$$;
COMMENT ON FUNCTION public.alive_on IS
    'People born by that day and not known to be dead. Unconfirmed if nothing shows them alive that late.';
CREATE FUNCTION public.resident_on(day date)
RETURNS TABLE (person_id integer, source_id text, name text, sex text, age integer, place_id integer, confirmed boolean)
LANGUAGE sql STABLE AS $$
    SELECT p.id, p.source_id, p.name, p.sex, public.age_between(p.birth_date, day), r.place_id,
           r.end_date IS NOT NULL OR day <= p.last_seen_date
    FROM public.residencies r JOIN public.people p ON p.id = r.person_id
    WHERE r.start_date <= day AND (day < r.end_date OR r.end_event IS NULL)
$$;
COMMENT ON FUNCTION public.resident_on IS
    'People with a residency on that day. Unconfirmed if it is open and nothing shows them that late.';
CREATE FUNCTION public.person_history(person_id integer)
RETURNS TABLE (date date, date_text text, age integer, event text, role text, others text,
               event_id integer, file text, line integer)
LANGUAGE sql STABLE AS $$
    SELECT e.date, e.date_text, public.age_at(person_id, e.date), e.type,
           CASE WHEN min(mine.turn) = 1 THEN 'self' ELSE min(mine.role) END,
           (SELECT string_agg(DISTINCT coalesce(t.role, t.item_type) || ': ' || core.label(x.item_id), '; ')
            FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
            WHERE x.event_id = e.id AND x.item_id <> person_id
              AND NOT EXISTS (SELECT FROM meta.experience_type h WHERE h.party_to = t.item_type AND h.holds)),
           e.id, e.file, e.line
    FROM (SELECT o.event_id, NULL AS role, 1 AS turn FROM core.own_event o WHERE o.item_id = person_id
          UNION ALL
          SELECT x.event_id, coalesce(t.role, t.name), 2
          FROM core.experience x JOIN meta.experience_type t ON t.name = x.type WHERE x.item_id = person_id
          UNION ALL
          SELECT p.event_id, p.role, 2 FROM core.parenthood p WHERE p.parent_id = person_id) mine
    JOIN public.events e ON e.id = mine.event_id
    GROUP BY e.id, e.date, e.date_text, e.type, e.earliest, e.latest, e.file, e.line
    ORDER BY coalesce(e.date, e.earliest, e.latest), e.type = 'death', e.id
$$;
COMMENT ON FUNCTION public.person_history IS 'The events of a person''s life in order, with the others who shared them.';
CREATE FUNCTION core.years_apart(earlier date, later date) RETURNS double precision
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN isfinite(earlier) AND isfinite(later) THEN (later - earlier) / 365.25::double precision END
$$;
CREATE FUNCTION core.younger_than(birth date, day date, years double precision) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN core.years_apart(birth, day) < years + 0.01 THEN coalesce(public.age_between(birth, day), 0) < years END
$$;
CREATE FUNCTION core.older_than(birth date, day date, years double precision) RETURNS boolean
LANGUAGE sql IMMUTABLE PARALLEL SAFE AS $$
    SELECT CASE WHEN core.years_apart(birth, day) > years THEN public.age_between(birth, day) > years END
$$;
CREATE VIEW core.age_limit AS
SELECT meta.setting('youngest_mother')::double precision AS youngest_mother,
       meta.setting('youngest_father')::double precision AS youngest_father,
       meta.setting('oldest_mother')::double precision AS oldest_mother,
       meta.setting('oldest_father')::double precision AS oldest_father,
       meta.setting('youngest_spouse')::double precision AS youngest_spouse,
       meta.setting('greatest_age')::double precision AS greatest_age
OFFSET 0;
CREATE VIEW core.span AS
SELECT p.item_id AS id, p.type, p.start_event_id, p.end_event_id, p.start_date, p.end_date,
       coalesce(s.earliest, p.start_earliest) AS start_min, coalesce(s.latest, p.start_latest) AS start_max,
       coalesce(e.earliest, p.end_earliest) AS end_min, coalesce(e.latest, p.end_latest) AS end_max,
       (SELECT date_text FROM core.dated_event WHERE id = p.start_event_id) AS start_text,
       (SELECT date_text FROM core.dated_event WHERE id = p.end_event_id) AS end_text,
       (SELECT file_id FROM core.event WHERE id = p.start_event_id) AS file_id,
       (SELECT line FROM core.event WHERE id = p.start_event_id) AS line
FROM core.episode p
LEFT JOIN core.narrowing s ON s.event_id = p.start_event_id
LEFT JOIN core.narrowing e ON e.event_id = p.end_event_id;
COMMENT ON VIEW core.span IS 'Episodes with the narrowed intervals of their ends, and the source of their start.';
CREATE VIEW checks.young_parent AS
SELECT ARRAY[p.id, c.id] AS item_ids,
       format('%s, born %s, is at most %s as the %s of %s, born %s', core.label(p.id), p.start_text,
              coalesce(public.age_between(p.start_min, c.start_max), 0), k.role, core.label(c.id), c.start_text) AS message,
       c.file_id, c.line
FROM core.parenthood k JOIN core.span p ON p.id = k.parent_id JOIN core.span c ON c.id = k.child_id, core.age_limit
WHERE core.younger_than(p.start_min, c.start_max, CASE k.role WHEN 'father' THEN youngest_father ELSE youngest_mother END);
COMMENT ON VIEW checks.young_parent IS 'A parent is younger than youngest_mother or youngest_father.';
CREATE VIEW checks.old_parent AS
SELECT ARRAY[p.id, c.id] AS item_ids,
       format('%s, born %s, is at least %s as the %s of %s, born %s', core.label(p.id), p.start_text,
              public.age_between(p.start_max, c.start_min), k.role, core.label(c.id), c.start_text) AS message,
       c.file_id, c.line
FROM core.parenthood k JOIN core.span p ON p.id = k.parent_id JOIN core.span c ON c.id = k.child_id, core.age_limit
WHERE core.older_than(p.start_max, c.start_min, CASE k.role WHEN 'mother' THEN oldest_mother ELSE oldest_father END);
COMMENT ON VIEW checks.old_parent IS 'A parent is older than oldest_mother or oldest_father.';
CREATE VIEW checks.birth_long_after_father_death AS
SELECT ARRAY[c.id, p.id] AS item_ids,
       format('%s is born %s, at least %s days after the death of the %s, %s, %s', core.label(c.id), c.start_text,
              c.start_min - p.end_max, k.role, core.label(p.id), p.end_text) AS message,
       c.file_id, c.line
FROM core.parenthood k JOIN core.span p ON p.id = k.parent_id JOIN core.span c ON c.id = k.child_id
WHERE p.end_event_id IS NOT NULL
  AND core.finite(c.start_min) - core.finite(p.end_max) > (SELECT meta.setting('longest_gestation_days'));
COMMENT ON VIEW checks.birth_long_after_father_death IS 'A birth comes more than longest_gestation_days after the father''s death.';
CREATE VIEW checks.birth_spacing AS
SELECT ARRAY[parent_id, previous_id, child_id] AS item_ids,
       format('%s bears %s and %s at most %s days apart', core.label(parent_id), core.label(previous_id),
              core.label(child_id), latest - previous_min) AS message,
       file_id, line
FROM (SELECT k.parent_id, k.child_id, b.earliest, b.latest, b.file_id, b.line, lag(k.child_id) OVER births AS previous_id,
             lag(b.earliest) OVER births AS previous_min, lag(b.latest) OVER births AS previous_max
      FROM core.parenthood k JOIN core.dated_event b ON b.id = k.event_id
      WHERE k.role = 'mother' AND b.date IS NOT NULL
      WINDOW births AS (PARTITION BY k.parent_id ORDER BY b.date, k.child_id)) b
WHERE earliest - previous_max > (SELECT meta.setting('twins_within_days'))
  AND latest - previous_min < (SELECT meta.setting('shortest_birth_interval_days'));
COMMENT ON VIEW checks.birth_spacing IS
    'Two births to one mother are closer than shortest_birth_interval_days, but too far apart for twins.';
CREATE VIEW checks.young_spouse AS
SELECT ARRAY[p.id, u.id] AS item_ids,
       format('%s, born %s, is at most %s at the start of %s, %s', core.label(p.id), p.start_text,
              coalesce(public.age_between(p.start_min, u.start_max), 0), core.label(u.id), u.start_text) AS message,
       u.file_id, u.line
FROM core.experience x
JOIN core.span u ON u.start_event_id = x.event_id AND u.type = 'union'
JOIN core.span p ON p.id = x.item_id, core.age_limit
WHERE x.type = 'marries' AND u.start_date IS NOT NULL AND core.younger_than(p.start_min, u.start_max, youngest_spouse);
COMMENT ON VIEW checks.young_spouse IS 'Someone enters a union younger than youngest_spouse.';
CREATE VIEW checks.great_age AS
SELECT ARRAY[p.id] AS item_ids,
       format('%s, born %s, reaches the age of %s', core.label(p.id), p.start_text,
              public.age_between(p.start_max, coalesce(p.end_min, seen.date))) AS message,
       p.file_id, p.line
FROM core.span p JOIN core.last_seen seen ON seen.person_id = p.id, core.age_limit
WHERE core.older_than(p.start_max, coalesce(p.end_min, seen.date), greatest_age);
COMMENT ON VIEW checks.great_age IS 'Someone lives beyond greatest_age.';
CREATE VIEW checks.overlapping_unions AS
WITH wife AS (
    SELECT x.item_id AS person_id, x.event_id, count(*) OVER (PARTITION BY x.item_id) AS unions
    FROM core.experience x WHERE x.type = 'marries'
), marriage AS (
    SELECT x.person_id, u.id AS union_id, u.start_min AS earliest, u.start_max AS latest, u.start_event_id,
           coalesce(u.end_min, (SELECT min(life.end_min) FROM core.experience other JOIN core.span life ON life.id = other.item_id
                                WHERE other.event_id = x.event_id AND other.type = 'marries' AND other.item_id <> x.person_id),
                    'infinity') AS lasts_until
    FROM wife x
    JOIN core.text_value sex ON sex.item_id = x.person_id AND sex.attribute = 'sex' AND sex.value = 'female'
    JOIN core.span u ON u.start_event_id = x.event_id AND u.type = 'union'
    WHERE x.unions > 1 AND u.start_date IS NOT NULL
)
SELECT ARRAY[a.person_id, a.union_id, b.union_id] AS item_ids,
       format('%s starts %s, %s, while %s from %s has not ended', core.label(a.person_id), core.label(b.union_id),
              second.date_text, core.label(a.union_id), first.date_text) AS message,
       second.file_id, second.line
FROM marriage a
JOIN marriage b ON b.person_id = a.person_id AND (b.earliest, b.union_id) > (a.earliest, a.union_id)
JOIN core.dated_event first ON first.id = a.start_event_id
JOIN core.dated_event second ON second.id = b.start_event_id
WHERE greatest(a.latest, b.latest) + (SELECT meta.setting('union_overlap_days')::integer) < least(a.lasts_until, b.lasts_until);
COMMENT ON VIEW checks.overlapping_unions IS 'A woman is in two unions at once for more than union_overlap_days.';
CREATE VIEW checks.union_without_spouse AS
SELECT ARRAY[u.item_id] AS item_ids, core.label(u.item_id) || ' has no spouse and no child' AS message, i.file_id, i.line
FROM core.episode u JOIN core.item i ON i.id = u.item_id
WHERE u.type = 'union'
  AND NOT EXISTS (SELECT FROM core.experience x WHERE x.event_id = u.start_event_id AND x.type = 'marries')
  AND NOT EXISTS (SELECT FROM core.experience x WHERE x.item_id = u.item_id AND x.type = 'bears');
COMMENT ON VIEW checks.union_without_spouse IS 'Nobody is linked to a union.';
CREATE VIEW checks.future_date AS
SELECT ARRAY[core.subject(e.id)] AS item_ids,
       format('%s had not come when it was entered, on %s', core.event_label(e.id, NULL), c.made_at::date) AS message,
       e.file_id, e.line
FROM core.event e
JOIN core.change c ON c.id = e.change_id
WHERE e.earliest > c.made_at::date + 1 AND e.type <> 'censoring'
  AND NOT EXISTS (SELECT FROM core.source_file f WHERE f.id = e.file_id AND f.format = 'simulation');
COMMENT ON VIEW checks.future_date IS 'An event is dated after the day on which it was entered.';
CREATE VIEW checks.sources_disagree AS
SELECT ARRAY[d.item_id] AS item_ids,
       format('%s: %s "%s"%s is preferred to "%s"', core.label(d.item_id), d.about, d.preferred,
              ' (' || f.path || ':' || d.preferred_line || ')', d.rival) AS message,
       d.rival_file_id AS file_id, d.rival_line AS line
FROM public.disagreements d LEFT JOIN core.source_file f ON f.id = d.preferred_file_id
WHERE NOT d.settled;
COMMENT ON VIEW checks.sources_disagree IS 'Sources give dates or values that cannot both be true.';
CREATE VIEW checks.quarantined AS
SELECT ARRAY(SELECT s.item_id FROM core.visible_any_id s
             WHERE s.source_id = v.source_id AND s.item_type = v.item_type AND s.source = v.source) AS item_ids,
       concat_ws(': ', v.rule, v.message) AS message, q.file_id, q.line
FROM public.quarantine v JOIN core.quarantine q USING (id);
COMMENT ON VIEW checks.quarantined IS 'A record, or part of one, is held outside the register.';
CREATE FUNCTION core.stale_items(relation regclass, computed text, limits core.limits[]) RETURNS SETOF integer
LANGUAGE plpgsql STABLE AS $$
BEGIN
    RETURN QUERY EXECUTE (
        SELECT format('SELECT DISTINCT %s FROM %s c FULL JOIN %s s USING (%s) WHERE (%s) IS DISTINCT FROM (%s)',
                      format(CASE relation WHEN 'core.narrowing'::regclass THEN 'core.subject(%I)' ELSE '%I' END,
                             min(attname) FILTER (WHERE attnum = 1)),
                      computed, relation, string_agg(quote_ident(attname), ', ') FILTER (WHERE attnum = ANY (conkey)),
                      string_agg(format('c.%I', attname), ', '), string_agg(format('s.%I', attname), ', '))
        FROM pg_catalog.pg_attribute JOIN pg_catalog.pg_constraint ON conrelid = attrelid AND contype = 'p'
        WHERE attrelid = relation AND attnum > 0 AND attname <> 'change_id')
    USING limits;
END $$;
CREATE FUNCTION core.audit() RETURNS SETOF core.violation
LANGUAGE plpgsql STABLE AS $$
DECLARE
    precedences core.precedence[] := (core.network(NULL)).precedences;
    limits constant core.limits[] := ARRAY(SELECT l FROM core.narrow(precedences) l);
    derived regclass;
    computed text;
    stale integer[];
BEGIN
    FOR derived, computed IN VALUES ('core.episode', 'core.computed_episode(NULL)'), ('core.parenthood', 'core.computed_parenthood(NULL)'),
                                    ('core.last_seen', 'core.computed_last_seen(NULL)'), ('core.narrowing', 'unnest($1)') LOOP
        stale := ARRAY(SELECT * FROM core.stale_items(derived, computed, limits));
        RETURN QUERY SELECT 'derived_table_differs', 'value'::core.fault, ARRAY[item], '{}'::integer[],
                            format('%s does not follow from the facts of %s', derived, core.label(item))
                     FROM unnest(stale) item;
        -- The rules of time read an item's ends from core.episode, so where that is stale the facts speak instead.
        IF derived = 'core.episode'::regclass AND stale <> '{}' THEN
            precedences := ARRAY(
                SELECT p FROM unnest(precedences) p
                UNION
                SELECT (r.early_rule, ARRAY[e.item_id], false, false, e.start_event_id, e.start_earliest, e.start_latest,
                        e.end_event_id, e.end_earliest, e.end_latest)::core.precedence
                FROM core.computed_episode(stale) e JOIN meta.experience_rule r ON r.item_type = e.type AND r.effect = 'closes'
                WHERE e.start_earliest > e.end_latest);
        END IF;
    END LOOP;
    RETURN QUERY SELECT * FROM core.structure_violations(ROW(NULL, NULL, NULL, NULL)::core.scope);
    RETURN QUERY SELECT * FROM core.precedence_violations(precedences);
    IF NOT FOUND THEN
        RETURN QUERY SELECT * FROM core.chain_violations(limits);
    END IF;
    IF EXISTS (SELECT FROM meta.sequence WHERE enforced) THEN
        RETURN QUERY SELECT * FROM core.sequence_violations(NULL);
    END IF;
END $$;
CREATE FUNCTION core.warnings() RETURNS TABLE (rule text, item_ids integer[], message text, file_id integer, line integer)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    name text;
BEGIN
    FOR name IN SELECT w.rule FROM meta.warning w LOOP
        RETURN QUERY EXECUTE format('SELECT %L::text, item_ids, message, file_id, line FROM checks.%1$I', name);
    END LOOP;
END $$;
CREATE FUNCTION public.findings()
RETURNS TABLE (severity text, rule text, person_ids integer[], source_ids text[], file text, line integer, message text)
LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off
SET random_page_cost = 4 SET parallel_tuple_cost = 0.01 SET work_mem = '8MB' /* as core.plan_for */ AS $$
    SELECT found.severity, found.rule, coalesce(who.ids, '{}'), coalesce(who.source_ids, '{}'), f.path, found.line, found.message
    FROM (SELECT 'error' AS severity, v.rule, v.item_ids, v.message,
                 coalesce(e.file_id, i.file_id) AS file_id, coalesce(e.line, i.line) AS line
          FROM core.audit() v
          LEFT JOIN core.event e ON e.id = v.event_ids[1]
          LEFT JOIN core.item i ON i.id = v.item_ids[1]
          UNION ALL SELECT 'warning', * FROM core.warnings()) found
    LEFT JOIN core.source_file f ON f.id = found.file_id,
    LATERAL (SELECT array_agg(i.id ORDER BY u.turn) AS ids,
                    array_remove(array_agg(s.source_id COLLATE "default" ORDER BY u.turn), NULL) AS source_ids
             FROM unnest(found.item_ids) WITH ORDINALITY AS u (id, turn)
             JOIN core.item i ON i.id = u.id AND i.type = 'person'
             LEFT JOIN core.visible_source_id s ON s.item_id = i.id) who
    ORDER BY found.severity, found.rule, f.path, found.line, who.ids, found.message
$$;
COMMENT ON FUNCTION public.findings IS 'The errors and warnings of `spehr check`.';
CREATE VIEW meta.warning AS
SELECT relname::text AS rule, obj_description(oid, 'pg_class') AS description
FROM pg_catalog.pg_class WHERE relnamespace = 'checks'::regnamespace AND relkind = 'v';
COMMENT ON VIEW meta.warning IS 'The warnings that `check` can give.';
CREATE VIEW core.residence_step AS
WITH stay AS (
    SELECT x.item_id AS person_id, r.start_event_id, r.end_event_id, r.start_date, r.end_date, place.item_id AS place_id,
           row_number() OVER (PARTITION BY x.item_id ORDER BY r.start_date, r.end_date, r.item_id) AS number
    FROM core.episode r
    JOIN core.experience x ON x.event_id = r.start_event_id AND x.type = 'resides'
    LEFT JOIN core.experience place ON place.event_id = r.start_event_id AND place.type = 'houses'
    WHERE r.type = 'residency'
), step AS (
    SELECT person_id, start_event_id AS event_id, 4 * number AS turn, place_id FROM stay
    UNION ALL
    SELECT person_id, end_event_id, 4 * number + 2, place_id FROM stay
    UNION ALL
    (SELECT DISTINCT ON (x.event_id) x.item_id, x.event_id,
            CASE e.type WHEN 'death' THEN 2000000000 WHEN 'censoring' THEN 2000000001 ELSE 4 * s.number + 1 END, s.place_id
     FROM core.experience x
     JOIN core.dated_event e ON e.id = x.event_id
     JOIN stay s ON s.person_id = x.item_id AND s.start_date <= e.date
     WHERE (x.type IN ('is_seen', 'is_pregnant') AND e.type IN ('sighting', 'last_sighting', 'delivery')
            AND (e.date <= s.end_date OR s.end_event_id IS NULL))
        OR x.type = 'is_censored'
        OR (x.type = 'ends_life' AND NOT EXISTS (SELECT FROM core.experience c
                                                 WHERE c.event_id = e.id AND c.type = 'ends_residency'))
     ORDER BY x.event_id, s.number DESC)
)
SELECT s.person_id, s.event_id, e.type, e.date, s.turn, s.place_id
FROM step s JOIN core.dated_event e ON e.id = s.event_id
WHERE e.date IS NOT NULL;
COMMENT ON VIEW core.residence_step IS 'Each resident''s arrivals, departures and sightings; order them by date and turn.';
CREATE VIEW core.reported_transition AS
WITH reported AS (
    SELECT person_id, type, date, turn, false AS held FROM core.residence_step
    UNION ALL
    SELECT id.item_id, s.type COLLATE "C", core.estimate(s.earliest, s.latest),
           CASE s.type WHEN 'death' THEN 2000000000 WHEN 'censoring' THEN 2000000001 ELSE 1999999999 END, true
    FROM core.quarantine q
    JOIN core.source_file f ON f.id = q.file_id
    JOIN core.visible_held s ON s.quarantine_id = q.id
    JOIN core.visible_any_id id ON (id.source_id, id.item_type, id.source) = (s.subject_id, s.subject_type, f.source)
    WHERE q.status = 'held' AND (s.role = 'resides' OR (s.kind = 'event' AND s.subject_type = 'person'))
      AND s.type IN (SELECT next FROM meta.transition WHERE sequence = 'residence') AND isfinite(s.earliest)
), kept AS (
    SELECT DISTINCT ON (person_id, date, turn, type) *
    FROM (SELECT *, max(date) FILTER (WHERE type = 'censoring') OVER (PARTITION BY person_id) AS last_close,
                 max(date) OVER (PARTITION BY person_id) AS last_date
          FROM reported) r
    WHERE type <> 'censoring' OR (date = last_close AND date = last_date)
    ORDER BY person_id, date, turn, type, held DESC
)
SELECT person_id, lag(type) OVER history AS previous, type AS next, held, lead(type) OVER history IS NULL AS is_last
FROM kept
WINDOW history AS (PARTITION BY person_id ORDER BY date, turn, type);
CREATE VIEW quality.first_events AS
SELECT r.next AS event, count(*) AS people, count(*) FILTER (WHERE r.held) AS held,
       EXISTS (SELECT FROM meta.transition t WHERE t.sequence = 'residence' AND t.previous IS NULL AND t.next = r.next)::integer AS legal
FROM core.reported_transition r WHERE r.previous IS NULL
GROUP BY r.next ORDER BY people DESC, event;
COMMENT ON VIEW quality.first_events IS 'How residents'' histories begin.';
CREATE VIEW quality.last_events AS
SELECT next AS event, count(*) AS people, count(*) FILTER (WHERE held) AS held
FROM core.reported_transition WHERE is_last
GROUP BY next ORDER BY people DESC, event;
COMMENT ON VIEW quality.last_events IS 'How they end.';
CREATE VIEW quality.transitions AS
SELECT r.previous, r.next, count(*) AS times, count(*) FILTER (WHERE r.held) AS held,
       EXISTS (SELECT FROM meta.transition t
               WHERE t.sequence = 'residence' AND t.next = r.next
                 AND t.previous = CASE WHEN r.previous IN (SELECT previous FROM meta.transition WHERE sequence = 'residence')
                                       THEN r.previous ELSE 'enumeration' END)::integer AS legal
FROM core.reported_transition r WHERE r.previous IS NOT NULL
GROUP BY r.previous, r.next ORDER BY r.previous, r.next;
COMMENT ON VIEW quality.transitions IS 'How often each event directly follows another, held records included.';
CREATE VIEW quality.births_without_delivery AS
SELECT c.item_id AS person_id, s.source_id, b.date AS birth_date, k.parent_id AS mother_id,
       CASE WHEN k.parent_id IS NULL THEN 'no mother' ELSE 'mother has no delivery then' END AS problem,
       f.path AS file, b.line
FROM core.episode c
JOIN core.experience x ON x.event_id = c.start_event_id AND x.item_id = c.item_id AND x.type = 'resides'
JOIN core.dated_event b ON b.id = c.start_event_id
LEFT JOIN core.parenthood k ON k.child_id = c.item_id AND k.role = 'mother'
LEFT JOIN core.visible_source_id s ON s.item_id = c.item_id
LEFT JOIN core.source_file f ON f.id = b.file_id
WHERE NOT EXISTS (SELECT FROM core.experience m JOIN core.event d ON d.id = m.event_id
                  WHERE m.item_id = k.parent_id AND m.type = 'is_pregnant' AND d.type = 'delivery'
                    AND d.earliest <= b.latest + 1 AND b.earliest <= d.latest + 1)
ORDER BY c.item_id;
COMMENT ON VIEW quality.births_without_delivery IS 'Children born into residence whose mother has no delivery within a day.';
CREATE VIEW quality.not_seen AS
WITH round AS (
    SELECT f.round, max(e.earliest) AS last_day
    FROM core.event e JOIN core.source_file f ON f.id = e.file_id
    WHERE f.round IS NOT NULL
    GROUP BY f.round
), numbered AS (
    SELECT round, row_number() OVER (ORDER BY last_day DESC, round DESC) - 1 AS rounds_ago FROM round
), sign AS (
    SELECT x.item_id, e.file_id FROM core.experience x JOIN core.event e ON e.id = x.event_id
    WHERE x.type IN ('resides', 'is_seen', 'is_censored', 'is_pregnant', 'joins')
), latest AS (
    SELECT s.item_id, min(n.rounds_ago) AS rounds_missed
    FROM sign s JOIN core.source_file f ON f.id = s.file_id JOIN numbered n ON n.round = f.round
    GROUP BY s.item_id
)
SELECT r.person_id, p.source_id, r.place_id, p.last_seen_date, n.round AS last_round, l.rounds_missed
FROM core.residency_row r
JOIN latest l ON l.item_id = r.person_id
JOIN numbered n ON n.rounds_ago = l.rounds_missed
JOIN core.person_row p ON p.id = r.person_id
WHERE r.end_event IS NULL AND l.rounds_missed >= greatest(1, (SELECT meta.setting('missed_rounds')))
ORDER BY l.rounds_missed DESC, r.person_id;
COMMENT ON VIEW quality.not_seen IS 'Residents of whom the latest missed_rounds rounds, or more, say nothing.';
CREATE VIEW quality.age_heaping AS
WITH declared AS (
    SELECT coalesce(sex.value, 'unknown') AS sex, public.age_between(p.start_date, min(r.start_date)) AS age
    FROM core.episode r
    JOIN core.experience x ON x.event_id = r.start_event_id AND x.type = 'resides'
    JOIN core.episode p ON p.item_id = x.item_id
    LEFT JOIN core.text_value sex ON sex.item_id = p.item_id AND sex.attribute = 'sex'
    WHERE r.type = 'residency'
    GROUP BY p.item_id, p.start_date, sex.value
), digit AS (
    SELECT coalesce(sex, 'all') AS sex, age % 10 AS digit, count(*) FILTER (WHERE age BETWEEN 23 AND 62) AS whipple,
           sum(CASE WHEN age < 20 THEN age % 10 + 1 WHEN age < 80 THEN 10 ELSE 9 - age % 10 END) AS blended
    FROM declared WHERE age BETWEEN 10 AND 89
    GROUP BY GROUPING SETS ((sex, age % 10), (age % 10))
)
SELECT sex, sum(whipple)::integer AS aged_23_to_62,
       round(500 * coalesce(sum(whipple) FILTER (WHERE digit % 5 = 0), 0) / nullif(sum(whipple), 0), 1) AS whipple,
       round(sum(greatest(100 * blended / nullif(total, 0) - 10, 0)), 1) AS myers
FROM (SELECT *, sum(blended) OVER (PARTITION BY sex) AS total FROM digit) d
GROUP BY sex ORDER BY sex;
COMMENT ON VIEW quality.age_heaping IS 'Preference for round ages at first entry. With none, Whipple is 100 and Myers 0.';
CREATE VIEW quality.date_heaping AS
WITH day AS (
    SELECT type, earliest = latest AS exact, CASE WHEN earliest = latest THEN to_char(earliest::timestamp, 'MMDD') END AS month_day
    FROM core.event WHERE type <> 'censoring'
)
SELECT type AS event, count(*) AS dates, count(month_day) AS exact,
       round(count(*) FILTER (WHERE month_day LIKE '__01') * 365.25 / 12 / nullif(count(month_day), 0), 2) AS on_1st,
       round(count(*) FILTER (WHERE month_day LIKE '__15') * 365.25 / 12 / nullif(count(month_day), 0), 2) AS on_15th,
       round(count(*) FILTER (WHERE month_day = '0101') * 365.25 / nullif(count(month_day), 0), 2) AS on_1_january,
       round(count(*) FILTER (WHERE month_day IN ('0615', '0630', '0701')) * 365.25 / 3 / nullif(count(month_day), 0), 2) AS on_midyear
FROM day
GROUP BY type ORDER BY type;
COMMENT ON VIEW quality.date_heaping IS 'Exact dates on the days that stand in for unknown ones, as a ratio to chance (1).';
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
CREATE FUNCTION core.column_names(relation regclass, numbers smallint[]) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT string_agg(quote_ident(a.attname), ', ' ORDER BY n.turn)
    FROM unnest(numbers) WITH ORDINALITY AS n (number, turn)
    JOIN pg_catalog.pg_attribute a ON a.attrelid = relation AND a.attnum = n.number
$$;
CREATE VIEW core.versioned_table AS
WITH RECURSIVE versioned AS (
    SELECT tgrelid AS relid FROM pg_catalog.pg_trigger WHERE tgfoid = 'core.keep_versions'::regproc
    EXCEPT
    SELECT tgrelid FROM pg_catalog.pg_trigger WHERE tgfoid = 'core.guard_derived'::regproc
), chain (relid, depth) AS (
    SELECT relid, 0 FROM versioned
    UNION
    SELECT f.conrelid, c.depth + 1
    FROM chain c JOIN pg_catalog.pg_constraint f ON f.contype = 'f' AND f.confrelid = c.relid
    WHERE f.conrelid <> c.relid AND NOT f.condeferred AND c.depth < (SELECT count(*) FROM versioned)
)
SELECT v.relid::regclass AS relation, core.history_of(v.relid) AS past, own.columns,
       coalesce((SELECT core.column_names(v.relid, conkey) FROM pg_catalog.pg_constraint
                 WHERE conrelid = v.relid AND contype = 'p'),
                (SELECT core.column_names(v.relid, array_agg(DISTINCT number))
                 FROM pg_catalog.pg_index, unnest(indkey::smallint[]) AS number WHERE indrelid = v.relid AND indisunique),
                own.columns) AS key,
       EXISTS (SELECT FROM pg_catalog.pg_constraint WHERE confrelid = v.relid) AS is_referenced,
       (SELECT max(depth) FROM chain WHERE relid = v.relid) AS depth
FROM versioned v,
LATERAL (SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_catalog.pg_attribute
         WHERE attrelid = v.relid AND attnum > 0 AND NOT attisdropped AND attname <> 'change_id') AS own (columns);
CALL meta.describe('core.versioned_table', 'The tables that keep their history, other than the derived ones.',
    'relation', 'The table.',
    'past', 'Its history table.',
    'columns', 'Its columns without change_id, as a list for SQL.',
    'key', 'The columns that say which row a version belongs to.',
    'is_referenced', 'Other rows refer to its rows, which must therefore be changed in place.',
    'depth', 'Greater than that of every table that it refers to.');
CREATE TYPE core.footprint AS (
    relation regclass, columns text, key text, is_referenced boolean, depth integer, is_touched boolean,
    own text, former text, later text, lost text, versions text
);
CREATE FUNCTION core.footprints(change integer, with_definitions boolean) RETURNS SETOF core.footprint
LANGUAGE plpgsql STABLE AS $$
DECLARE
    t record;
    result core.footprint;
    fields text;
    since text;
    replaced text;
BEGIN
    FOR t IN SELECT v.*, CASE WHEN with_definitions OR c.relnamespace <> 'meta'::regnamespace THEN change END AS number
             FROM core.versioned_table v JOIN pg_catalog.pg_class c ON c.oid = v.relation LOOP
        fields := format('ROW(%s)::text AS _key, ROW(%2$s)::text AS _content, %2$s, change_id', t.key, t.columns);
        since := format('SELECT %s, ctid AS _place FROM %s WHERE change_id > %L', fields, t.relation, t.number);
        replaced := format('SELECT %s FROM %s WHERE change_id = %L', fields, t.past, t.number);
        result := ROW(t.relation, t.columns, t.key, t.is_referenced, t.depth, NULL,
            format('SELECT %s, ctid AS _place FROM %s WHERE change_id = %L
                    UNION ALL SELECT * FROM (%s) s WHERE _content IN (SELECT _content FROM (%s) r)',
                   fields, t.relation, t.number, since, replaced),
            format('SELECT %s FROM %s WHERE replaced_in = %L', fields, t.past, t.number),
            format('SELECT * FROM (%s) s WHERE NOT EXISTS (SELECT FROM (%s) r WHERE r._content = s._content)', since, replaced),
            format('SELECT * FROM (%s) r WHERE NOT EXISTS (SELECT FROM (%s) s WHERE r._content = s._content)', replaced, since),
            format('SELECT %1$s, NULL::integer AS replaced_in FROM %2$s WHERE change_id > %4$s
                    UNION ALL SELECT %1$s, replaced_in FROM %3$s WHERE replaced_in > %4$s',
                   fields, t.relation, t.past, change));
        EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE change_id = $1)
                            OR EXISTS (SELECT FROM %s WHERE $1 IN (change_id, replaced_in))', t.relation, t.past)
        INTO result.is_touched USING t.number;
        RETURN NEXT result;
    END LOOP;
END $$;
CREATE FUNCTION core.contesting_changes(prints core.footprint[]) RETURNS SETOF integer
LANGUAGE plpgsql STABLE SET enable_nestloop = off SET jit = off AS $$
DECLARE
    contest record;
BEGIN
    FOR contest IN
        WITH reference AS (
            SELECT child, parent, core.column_names(f.conrelid, f.conkey) AS refers,
                   core.column_names(f.confrelid, f.confkey) AS referred
            FROM pg_catalog.pg_constraint f
            JOIN unnest(prints) child ON child.relation = f.conrelid
            JOIN unnest(prints) parent ON parent.relation = f.confrelid
        )
        -- What it wrote has been replaced.
        SELECT p.versions, format('SELECT _key FROM (%s) l', p.lost) AS keys FROM unnest(prints) p WHERE p.is_touched
        UNION ALL
        -- Another row has taken the place of one that would come back.
        SELECT p.versions,
               format('SELECT _key FROM (%1$s) l WHERE %4$s AND ROW(%3$s)::text IN (
                           SELECT ROW(%3$s)::text FROM (%2$s) f WHERE %4$s AND (%5$L OR ROW(%3$s) IS NOT NULL))',
                      p.later, p.former, core.column_names(i.indrelid, i.indkey::smallint[]),
                      coalesce(pg_get_expr(i.indpred, i.indrelid), 'true'), i.indnullsnotdistinct)
        FROM unnest(prints) p JOIN pg_catalog.pg_index i ON i.indrelid = p.relation
        WHERE p.is_touched AND i.indisunique AND i.indexprs IS NULL
        UNION ALL
        -- A later row refers to one that would go.
        SELECT (child).versions,
               format('SELECT _key FROM (%s) l WHERE (%s) IN (SELECT %3$s FROM (%4$s) o EXCEPT SELECT %3$s FROM (%5$s) f)',
                      (child).later, refers, referred, (parent).own, (parent).former)
        FROM reference WHERE (parent).is_touched
        UNION ALL
        -- A row that would come back refers to one that has since gone.
        SELECT (parent).versions,
               format('SELECT _key FROM (%1$s) v WHERE (%2$s) IN (
                           SELECT %3$s FROM (%4$s) f EXCEPT SELECT %2$s FROM (%5$s) p)
                         AND NOT EXISTS (SELECT FROM %6$s r WHERE (%7$s) = (%8$s))',
                      (parent).versions, referred, refers, (child).former, (parent).former, (parent).relation,
                      'r.' || replace(referred, ', ', ', r.'), 'v.' || replace(referred, ', ', ', v.'))
        FROM reference WHERE (child).is_touched
    LOOP
        RETURN QUERY EXECUTE format('SELECT DISTINCT unnest(ARRAY[change_id, replaced_in]) FROM (%s) v WHERE _key IN (%s)',
                                    contest.versions, contest.keys);
    END LOOP;
END $$;
CREATE FUNCTION core.changes_behind(broken core.violation) RETURNS SETOF integer
LANGUAGE sql STABLE AS $$
    SELECT change_id FROM core.event WHERE id = ANY (broken.event_ids)
    UNION SELECT unnest(ARRAY[change_id, replaced_in]) FROM history.event WHERE id = ANY (broken.event_ids)
    UNION SELECT change_id FROM core.experience WHERE event_id = ANY (broken.event_ids)
    UNION SELECT unnest(ARRAY[change_id, replaced_in]) FROM history.experience WHERE event_id = ANY (broken.event_ids)
    UNION SELECT change_id FROM core.party JOIN core.experience USING (item_id)
          WHERE episode_id = ANY (broken.item_ids) AND event_id = start_event_id
    UNION SELECT change_id FROM core.value
          WHERE broken.fault IN ('value', 'link') AND (item_id = ANY (broken.item_ids) OR event_id = ANY (broken.event_ids))
            AND (broken.fault = 'value' OR attribute IN (SELECT attribute FROM meta.incompatibility))
$$;
CREATE FUNCTION core.refuse_undo(change integer, suspects integer[], reason text) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    names text;
    ids text;
BEGIN
    SELECT string_agg(format('%s (%s)', id, description), ', ' ORDER BY id), string_agg(id::text, ' ' ORDER BY id DESC)
    INTO names, ids
    FROM (SELECT c.id, c.description,
                 rank() OVER (ORDER BY EXISTS (SELECT FROM core.undone u
                                               WHERE u.undone_id > change AND c.id IN (u.undone_id, u.change_id))) AS turn
          FROM core.change c WHERE c.id = ANY (suspects) AND c.id > change AND c.id < core.current_change()) later
    WHERE turn = 1;
    PERFORM core.refuse('undo_prevented',
                        format('change %s cannot be undone%s%s', change,
                               ' because of ' || CASE WHEN ids LIKE '% %' THEN 'changes ' ELSE 'change ' END || names,
                               ': ' || reason),
                        'To undo them together: spehr undo ' || ids || ' ' || change);
END $$;
CREATE FUNCTION core.reverse_rows(prints core.footprint[], OUT removed bigint, OUT restored bigint)
LANGUAGE plpgsql SET enable_nestloop = off SET jit = off AS $$
DECLARE
    p core.footprint;
    touched constant core.footprint[] := ARRAY(SELECT f FROM unnest(prints) f WHERE f.is_touched ORDER BY f.depth);
    differing text;
BEGIN
    SELECT 0, 0 INTO removed, restored;
    FOREACH p IN ARRAY touched LOOP
        EXECUTE format('SELECT $1 + (SELECT count(*) FROM (%s) o), $2 + (SELECT count(*) FROM (%s) f)', p.own, p.former)
        INTO removed, restored USING removed, restored;
        IF NOT p.is_referenced THEN
            EXECUTE format('DELETE FROM %s WHERE ctid = ANY (ARRAY(SELECT _place FROM (%s) o))', p.relation, p.own);
        END IF;
    END LOOP;
    FOR p IN SELECT * FROM unnest(touched) f WHERE f.is_referenced LOOP
        EXECUTE format('INSERT INTO %1$s (%2$s) SELECT %2$s FROM (%3$s) f
                        WHERE NOT EXISTS (SELECT FROM (%4$s) o WHERE o._key = f._key)', p.relation, p.columns, p.former, p.own);
        -- An update that keeps a row's line loses it to core.drop_source; the second pass puts it back.
        FOR pass IN 1 .. 2 LOOP
            EXECUTE format('SELECT string_agg(DISTINCT quote_ident(c.key), '', '')
                            FROM %s r JOIN (%s) f USING (%s), jsonb_each(to_jsonb(r) - ''change_id'') c
                            WHERE c.value <> to_jsonb(f) -> c.key', p.relation, p.former, p.key) INTO differing;
            EXIT WHEN differing IS NULL;
            EXECUTE format('UPDATE %s r SET (%s) = ROW(%s) FROM (%s) f WHERE (%s) = (%s)', p.relation, differing,
                           'f.' || replace(differing, ', ', ', f.'), p.former,
                           'r.' || replace(p.key, ', ', ', r.'), 'f.' || replace(p.key, ', ', ', f.'));
        END LOOP;
    END LOOP;
    FOR p IN SELECT * FROM unnest(touched) f WHERE f.is_referenced ORDER BY f.depth DESC LOOP
        EXECUTE format('DELETE FROM %s WHERE ctid = ANY (ARRAY(
                            SELECT _place FROM (%s) o WHERE NOT EXISTS (SELECT FROM (%s) f WHERE f._key = o._key)))',
                       p.relation, p.own, p.former);
    END LOOP;
    FOR p IN SELECT * FROM unnest(touched) f WHERE NOT f.is_referenced LOOP
        EXECUTE format('INSERT INTO %1$s (%2$s) SELECT %2$s FROM (%3$s) f', p.relation, p.columns, p.former);
    END LOOP;
END $$;
CREATE FUNCTION core.reverse(change integer, with_definitions boolean, OUT removed bigint, OUT restored bigint)
LANGUAGE plpgsql AS $$
DECLARE
    prints constant core.footprint[] := ARRAY(SELECT f FROM core.footprints(change, with_definitions) f);
    contesting constant integer[] := ARRAY(SELECT * FROM core.contesting_changes(prints));
    broken core.violation[];
BEGIN
    IF contesting <> '{}' THEN
        PERFORM core.refuse_undo(change, contesting, NULL);
    END IF;
    SELECT * INTO removed, restored FROM core.reverse_rows(prints);
    broken := ARRAY(SELECT v FROM core.review() v LIMIT 100);
    IF broken <> '{}' THEN
        PERFORM core.refuse_undo(change, ARRAY(SELECT core.changes_behind(v) FROM unnest(broken) v),
                                 (broken[1]).rule || ': ' || (broken[1]).message);
    END IF;
END $$;
CREATE FUNCTION public.undo(change integer, OUT rows_removed bigint, OUT rows_restored bigint, OUT definitions_kept boolean)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    present constant integer := core.current_change();
    undone_in constant integer := (SELECT change_id FROM core.undone WHERE undone_id = change);
BEGIN
    IF (change BETWEEN 1 AND present - 1) IS NOT TRUE THEN
        PERFORM core.refuse('no_such_change', format('there is no change %s to undo', change), 'The view changes lists them.');
    ELSIF EXISTS (SELECT FROM core.change c WHERE c.id = undo.change AND c.description ~ '^(fuse|grant|vault)\M') THEN
        PERFORM core.refuse('irreversible', format('change %s is a fuse, a grant or a move of the vault, which undo cannot reverse', change));
    ELSIF undone_in IS NOT NULL THEN
        PERFORM core.refuse('already_undone', format('change %s was undone by change %s', change, undone_in));
    END IF;
    SET CONSTRAINTS core.rules DEFERRED;
    PERFORM core.settle();
    definitions_kept := false;
    BEGIN
        SELECT * INTO rows_removed, rows_restored FROM core.reverse(change, true);
    EXCEPTION WHEN check_violation THEN
        -- A load defines attributes only in passing. If later data use them, they stay and the facts go.
        IF NOT EXISTS (SELECT FROM public.changes WHERE id = change AND files <> '{}') THEN
            RAISE;
        END IF;
        SELECT *, true INTO rows_removed, rows_restored, definitions_kept FROM core.reverse(change, false);
    END;
    INSERT INTO core.undone (undone_id) VALUES (change);
END $$;
COMMENT ON FUNCTION public.undo IS 'Reverses a change within the present one, or names the later changes that prevent it.';
CREATE TYPE core.fact_version AS (
    about text, fact text, key text, value text, change_id integer, replaced_in integer, file_id integer, line integer
);
CREATE VIEW core.experience_version AS
          SELECT event_id, item_id, type, rank, change_id, NULL::integer AS replaced_in, file_id, line FROM core.experience
UNION ALL SELECT event_id, item_id, type, rank, change_id, replaced_in, file_id, line FROM history.experience;
COMMENT ON VIEW core.experience_version IS 'Experiences, present and past.';
CREATE FUNCTION core.past_label(item integer) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN EXISTS (SELECT FROM core.item i WHERE id = item) THEN core.label(item)
                ELSE (SELECT min(type) FROM history.item i WHERE id = item) || ' ' || item END
$$;
CREATE FUNCTION core.item_heading(item integer) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT coalesce((SELECT type FROM core.item i WHERE id = item), (SELECT min(type) FROM history.item i WHERE id = item))
           || ' ' || item
$$;
CREATE FUNCTION core.event_heading(event integer) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT coalesce((SELECT type FROM core.event e WHERE id = event),
                    (SELECT type FROM history.event e WHERE id = event ORDER BY replaced_in DESC LIMIT 1)) || ' ' || event
$$;
CREATE FUNCTION core.item_fact_versions(items integer[]) RETURNS SETOF core.fact_version
LANGUAGE sql STABLE AS $$
    SELECT type || ' ' || id, 'record', '', type, change_id, replaced_in, file_id, line
    FROM (SELECT NULL::integer AS replaced_in, * FROM core.item UNION ALL TABLE history.item) i
    WHERE id = ANY (items)
    UNION ALL
    SELECT core.item_heading(item_id), 'merged record', former_id::text, core.item_heading(former_id),
           change_id, replaced_in, NULL, NULL
    FROM (SELECT NULL::integer AS replaced_in, * FROM core.merged UNION ALL TABLE history.merged) m
    WHERE item_id = ANY (items)
    UNION ALL
    SELECT core.item_heading(former_id), 'merged into', '', core.past_label(item_id), change_id, replaced_in, NULL, NULL
    FROM (SELECT NULL::integer AS replaced_in, * FROM core.merged UNION ALL TABLE history.merged) m
    WHERE former_id = ANY (items) AND item_id <> ALL (items)
    UNION ALL
    SELECT core.item_heading(item_id), fact, CASE fact WHEN 'source id' THEN '' ELSE source || ':' || source_id END,
           source_id || coalesce(' in ' || nullif(source, 'default'), ''), s.change_id, replaced_in, i.file_id, i.line
    FROM (SELECT 'source id' AS fact, NULL::integer AS replaced_in, * FROM vault.source_id
          UNION ALL SELECT 'source id', * FROM vault.source_id_history
          UNION ALL SELECT 'other source id', NULL, * FROM vault.source_alias
          UNION ALL SELECT 'other source id', * FROM vault.source_alias_history) s
    -- A source id that came with its item came from the item's line.
    LEFT JOIN (SELECT id, change_id, file_id, line FROM core.item
               UNION ALL SELECT id, change_id, file_id, line FROM history.item) i
        ON i.id = s.item_id AND i.change_id = s.change_id AND i.id = ANY (items)
    WHERE item_id = ANY (items) AND core.may_identify()
$$;
CREATE FUNCTION core.event_fact_versions(events integer[]) RETURNS SETOF core.fact_version
LANGUAGE sql STABLE AS $$
    SELECT core.event_heading(id), 'date', '',
           coalesce(date_text, core.interval_text(earliest, latest))
           || CASE WHEN type || ' ' || id <> core.event_heading(id) THEN ' (as ' || type || ')' ELSE '' END,
           change_id, replaced_in, file_id, line
    FROM (SELECT NULL::integer AS replaced_in, * FROM core.event UNION ALL TABLE history.event) e
    WHERE id = ANY (events)
    UNION ALL
    SELECT core.event_heading(event_id), 'rival date', core.interval_text(earliest, latest),
           coalesce(date_text, core.interval_text(earliest, latest)), change_id, replaced_in, file_id, line
    FROM (SELECT NULL::integer AS replaced_in, * FROM core.rival_date UNION ALL TABLE history.rival_date) r
    WHERE event_id = ANY (events)
    UNION ALL
    SELECT core.event_heading(event_id), 'process', process_id::text, process_id::text, change_id, replaced_in, file_id, line
    FROM (SELECT NULL::integer AS replaced_in, * FROM core.process_step UNION ALL TABLE history.process_step) s
    WHERE event_id = ANY (events)
    UNION ALL
    SELECT core.event_heading(x.event_id), replace(coalesce(t.role, x.type), '_', ' '), x.type || x.item_id,
           core.past_label(x.item_id) || coalesce(', rank ' || x.rank, ''), x.change_id, x.replaced_in, x.file_id, x.line
    FROM core.experience_version x LEFT JOIN meta.experience_type t ON t.name = x.type
    WHERE x.event_id = ANY (events)
$$;
CREATE VIEW core.value_store AS
SELECT v.relation, v.past, c.relname LIKE '%rival%' AS holds_rivals, c.relnamespace = 'vault'::regnamespace AS identifies
FROM core.versioned_table v JOIN pg_catalog.pg_class c ON c.oid = v.relation
WHERE v.columns LIKE 'item_id, event_id, valid_from, authority, attribute, value,%';
CALL meta.describe('core.value_store', 'The tables of attribute values and their rivals.',
    'relation', 'The table.',
    'past', 'Its history table.',
    'holds_rivals', 'Its values are not the preferred ones.',
    'identifies', 'It is in the vault.');
CREATE FUNCTION core.value_fact_versions(items integer[], events integer[]) RETURNS SETOF core.fact_version
LANGUAGE plpgsql STABLE AS $$
DECLARE
    store record;
BEGIN
    FOR store IN SELECT * FROM core.value_store WHERE NOT identifies OR core.may_identify() LOOP
        RETURN QUERY EXECUTE format($sql$
            SELECT coalesce(core.item_heading(item_id), core.event_heading(event_id)),
                   CASE WHEN $3 THEN 'rival ' ELSE '' END || attribute COLLATE "default"
                   || coalesce(' from ' || core.day_text(valid_from, 'YYYY-MM-DD'), ''),
                   CASE WHEN $3 THEN value::text ELSE '' END, to_json(value) #>> '{}', change_id, replaced_in, file_id, line
            FROM (SELECT NULL::integer AS replaced_in, * FROM %s UNION ALL TABLE %s) v
            WHERE item_id = ANY ($1) OR event_id = ANY ($2)
        $sql$, store.relation, store.past) USING items, events, store.holds_rivals;
    END LOOP;
END $$;
CREATE FUNCTION core.person_fact_versions(person integer) RETURNS SETOF core.fact_version
LANGUAGE plpgsql STABLE AS $$
DECLARE
    births constant text[] := ARRAY(SELECT name FROM meta.experience_type WHERE party_to = 'person');
    items integer[] := person || ARRAY(SELECT former_id FROM core.merged WHERE item_id = person);
    events integer[];
BEGIN
    items := items || ARRAY(
        SELECT episode.item_id
        FROM core.experience_version party
        JOIN meta.experience_type t ON t.name = party.type AND t.party_to <> 'person'
        JOIN meta.experience_type opening ON opening.item_type = t.party_to AND opening.effect = 'opens'
        JOIN core.experience_version episode ON episode.event_id = party.event_id AND episode.type = opening.name
        WHERE party.item_id = ANY (items));
    events := ARRAY(SELECT event_id FROM core.experience_version WHERE item_id = ANY (items) AND type <> ALL (births));
    RETURN QUERY
    SELECT * FROM core.item_fact_versions(items)
    UNION ALL SELECT * FROM core.event_fact_versions(events)
    UNION ALL SELECT * FROM core.value_fact_versions(items, events)
    UNION ALL
    SELECT core.item_heading(x.item_id), 'child', x.type || x.event_id,
           core.past_label((SELECT item_id FROM core.experience_version
                            WHERE event_id = x.event_id AND type = 'begins_life' ORDER BY change_id DESC LIMIT 1))
           || coalesce(', rank ' || x.rank, ''), x.change_id, x.replaced_in, x.file_id, x.line
    FROM core.experience_version x
    WHERE x.item_id = ANY (items) AND x.type = ANY (births);
END $$;
CREATE FUNCTION public.history(person_id integer)
RETURNS TABLE (change_id integer, action text, about text, fact text, value text, previous text, file text, line integer,
               made_at timestamptz, made_by text, description text)
LANGUAGE sql STABLE SECURITY DEFINER
SET search_path = pg_catalog, pg_temp SET plan_cache_mode = force_custom_plan SET jit = off AS $$
    WITH version AS (
        SELECT * FROM core.person_fact_versions(person_id)
    ), step AS (
        SELECT coalesce(new.change_id, old.replaced_in) AS change_id,
               CASE WHEN old.key IS NULL THEN 'added' WHEN new.key IS NULL THEN 'removed' ELSE 'changed' END AS action,
               coalesce(new.about, old.about) AS about, coalesce(new.fact, old.fact) AS fact,
               new.value, old.value AS previous, new.file_id, new.line
        FROM version new
        FULL JOIN (SELECT * FROM version WHERE replaced_in IS NOT NULL) old
            ON (old.about, old.fact, old.key, old.replaced_in) = (new.about, new.fact, new.key, new.change_id)
    )
    SELECT c.id, s.action, s.about, s.fact, s.value, s.previous,
           coalesce((SELECT path FROM core.source_file WHERE id = s.file_id),
                    (SELECT min(path) FROM history.source_file WHERE id = s.file_id)),
           s.line, date_trunc('second', c.made_at), c.made_by, c.description
    FROM step s JOIN core.change c ON c.id = s.change_id
    ORDER BY c.id, s.about <> 'person ' || person_id,
             array_position('{person, birth, death}', split_part(s.about, ' ', 1)), s.about COLLATE "C",
             array_position('{record, source id, name, date}', s.fact), s.fact COLLATE "C", s.line,
             s.value COLLATE "C", s.previous COLLATE "C"
$$;
COMMENT ON FUNCTION public.history IS 'Every version of every fact about a person, with who wrote it, when and from which line.';
CREATE FUNCTION core.move_references(target regclass, kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    r record;
    any_rows boolean;
BEGIN
    FOR r IN SELECT f.conrelid::regclass AS relation, quote_ident(a.attname) AS name
             FROM pg_catalog.pg_constraint f JOIN pg_catalog.pg_attribute a ON (a.attrelid, a.attnum) = (f.conrelid, f.conkey[1])
             WHERE f.contype = 'f' AND f.confrelid = target
             UNION ALL
             -- The tables of a remote vault have no foreign keys.
             SELECT c.oid, quote_ident(a.attname)
             FROM pg_catalog.pg_class c JOIN pg_catalog.pg_attribute a ON a.attrelid = c.oid
             WHERE c.relnamespace = 'vault'::regnamespace AND c.relkind = 'f' AND c.relname NOT LIKE '%\_history'
               AND a.attname = CASE target WHEN 'core.item'::regclass THEN 'item_id' ELSE 'event_id' END
             ORDER BY 1 LOOP
        EXECUTE format('SELECT EXISTS (SELECT FROM %s WHERE %s = $1)', r.relation, r.name) INTO any_rows USING gone;
        CONTINUE WHEN NOT any_rows;
        IF EXISTS (SELECT FROM pg_catalog.pg_constraint WHERE confrelid = r.relation) THEN
            EXECUTE format('UPDATE %s SET %2$s = $1 WHERE %2$s = $2', r.relation, r.name) USING kept, gone;
        ELSE
            EXECUTE (SELECT format('WITH moved AS (DELETE FROM %1$s WHERE %2$s = $2 RETURNING *)
                                    INSERT INTO %1$s (%3$s) SELECT %4$s FROM moved ON CONFLICT DO NOTHING', r.relation, r.name,
                                   string_agg(name, ', '), string_agg(CASE name WHEN r.name THEN '$1' ELSE name END, ', '))
                     FROM pg_catalog.pg_attribute, quote_ident(attname) AS name
                     WHERE attrelid = r.relation AND attnum > 0 AND NOT attisdropped AND attname <> 'change_id')
            USING kept, gone;
        END IF;
    END LOOP;
END $$;
CREATE FUNCTION core.settle_values(owner text, kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    loser record;
    rivals text;
BEGIN
    IF owner = 'event_id' AND NOT EXISTS (SELECT FROM core.value WHERE event_id = gone) THEN
        RETURN;
    END IF;
    FOR loser IN
        SELECT * FROM (
            SELECT v.*, a.identifying, row_number() OVER preference AS turn,
                   coalesce(n.number = first_value(n.number) OVER preference, v.value = first_value(v.value) OVER preference)
                       AS agrees
            FROM (SELECT item_id AS owner_id, * FROM core.value WHERE owner = 'item_id' AND item_id IN (kept, gone)
                  UNION ALL
                  SELECT event_id, * FROM core.value WHERE owner = 'event_id' AND event_id IN (kept, gone)) v
            JOIN meta.attribute_type a ON a.name = v.attribute,
            LATERAL (SELECT CASE WHEN a.data_type IN ('integer', 'number') THEN v.value::numeric END) AS n (number)
            WINDOW preference AS (
                PARTITION BY v.attribute, v.valid_from
                ORDER BY v.value IS NULL, v.authority DESC, CASE v.authority WHEN 'corrected' THEN v.change_id END DESC,
                         n.number, v.value COLLATE "C", v.owner_id <> kept)) ranked
        WHERE turn > 1
    LOOP
        EXECUTE format('DELETE FROM %s WHERE %I = $1 AND attribute = $2 AND valid_from = $3', loser.stored_in, owner)
        USING loser.owner_id, loser.attribute, loser.valid_from;
        CONTINUE WHEN loser.agrees IS NOT FALSE;
        EXECUTE format('INSERT INTO %s (%I, attribute, valid_from, value, authority, file_id, line)
                        VALUES ($1, $2, $3, $4, $5, $6, $7)',
                       CASE WHEN loser.identifying THEN 'vault.identifying_rival' ELSE 'core.rival_value' END, owner)
        USING loser.owner_id, loser.attribute, loser.valid_from, loser.value, loser.authority, loser.file_id, loser.line;
    END LOOP;
    IF NOT EXISTS (SELECT FROM core.rival WHERE item_id = gone) AND owner = 'item_id' THEN
        RETURN;
    END IF;
    FOREACH rivals IN ARRAY '{core.rival_value, vault.identifying_rival}'::text[] LOOP
        EXECUTE format('DELETE FROM %1$s g USING %1$s k WHERE g.%2$I = $2 AND k.%2$I = $1
                          AND (g.attribute, g.valid_from, g.value) = (k.attribute, k.valid_from, k.value)', rivals, owner)
        USING kept, gone;
    END LOOP;
END $$;
CREATE FUNCTION core.merge_events(one integer, other integer, vague_type text DEFAULT NULL) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    kept core.event;
    gone core.event;
BEGIN
    SELECT * INTO kept FROM core.event WHERE id IN (one, other)
    ORDER BY isfinite(earliest) OR isfinite(latest) DESC, authority DESC,
             CASE authority WHEN 'corrected' THEN change_id END DESC,
             core.vagueness(earliest, latest), earliest, id <> one
    LIMIT 1;
    SELECT * INTO gone FROM core.event WHERE id IN (one, other) AND id <> kept.id;
    IF (isfinite(gone.earliest) OR isfinite(gone.latest)) AND (gone.earliest, gone.latest) <> (kept.earliest, kept.latest) THEN
        INSERT INTO core.rival_date (event_id, earliest, latest, date_text, file_id, line)
        VALUES (kept.id, gone.earliest, gone.latest, gone.date_text, gone.file_id, gone.line) ON CONFLICT DO NOTHING;
    END IF;
    IF kept.type = vague_type AND gone.type <> vague_type THEN
        UPDATE core.event SET type = gone.type, file_id = gone.file_id, line = gone.line WHERE id = kept.id;
    END IF;
    DELETE FROM core.experience k USING core.experience g
    WHERE k.event_id = kept.id AND g.event_id = gone.id AND (k.type, k.item_id) = (g.type, g.item_id)
      AND k.rank IS NULL AND g.rank IS NOT NULL;
    PERFORM core.settle_values('event_id', kept.id, gone.id);
    PERFORM core.move_references('core.event', kept.id, gone.id);
    DELETE FROM core.event WHERE id = gone.id;
END $$;
CREATE FUNCTION core.merge_anchors(kept integer, gone integer, side meta.effect) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    kind constant meta.item_type := (SELECT t FROM core.item i JOIN meta.item_type t ON t.name = i.type WHERE i.id = kept);
    owned constant text[] := ARRAY(
        SELECT r.event_type FROM meta.event_role r JOIN meta.experience_type t ON t.name = r.experience_type
        WHERE t.item_type = kind.name AND t.effect = side AND r.minimum > 0);
    k constant core.event := (SELECT e FROM core.event e WHERE id = core.anchor(kept, side));
    g constant core.event := (SELECT e FROM core.event e WHERE id = core.anchor(gone, side));
    keeps_own boolean;
BEGIN
    IF (k.id <> g.id) IS NOT TRUE THEN
        RETURN;
    ELSIF k.type = ANY (owned) AND g.type = ANY (owned)
          AND (kind.name NOT IN ('residency', 'membership') OR (k.earliest <= g.latest AND g.earliest <= k.latest)) THEN
        PERFORM core.merge_events(k.id, g.id, CASE side WHEN 'opens' THEN kind.default_start ELSE kind.default_end END);
        RETURN;
    END IF;
    -- A borrowed event is a birth or a death, and nothing lies beyond those.
    keeps_own := CASE WHEN k.type <> ALL (owned) THEN true WHEN g.type <> ALL (owned) THEN false
                      ELSE (k.earliest < g.earliest) = (side = 'opens') END;
    INSERT INTO core.experience (event_id, item_id, type, rank, file_id, line)
    SELECT CASE WHEN keeps_own THEN k.id ELSE g.id END, x.item_id, x.type, x.rank, x.file_id, x.line
    FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
    WHERE side = 'opens' AND x.event_id = CASE WHEN keeps_own THEN g.id ELSE k.id END AND t.party_to = kind.name
    ON CONFLICT DO NOTHING;
    PERFORM core.drop_anchor(CASE WHEN keeps_own THEN gone ELSE kept END, side);
END $$;
CREATE FUNCTION core.merge_repeated_events(kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
DECLARE
    pair record;
BEGIN
    FOR pair IN
        WITH part AS (
            SELECT x.item_id, x.event_id, ROW(x.type, x.rank, e.type, e.earliest, e.latest)::text AS what,
                   ARRAY(SELECT o.item_id FROM core.experience o JOIN meta.experience_type u ON u.name = o.type
                         WHERE o.event_id = x.event_id AND o.type <> x.type AND u.effect = 'none') AS others
            FROM core.experience x
            JOIN meta.experience_type t ON t.name = x.type AND t.effect = 'none' AND t.party_to IS NULL
            JOIN core.event e ON e.id = x.event_id
            WHERE x.item_id IN (kept, gone) AND e.type NOT IN ('birth', 'death')
        )
        SELECT k.event_id AS one, g.event_id AS other
        FROM part k JOIN part g USING (what)
        WHERE k.item_id = kept AND g.item_id = gone AND (k.others @> g.others OR k.others <@ g.others)
        ORDER BY 1, 2
    LOOP
        IF (SELECT count(*) FROM core.event WHERE id IN (pair.one, pair.other)) = 2 THEN
            PERFORM core.merge_events(pair.one, pair.other);
        END IF;
    END LOOP;
END $$;
CREATE FUNCTION core.merge_items(kept integer, gone integer) RETURNS void
LANGUAGE plpgsql AS $$
BEGIN
    PERFORM core.merge_anchors(kept, gone, 'opens');
    PERFORM core.merge_anchors(kept, gone, 'closes');
    PERFORM core.merge_repeated_events(kept, gone);
    PERFORM core.settle_values('item_id', kept, gone);
    DELETE FROM core.experience k USING core.experience g
    WHERE k.item_id = kept AND g.item_id = gone AND (k.event_id, k.type) = (g.event_id, g.type)
      AND k.rank IS NULL AND g.rank IS NOT NULL;
    DELETE FROM vault.source_alias a USING vault.source_id s
    WHERE s.item_id = gone AND (a.source_id, a.item_type, a.source) = (s.source_id, s.item_type, s.source);
    INSERT INTO vault.source_alias (item_id, item_type, source, source_id)
    SELECT kept, item_type, source, source_id FROM vault.source_id
    WHERE item_id = gone AND EXISTS (SELECT FROM vault.source_id WHERE item_id = kept);
    PERFORM core.move_references('core.item', kept, gone);
    INSERT INTO core.merged (former_id, item_id) VALUES (gone, kept);
    DELETE FROM core.item WHERE id = gone;
END $$;
CREATE FUNCTION public.current_id(id integer) RETURNS integer
LANGUAGE sql STABLE PARALLEL SAFE SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
    SELECT coalesce((SELECT item_id FROM core.merged WHERE former_id = id), id)
$$;
COMMENT ON FUNCTION public.current_id IS 'The id that an item has after any merges.';
CREATE VIEW public.source_ids AS
SELECT item_id, item_type, source, source_id FROM core.visible_any_id;
CALL meta.describe('public.source_ids', 'Every id by which a source knows an item, those of merged records included.',
    'item_id', 'The item.',
    'item_type', 'Its type.',
    'source', 'The scope within which the id is unique.',
    'source_id', 'The id, as text.');
CREATE TYPE core.recorded_episode AS (id integer, record text);
CREATE FUNCTION core.parties(episode integer) RETURNS integer[]
LANGUAGE sql STABLE AS $$
    SELECT ARRAY(SELECT x.item_id
                 FROM core.experience x JOIN meta.experience_type t ON t.name = x.type
                 WHERE x.event_id = (SELECT core.anchor(episode, 'opens'))
                   AND t.party_to = (SELECT type FROM core.item WHERE id = episode)
                 ORDER BY 1)
$$;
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
CREATE FUNCTION public.ancestors(person_id integer, generations integer DEFAULT NULL)
RETURNS TABLE (ancestor_id integer, generation integer, furthest_generation integer)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE up (id, generation) AS (
        SELECT person_id, 0
        UNION
        SELECT p.parent_id, up.generation + 1
        FROM up, LATERAL (SELECT parent_id FROM public.parents WHERE child_id = up.id OFFSET 0) p
        WHERE generations IS NULL OR up.generation < generations
    )
    SELECT id, min(generation), max(generation) FROM up WHERE generation > 0 GROUP BY id ORDER BY 2, 1
$$;
COMMENT ON FUNCTION public.ancestors IS 'Each ancestor once, with the shortest and longest line to them; parents are 1.';
CREATE FUNCTION public.descendants(person_id integer, generations integer DEFAULT NULL)
RETURNS TABLE (descendant_id integer, generation integer, furthest_generation integer)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE down (id, generation) AS (
        SELECT person_id, 0
        UNION
        SELECT p.child_id, down.generation + 1
        FROM down, LATERAL (SELECT child_id FROM public.parents WHERE parent_id = down.id OFFSET 0) p
        WHERE generations IS NULL OR down.generation < generations
    )
    SELECT id, min(generation), max(generation) FROM down WHERE generation > 0 GROUP BY id ORDER BY 2, 1
$$;
COMMENT ON FUNCTION public.descendants IS 'Each descendant once, with the shortest and longest line to them; children are 1.';
CREATE FUNCTION public.generations() RETURNS TABLE (person_id integer, generation integer)
LANGUAGE sql STABLE AS $$
    WITH RECURSIVE down (id, generation) AS (
        SELECT id, 0 FROM public.people WHERE NOT EXISTS (SELECT FROM public.parents WHERE child_id = id)
        UNION
        SELECT p.child_id, down.generation + 1
        FROM down, LATERAL (SELECT child_id FROM public.parents WHERE parent_id = down.id OFFSET 0) p
    )
    SELECT id, max(generation) FROM down GROUP BY id ORDER BY id
$$;
COMMENT ON FUNCTION public.generations IS 'The length of each person''s longest line of known ancestors; founders are 0.';
CREATE VIEW public.spouses AS
SELECT own.person_id, other.person_id AS spouse_id, own.union_id, own.rank
FROM public.links own
JOIN public.links other ON other.union_id = own.union_id AND other.type = 'spouse' AND other.person_id <> own.person_id
WHERE own.type = 'spouse';
CALL meta.describe('public.spouses', 'Each person''s known spouses, once for each union.',
    'person_id', 'The person.',
    'spouse_id', 'The spouse.',
    'union_id', 'Their union.',
    'rank', 'Which of the person''s unions it is, if the source says.');
CREATE FUNCTION public.families(person_id integer)
RETURNS TABLE (spouse_order integer, spouse_id integer, child_order integer, child_id integer)
LANGUAGE sql STABLE ROWS 5 AS $$
    WITH child AS MATERIALIZED (
        SELECT own.child_id AS id,
               (SELECT parent_id FROM public.parents WHERE child_id = own.child_id AND parent_id <> own.parent_id) AS spouse_id,
               (SELECT birth_date FROM public.people WHERE id = own.child_id) AS born,
               (SELECT rank FROM public.links l WHERE l.person_id = own.child_id AND type = 'child') AS rank
        FROM public.parents own WHERE own.parent_id = families.person_id
    ), partner AS (
        SELECT spouse_id, min(rank) AS rank, min(since) AS since
        FROM (SELECT s.spouse_id, s.rank, (SELECT start_date FROM public.unions WHERE id = s.union_id) AS since
              FROM public.spouses s WHERE s.person_id = families.person_id
              UNION ALL SELECT spouse_id, NULL, born FROM child) tie
        GROUP BY spouse_id
    ), spouse AS (
        SELECT spouse_id, row_number() OVER (ORDER BY spouse_id IS NULL, CASE WHEN by_rank THEN rank END, since, spouse_id) AS turn
        FROM partner, (SELECT count(DISTINCT rank) = count(spouse_id) OR count(since) < count(*) FROM partner) AS r (by_rank)
    ), birth AS (
        SELECT c.id, c.spouse_id,
               row_number() OVER (PARTITION BY c.spouse_id ORDER BY CASE WHEN by_rank THEN c.rank END, c.born, c.id) AS turn
        FROM child c,
        LATERAL (SELECT count(DISTINCT rank) = count(*) OR count(born) < count(*)
                 FROM child WHERE spouse_id IS NOT DISTINCT FROM c.spouse_id) AS r (by_rank)
    )
    SELECT s.turn::integer, s.spouse_id, b.turn::integer, b.id
    FROM spouse s LEFT JOIN birth b ON b.spouse_id IS NOT DISTINCT FROM s.spouse_id
    ORDER BY 1, 3
$$;
COMMENT ON FUNCTION public.families IS
    'A person''s spouses and other co-parents in order, each with their children in order. Either may be null.';
CREATE FUNCTION public.lines_of_descent(person_id integer, generations integer DEFAULT NULL)
RETURNS TABLE (line integer, person_ids integer[], spouse_ids integer[])
LANGUAGE plpgsql STABLE SET jit = off AS $$
DECLARE
    most constant integer := 100000;
BEGIN
    FOR line, person_ids, spouse_ids IN
        WITH RECURSIVE walk (people, spouses, turns, last_id) AS (
            SELECT ARRAY[person_id], '{}'::integer[], '{}'::integer[], person_id
            UNION ALL
            SELECT array_remove(w.people || f.child_id, NULL), w.spouses || f.spouse_id,
                   w.turns || ARRAY[f.spouse_order, f.child_order], f.child_id
            FROM walk w JOIN family f ON f.id = w.last_id
            WHERE generations IS NULL OR cardinality(w.people) <= generations
        ), family AS MATERIALIZED (
            SELECT d.id, f.*
            FROM (SELECT person_id UNION ALL SELECT descendant_id FROM public.descendants(person_id, generations)) AS d (id),
                 public.families(d.id) f
        ), walked AS MATERIALIZED (
            SELECT * FROM walk LIMIT most + 1
        )
        SELECT CASE WHEN (SELECT count(*) FROM walked) <= most THEN row_number() OVER (ORDER BY turns)::integer END,
               people, spouses
        FROM walked w
        WHERE cardinality(people) > generations OR NOT EXISTS (SELECT FROM family f WHERE f.id = w.last_id)
           OR (SELECT count(*) FROM walked) > most
        ORDER BY 1
    LOOP
        IF line IS NULL THEN
            RAISE program_limit_exceeded USING MESSAGE = format('the lines of descent branch more than %s times', most),
                HINT = 'Ask for fewer generations, or for the descendants, which lists each person once.';
        END IF;
        RETURN NEXT;
    END LOOP;
END $$;
COMMENT ON FUNCTION public.lines_of_descent IS
    'Each line from a person through spouses and children, as in Clark (2001), Table 18. spouse_ids[n] is the spouse of person_ids[n].';
CREATE VIEW public.siblings AS
SELECT own.child_id AS person_id, other.child_id AS sibling_id, count(*)::integer AS shared_parents
FROM public.parents own JOIN public.parents other ON other.parent_id = own.parent_id AND other.child_id <> own.child_id
GROUP BY 1, 2;
CALL meta.describe('public.siblings', 'People who share a known parent.',
    'person_id', 'The person.',
    'sibling_id', 'The sibling.',
    'shared_parents', '2 for full siblings; 1 for half-siblings, and where the other parent is unknown.');
CREATE VIEW public.relatives AS
SELECT child_id AS person_id, parent_id AS relative_id, 'parent' AS type FROM public.parents
UNION ALL
SELECT DISTINCT a.child_id, b.parent_id, 'grandparent'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id
UNION ALL
SELECT DISTINCT a.child_id, c.parent_id, 'great_grandparent'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id JOIN public.parents c ON c.child_id = b.parent_id
UNION ALL
SELECT parent_id, child_id, 'child' FROM public.parents
UNION ALL
SELECT DISTINCT a.parent_id, b.child_id, 'grandchild'
FROM public.parents a JOIN public.parents b ON b.parent_id = a.child_id
UNION ALL
SELECT DISTINCT a.parent_id, c.child_id, 'great_grandchild'
FROM public.parents a JOIN public.parents b ON b.parent_id = a.child_id JOIN public.parents c ON c.parent_id = b.child_id
UNION ALL
SELECT person_id, sibling_id, CASE shared_parents WHEN 2 THEN 'full_sibling' ELSE 'half_sibling' END FROM public.siblings
UNION ALL
SELECT DISTINCT a.child_id, c.child_id, 'aunt_or_uncle'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id JOIN public.parents c ON c.parent_id = b.parent_id
WHERE c.child_id <> a.child_id
  AND NOT EXISTS (SELECT FROM public.parents p WHERE p.child_id = a.child_id AND p.parent_id = c.child_id)
UNION ALL
SELECT DISTINCT a.child_id, c.child_id, 'niece_or_nephew'
FROM public.parents a JOIN public.parents b ON b.parent_id = a.parent_id JOIN public.parents c ON c.parent_id = b.child_id
WHERE c.child_id <> a.child_id
  AND NOT EXISTS (SELECT FROM public.parents p WHERE p.parent_id = a.child_id AND p.child_id = c.child_id)
UNION ALL
SELECT DISTINCT a.child_id, d.child_id, 'cousin'
FROM public.parents a JOIN public.parents b ON b.child_id = a.parent_id
JOIN public.parents c ON c.parent_id = b.parent_id AND c.child_id <> a.parent_id
JOIN public.parents d ON d.parent_id = c.child_id
WHERE NOT EXISTS (SELECT FROM public.parents p JOIN public.parents q USING (parent_id)
                  WHERE p.child_id = a.child_id AND q.child_id = d.child_id);
CALL meta.describe('public.relatives', 'Close kin by descent, living or dead, each once for each type that they are.',
    'person_id', 'The person.',
    'relative_id', 'The relative.',
    'type', 'What the relative is to the person. Aunts, nieces and first cousins include those through half-siblings.');
CREATE FUNCTION public.living_kin(day date, of_person integer DEFAULT NULL)
RETURNS TABLE (person_id integer, type text, relative_id integer, source_id text, name text, sex text, age integer,
               confirmed boolean)
LANGUAGE sql STABLE AS $$
    SELECT r.person_id, r.type, r.relative_id, a.source_id, a.name, a.sex, a.age, a.confirmed
    FROM (SELECT person_id, relative_id, type FROM public.relatives
          UNION ALL
          SELECT DISTINCT s.person_id, s.spouse_id, 'spouse'
          FROM public.spouses s JOIN public.unions u ON u.id = s.union_id
          WHERE (u.start_date > day) IS NOT TRUE AND (day < u.end_date OR u.end_type IS NULL)) r
    JOIN public.alive_on(day) a ON a.person_id = r.relative_id
    WHERE of_person IS NULL OR r.person_id = of_person
$$;
COMMENT ON FUNCTION public.living_kin IS 'The relatives and current spouses who are alive on a day, of one person or of all.';
CREATE FUNCTION public.kin_counts(day date)
RETURNS TABLE (person_id integer, source_id text, name text, sex text, age integer, spouses bigint, parents bigint,
               grandparents bigint, great_grandparents bigint, children bigint, grandchildren bigint,
               great_grandchildren bigint, full_siblings bigint, half_siblings bigint, aunts_and_uncles bigint,
               nieces_and_nephews bigint, cousins bigint, known_parents bigint)
LANGUAGE sql STABLE SET jit = off AS $$
    SELECT a.person_id, a.source_id, a.name, a.sex, a.age,
           count(*) FILTER (WHERE k.type = 'spouse'), count(*) FILTER (WHERE k.type = 'parent'),
           count(*) FILTER (WHERE k.type = 'grandparent'), count(*) FILTER (WHERE k.type = 'great_grandparent'),
           count(*) FILTER (WHERE k.type = 'child'), count(*) FILTER (WHERE k.type = 'grandchild'),
           count(*) FILTER (WHERE k.type = 'great_grandchild'), count(*) FILTER (WHERE k.type = 'full_sibling'),
           count(*) FILTER (WHERE k.type = 'half_sibling'), count(*) FILTER (WHERE k.type = 'aunt_or_uncle'),
           count(*) FILTER (WHERE k.type = 'niece_or_nephew'), count(*) FILTER (WHERE k.type = 'cousin'),
           (SELECT count(*) FROM public.parents WHERE child_id = a.person_id)
    FROM public.alive_on(day) a LEFT JOIN public.living_kin(day) k ON k.person_id = a.person_id
    GROUP BY a.person_id, a.source_id, a.name, a.sex, a.age
    ORDER BY a.person_id
$$;
COMMENT ON FUNCTION public.kin_counts IS 'For everyone alive on a day, the number of living kin of each type.';
CREATE TYPE core.kin_step AS ENUM ('parent', 'child', 'sibling', 'spouse');
CREATE FUNCTION core.kin_term(step core.kin_step, person integer, OUT letter text, OUT word text)
LANGUAGE sql STABLE AS $$
    SELECT substr(t.letters, s.turn, 1), t.words[s.turn]
    FROM (VALUES ('parent', 'FMP', '{father, mother, parent}'::text[]), ('child', 'SDC', '{son, daughter, child}'),
                 ('sibling', 'BZG', '{brother, sister, sibling}'), ('spouse', 'HWE', '{husband, wife, spouse}'))
         AS t (name, letters, words),
         (SELECT array_position('{male, female, unknown}', sex) FROM public.people WHERE id = person) AS s (turn)
    WHERE t.name = step::text
$$;
CREATE FUNCTION core.spell_chain(chain integer[], OUT letters text, OUT words text)
LANGUAGE plpgsql STABLE AS $$
DECLARE
    place integer := 1;
    step core.kin_step;
BEGIN
    WHILE place < cardinality(chain) LOOP
        step := CASE
            WHEN EXISTS (SELECT FROM public.siblings
                         WHERE person_id = chain[place] AND sibling_id = chain[place + 2] AND shared_parents = 2) THEN 'sibling'
            WHEN EXISTS (SELECT FROM public.parents WHERE child_id = chain[place] AND parent_id = chain[place + 1]) THEN 'parent'
            WHEN EXISTS (SELECT FROM public.parents WHERE parent_id = chain[place] AND child_id = chain[place + 1]) THEN 'child'
            ELSE 'spouse' END::core.kin_step;
        place := place + CASE step WHEN 'sibling' THEN 2 ELSE 1 END;
        SELECT concat(letters, t.letter), concat_ws('''s ', words, t.word) INTO letters, words
        FROM core.kin_term(step, chain[place]) t;
    END LOOP;
END $$;
CREATE FUNCTION core.ordinal(number integer) RETURNS text
LANGUAGE sql IMMUTABLE AS $$
    SELECT coalesce(('{first, second, third, fourth, fifth, sixth, seventh, eighth, ninth}'::text[])[number],
                    to_char(number, 'FM999999th'))
$$;
CREATE FUNCTION core.blood_term(person integer, up integer, down integer) RETURNS text
LANGUAGE sql STABLE AS $$
    SELECT CASE WHEN down = 0 THEN greats || CASE WHEN up > 1 THEN 'grand' ELSE '' END || (core.kin_term('parent', person)).word
                WHEN up = 0 THEN greats || CASE WHEN down > 1 THEN 'grand' ELSE '' END || (core.kin_term('child', person)).word
                WHEN up = 1 AND down = 1 THEN (core.kin_term('sibling', person)).word
                WHEN down = 1 THEN greats || CASE sex WHEN 'male' THEN 'uncle' WHEN 'female' THEN 'aunt' ELSE 'aunt or uncle' END
                WHEN up = 1 THEN greats || CASE sex WHEN 'male' THEN 'nephew' WHEN 'female' THEN 'niece' ELSE 'niece or nephew' END
                ELSE core.ordinal(least(up, down) - 1) || ' cousin'
                     || CASE abs(up - down) WHEN 0 THEN '' WHEN 1 THEN ' once removed' WHEN 2 THEN ' twice removed'
                                            ELSE ' ' || abs(up - down) || ' times removed' END END
    FROM (SELECT sex FROM public.people WHERE id = person) p,
         (SELECT CASE WHEN greatest(up, down) > 4 THEN core.ordinal(greatest(up, down) - 2) || ' great-'
                      ELSE repeat('great-', greatest(up, down) - 2) END) AS g (greats)
$$;
CREATE TYPE core.reached AS (id integer, chain integer[]);
CREATE FUNCTION core.shortest_chains(person integer, goal integer DEFAULT NULL) RETURNS SETOF core.reached
LANGUAGE plpgsql STABLE SET plan_cache_mode = force_custom_plan SET jit = off AS $$
DECLARE
    frontier core.reached[] := ARRAY[ROW(person, ARRAY[person])::core.reached];
    seen integer[] := '{}'::integer[];
    ids integer[];
BEGIN
    WHILE frontier <> '{}' AND (goal = ANY (seen)) IS NOT TRUE LOOP
        RETURN QUERY SELECT * FROM unnest(frontier);
        ids := ARRAY(SELECT id FROM unnest(frontier));
        seen := seen || ids;
        frontier := ARRAY(
            SELECT DISTINCT ON (tie.to_id) ROW(tie.to_id, f.chain || tie.to_id)::core.reached
            FROM unnest(frontier) f
            JOIN (SELECT child_id, parent_id FROM public.parents WHERE child_id = ANY (ids)
                  UNION ALL SELECT parent_id, child_id FROM public.parents WHERE goal IS NOT NULL AND parent_id = ANY (ids)
                  UNION ALL SELECT person_id, spouse_id FROM public.spouses WHERE goal IS NOT NULL AND person_id = ANY (ids))
                 AS tie (from_id, to_id) ON tie.from_id = f.id
            WHERE tie.to_id <> ALL (seen)
            ORDER BY tie.to_id, f.chain);
    END LOOP;
END $$;
CREATE FUNCTION public.relationship(person_id integer, other_id integer)
RETURNS TABLE (relationship text, kin_type text, description text, ancestor_ids integer[], chain integer[])
LANGUAGE sql STABLE SET jit = off AS $$
    WITH common AS (
        SELECT id, a.chain AS ours, b.chain AS theirs, cardinality(a.chain) - 1 AS up, cardinality(b.chain) - 1 AS down
        FROM core.shortest_chains(person_id) a JOIN core.shortest_chains(other_id) b USING (id)
    ), blood AS (
        SELECT up, down, ours[up] AS our_head, theirs[down] AS their_head, array_agg(id ORDER BY id) AS ancestor_ids,
               min(ours || ARRAY(SELECT theirs[n] FROM generate_series(down, 1, -1) AS n)) AS chain
        FROM common
        WHERE id NOT IN (SELECT p.parent_id FROM common c JOIN public.parents p ON p.child_id = c.id)
           OR (up = 0) <> (down = 0)
        GROUP BY up, down, ours[up], theirs[down], ours[:up], theirs[:down]
    ), found AS (
        SELECT CASE WHEN up + down = 0 THEN 'self'
                    WHEN up = 0 OR down = 0 OR cardinality(ancestor_ids) = 2 THEN term
                    WHEN (SELECT count(*) FROM public.parents WHERE child_id IN (our_head, their_head)) = 4
                        THEN 'half' || CASE WHEN term LIKE '% %' THEN ' ' ELSE '-' END || term
                    ELSE term || ' (full or half)' END AS term,
               ancestor_ids, chain
        FROM blood, core.blood_term(other_id, up, down) AS term
        UNION ALL
        SELECT (core.kin_term('spouse', other_id)).word, NULL, ARRAY[person_id, other_id]
        WHERE EXISTS (SELECT FROM public.spouses s WHERE s.person_id = relationship.person_id AND s.spouse_id = other_id)
    ), distant AS (
        SELECT 'by marriage', NULL::integer[], chain FROM core.shortest_chains(person_id, other_id)
        WHERE id = other_id AND NOT EXISTS (TABLE found)
    )
    SELECT r.term, s.letters, s.words, r.ancestor_ids, r.chain
    FROM (TABLE found UNION ALL TABLE distant) r, core.spell_chain(r.chain) s
    ORDER BY cardinality(r.chain), r.chain
$$;
COMMENT ON FUNCTION public.relationship IS
    'What the second person is to the first, through each nearest common ancestor, or else by the shortest chain of marriages.';
CREATE FUNCTION core.traced_kinship(firsts integer[], seconds integer[], variances float8[], a integer, b integer)
RETURNS float8
LANGUAGE plpgsql IMMUTABLE AS $$
DECLARE
    -- PostgreSQL treats underflow as an error, and a product of two shares must stay clear of it.
    negligible constant float8 := 1e-140;
    of_a float8[] := array_fill(0::float8, ARRAY[greatest(a, b) + 1], ARRAY[0]);
    of_b float8[] := of_a;
    total float8 := 0;
BEGIN
    of_a[a] := 1;
    of_b[b] := 1;
    FOR j IN REVERSE greatest(a, b) .. 1 LOOP
        IF of_a[j] > negligible THEN
            of_a[firsts[j]] := of_a[firsts[j]] + of_a[j] / 2;
            of_a[seconds[j]] := of_a[seconds[j]] + of_a[j] / 2;
        END IF;
        IF of_b[j] > negligible THEN
            of_b[firsts[j]] := of_b[firsts[j]] + of_b[j] / 2;
            of_b[seconds[j]] := of_b[seconds[j]] + of_b[j] / 2;
            IF of_a[j] > negligible THEN
                total := total + of_a[j] * of_b[j] * variances[j];
            END IF;
        END IF;
    END LOOP;
    RETURN total / 2;
END $$;
CREATE FUNCTION public.kinship(person_id integer, other_id integer) RETURNS float8
LANGUAGE plpgsql STABLE STRICT SET jit = off AS $$
DECLARE
    firsts integer[];
    seconds integer[];
    shared integer;
    a integer;
    b integer;
    variances float8[] := '{}'::float8[];
    inbred float8[] := '[0:0]={-1}'::float8[];
BEGIN
    IF EXISTS (SELECT FROM unnest(ARRAY[person_id, other_id]) AS given
               WHERE NOT EXISTS (SELECT FROM public.people WHERE id = given)) THEN
        RETURN NULL;
    END IF;
    -- Only common ancestors add to the sum, and theirs are common too, so they can all come first.
    WITH line AS (
        SELECT ancestor_id AS id, furthest_generation AS height FROM public.ancestors(person_id)
        UNION ALL SELECT ancestor_id, furthest_generation FROM public.ancestors(other_id)
        UNION ALL VALUES (person_id, 0), (other_id, 0)
    ), member AS (
        SELECT id, count(*) = 2 AS is_common, row_number() OVER (ORDER BY count(*) DESC, max(height) DESC, id)::integer AS place
        FROM line GROUP BY id
    ), pedigree AS (
        SELECT m.id, m.place, m.is_common, coalesce(max(parent.place), 0) AS first,
               coalesce(nullif(min(parent.place), max(parent.place)), 0) AS second
        FROM member m
        LEFT JOIN LATERAL (SELECT parent_id FROM public.parents WHERE child_id = m.id OFFSET 0) p ON true
        LEFT JOIN member parent ON parent.id = p.parent_id
        GROUP BY m.id, m.place, m.is_common
    )
    SELECT array_agg(first ORDER BY place), array_agg(second ORDER BY place), count(*) FILTER (WHERE is_common)::integer,
           min(place) FILTER (WHERE id = person_id), min(place) FILTER (WHERE id = other_id)
    INTO firsts, seconds, shared, a, b
    FROM pedigree;
    FOR j IN 1 .. shared LOOP
        variances[j] := 0.5 - (inbred[firsts[j]] + inbred[seconds[j]]) / 4;
        inbred[j] := CASE WHEN seconds[j] = 0 THEN 0
                          ELSE core.traced_kinship(firsts, seconds, variances, firsts[j], seconds[j]) END;
    END LOOP;
    RETURN core.traced_kinship(firsts, seconds, variances, a, b);
END $$;
COMMENT ON FUNCTION public.kinship IS 'The chance that a gene drawn from each of two people is identical by descent.';
CREATE FUNCTION public.inbreeding(person_id integer) RETURNS float8
LANGUAGE sql STABLE STRICT AS $$
    SELECT (SELECT CASE WHEN count(*) = 2 THEN public.kinship(min(parent_id), max(parent_id)) ELSE 0 END
            FROM public.parents WHERE child_id = p.id)
    FROM public.people p WHERE p.id = person_id
$$;
COMMENT ON FUNCTION public.inbreeding IS 'The kinship of a person''s parents; 0 if either is unknown.';
CREATE PROCEDURE core.without_trace(relations regclass[], command text)
LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE (SELECT string_agg(format('ALTER TABLE %s DISABLE TRIGGER USER', r), ';') FROM unnest(relations) r);
    EXECUTE command;
    SET CONSTRAINTS ALL IMMEDIATE;
    EXECUTE (SELECT string_agg(format('ALTER TABLE %s ENABLE TRIGGER USER', r), ';') FROM unnest(relations) r);
    SET CONSTRAINTS core.rules DEFERRED;
END $$;
CREATE VIEW core.vault_table AS
SELECT oid::regclass AS relation, relname::text AS name, relkind = 'f' AS is_remote
FROM pg_catalog.pg_class WHERE relnamespace = 'vault'::regnamespace AND relkind IN ('r', 'f');
COMMENT ON VIEW core.vault_table IS 'The tables of the vault, history included.';
CREATE PROCEDURE core.scrub_free_text()
LANGUAGE plpgsql AS $$
DECLARE
    schema text;
    identifying constant text := (SELECT '\m(' || string_agg(name, '|') || '|source_id)\M'
                                  FROM meta.attribute_type WHERE identifying);
BEGIN
    CALL core.without_trace('{core.change}', $sql$
        UPDATE core.change SET description = CASE WHEN description ~ '^(load|define|undo|merge|quarantine|simulate|fuse|grant|vault)\M'
                                                  THEN split_part(description, ' ', 1) ELSE 'SQL' END
        WHERE id > 0 AND id < core.current_change() $sql$);
    FOREACH schema IN ARRAY '{core, history}'::text[] LOOP
        CALL core.without_trace(format('{%1$s.source_file, %1$s.quarantine, %1$s.event, %1$s.rival_date}', schema)::regclass[], format($sql$
            UPDATE %1$I.source_file SET path = 'file ' || id, source = 'default', sha256 = '';
            UPDATE %1$I.quarantine SET reason = 'fused', waits_for = NULL, status = 'dismissed' WHERE status IN ('held', 'dismissed');
            UPDATE %1$I.event SET date_text = NULL WHERE %2$s;
            UPDATE %1$I.rival_date SET date_text = NULL WHERE %2$s
        $sql$, schema, $sql$ date_text ~ '[[:alpha:]]{4}|[("]' OR (date_text IS NOT NULL AND NOT isfinite(earliest) AND NOT isfinite(latest)) $sql$));
    END LOOP;
    FOREACH schema IN ARRAY '{meta, history}'::text[] LOOP
        CALL core.without_trace(format('{%1$s.saved_extract, %1$s.attribute_code}', schema)::regclass[], format($sql$
            DELETE FROM %1$I.saved_extract WHERE definition ~* %2$L;
            DELETE FROM %1$I.attribute_code WHERE attribute IN (SELECT name FROM meta.attribute_type WHERE identifying)
        $sql$, schema, identifying));
    END LOOP;
END $$;
CREATE PROCEDURE core.cut_links()
LANGUAGE plpgsql AS $$
DECLARE
    seen constant core.last_seen[] := ARRAY(SELECT s FROM core.last_seen s);
    copy regclass;
BEGIN
    CALL core.without_trace('{core.item, core.event, core.experience, history.experience, core.process_step, history.process_step,
                              core.parenthood, history.parenthood}', $sql$
        UPDATE core.event e SET earliest = n.earliest, latest = n.latest, date_text = NULL
        FROM core.narrowing n WHERE n.event_id = e.id AND (isfinite(e.earliest) OR isfinite(e.latest));
        -- An episode or event that needs a link goes with it.
        CREATE TEMPORARY TABLE doomed ON COMMIT DROP AS
        SELECT id FROM core.item
        WHERE type IN (SELECT party_to FROM meta.experience_type WHERE required AND name NOT IN (TABLE meta.own_experience));
        DELETE FROM core.experience WHERE type NOT IN (TABLE meta.own_experience) OR item_id IN (TABLE doomed);
        DELETE FROM core.item WHERE id IN (TABLE doomed);
        DELETE FROM core.event e
        WHERE NOT EXISTS (SELECT FROM core.experience x WHERE x.event_id = e.id)
           OR e.id IN (SELECT v.id FROM core.event v JOIN meta.event_role r ON r.event_type = v.type AND r.minimum > 0
                       WHERE NOT EXISTS (SELECT FROM core.experience x WHERE x.event_id = v.id AND x.type = r.experience_type));
        DELETE FROM history.experience WHERE type NOT IN (TABLE meta.own_experience);
        TRUNCATE core.process_step, history.process_step, core.parenthood, history.parenthood
    $sql$);
    INSERT INTO core.pending (everything) VALUES (true);
    PERFORM core.settle();
    WITH lost AS (
        SELECT was.person_id, was.date, (SELECT core.next_id('core.event')) + row_number() OVER (ORDER BY was.person_id) - 1 AS id
        FROM unnest(seen) was LEFT JOIN core.last_seen now USING (person_id)
        WHERE now.date IS NULL OR now.date < was.date
    ), sighting AS (
        INSERT INTO core.event (id, type, earliest, latest) SELECT id, 'sighting', date, date FROM lost
    )
    INSERT INTO core.experience (event_id, item_id, type) SELECT id, person_id, 'is_seen' FROM lost;
    PERFORM core.settle();
    CALL core.without_trace('{history.narrowing, history.episode}', $sql$
        TRUNCATE history.narrowing;
        DELETE FROM history.episode WHERE item_id IN (TABLE doomed)
    $sql$);
    FOR copy IN SELECT oid FROM pg_catalog.pg_class WHERE relnamespace = 'extracts'::regnamespace AND relkind = 'r' LOOP
        EXECUTE format('DROP TABLE %s CASCADE', copy);
    END LOOP;
END $$;
CREATE FUNCTION core.fuse(links boolean) RETURNS void
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp SET client_min_messages = warning AS $$
DECLARE
    tables constant regclass[] := ARRAY(SELECT relation FROM core.vault_table);
BEGIN
    PERFORM core.current_change();
    CALL core.without_trace(tables, 'TRUNCATE ' || array_to_string(tables, ', '));
    IF links THEN
        CALL core.cut_links();
    END IF;
    CALL core.scrub_free_text();
END $$;
COMMENT ON FUNCTION core.fuse IS 'Empties the vault, and perhaps cuts the links. `spehr fuse` also removes what stays on disk.';
CREATE TABLE core.vault_part (
    turn       integer PRIMARY KEY,
    definition text NOT NULL
);
CALL meta.describe('core.vault_part', 'While the vault is remote: the keys, indexes and triggers that it has when local.',
    'turn', 'The order in which to restore them.',
    'definition', 'The statement that restores one.');
CREATE FUNCTION core.column_list(relation regclass, remote boolean) RETURNS text
LANGUAGE sql STABLE SET search_path = pg_catalog, pg_temp AS $$
    SELECT string_agg(concat_ws(' ', quote_ident(attname),
                                CASE WHEN remote AND t.typtype = 'e' THEN 'text' ELSE format_type(atttypid, atttypmod) END,
                                CASE WHEN attcollation <> t.typcollation THEN 'COLLATE "C"' END,
                                CASE WHEN attnotnull THEN 'NOT NULL' END,
                                CASE WHEN NOT remote THEN 'DEFAULT ' || pg_get_expr(adbin, adrelid) END), ', ' ORDER BY attnum)
    FROM pg_attribute JOIN pg_type t ON t.oid = atttypid LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
    WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped
$$;
CREATE FUNCTION core.remote_vault_script() RETURNS text
LANGUAGE plpgsql STABLE SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    RETURN 'CREATE SCHEMA vault; CREATE TABLE vault.last_change (id integer NOT NULL); INSERT INTO vault.last_change VALUES (0);'
           || (SELECT string_agg(format('CREATE TABLE %s (%s);', relation, core.column_list(relation, true)), ' ') FROM core.vault_table)
           || (SELECT string_agg(pg_get_indexdef(indexrelid) || ';', ' ') FROM pg_index JOIN core.vault_table ON relation = indrelid);
END $$;
CREATE PROCEDURE core.swap_vault(to_remote boolean)
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    views constant text := (
        SELECT string_agg(DISTINCT format('CREATE OR REPLACE VIEW %s %s AS %s', v.oid::regclass,
                                          'WITH (' || array_to_string(v.reloptions, ', ') || ')', pg_get_viewdef(v.oid)), ' ')
        FROM pg_depend d JOIN pg_rewrite r ON r.oid = d.objid JOIN pg_class v ON v.oid = r.ev_class
        WHERE d.classid = 'pg_rewrite'::regclass AND d.refobjid IN (SELECT relation FROM core.vault_table));
    tables constant core.vault_table[] := ARRAY(SELECT t FROM core.vault_table t);
    t core.vault_table;
BEGIN
    CREATE SCHEMA vault_leaving;
    FOREACH t IN ARRAY tables LOOP
        EXECUTE format('ALTER TABLE %s SET SCHEMA vault_leaving', t.relation);
        EXECUTE format(CASE WHEN to_remote
                            THEN 'CREATE FOREIGN TABLE vault.%I (%s) SERVER spehr_vault OPTIONS (schema_name ''vault'', table_name %1$L)'
                            ELSE 'CREATE TABLE vault.%I (%s)' END,
                       t.name, core.column_list(t.relation, false));
        EXECUTE format('INSERT INTO vault.%I TABLE %s; COMMENT ON %s vault.%1$I IS %4$L; %5$s', t.name, t.relation,
                       CASE WHEN to_remote THEN 'FOREIGN TABLE' ELSE 'TABLE' END, obj_description(t.relation, 'pg_class'),
                       (SELECT string_agg(format('COMMENT ON COLUMN vault.%I.%I IS %L', t.name, attname, col_description(attrelid, attnum)), ';')
                        FROM pg_attribute WHERE attrelid = t.relation AND attnum > 0 AND NOT attisdropped));
    END LOOP;
    EXECUTE views;
    EXECUTE format('DROP %s %s', CASE WHEN to_remote THEN 'TABLE' ELSE 'FOREIGN TABLE' END,
                   (SELECT string_agg(relation::text, ', ') FROM unnest(tables)));
    DROP SCHEMA vault_leaving;
    CALL meta.withhold_statistics();
    CALL meta.grant_on(NULL);
END $$;
CREATE FUNCTION core.cascade_to_vault() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    gone integer[];
    target regclass;
BEGIN
    EXECUTE 'SELECT array_agg(id) FROM old_rows' INTO gone;
    FOR target IN SELECT relation FROM core.vault_table JOIN pg_attribute ON attrelid = relation
                  WHERE attname = TG_ARGV[0] AND name NOT LIKE '%\_history' AND gone IS NOT NULL LOOP
        EXECUTE format('DELETE FROM %s WHERE %I = ANY (%L::integer[])', target, TG_ARGV[0], gone);
    END LOOP;
    RETURN NULL;
END $$;
CREATE FUNCTION core.align_vault() RETURNS trigger
LANGUAGE plpgsql SECURITY DEFINER SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    last integer;
    t record;
BEGIN
    EXECUTE 'SELECT id FROM core.vault_change' INTO last;
    IF last > NEW.id THEN
        PERFORM core.refuse('vault_differs', format('the vault is at change %s, and this register only at %s', last, NEW.id - 1),
                            'It belongs to another register, or to a later state of this one.');
    END IF;
    FOR t IN SELECT v.relation, (SELECT string_agg(quote_ident(attname), ', ' ORDER BY attnum) FROM pg_attribute
                                 WHERE attrelid = v.relation AND attnum > 0) AS columns, v.name
             FROM core.vault_table v WHERE last = NEW.id AND core.is_versioned(v.relation) LOOP
        -- Under another name, the table has none of its triggers.
        EXECUTE format($sql$
            CREATE FOREIGN TABLE core.vault_bare (%1$s) SERVER spehr_vault OPTIONS (schema_name 'vault', table_name %2$L);
            DELETE FROM core.vault_bare WHERE change_id = %3$s;
            INSERT INTO core.vault_bare SELECT %4$s FROM %5$s WHERE replaced_in = %3$s;
            DROP FOREIGN TABLE core.vault_bare;
            CREATE FOREIGN TABLE core.vault_bare (replaced_in integer) SERVER spehr_vault OPTIONS (schema_name 'vault', table_name %6$L);
            DELETE FROM core.vault_bare WHERE replaced_in = %3$s;
            DROP FOREIGN TABLE core.vault_bare
        $sql$, core.column_list(t.relation, false), t.name, NEW.id, t.columns, core.history_of(t.relation), t.name || '_history');
    END LOOP;
    EXECUTE 'UPDATE core.vault_change SET id = $1' USING NEW.id;
    RETURN NULL;
END $$;
CREATE PROCEDURE core.move_vault_away()
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
DECLARE
    change constant integer := core.current_change();
    remote_triggers text;
BEGIN
    INSERT INTO core.vault_part
    SELECT row_number() OVER (ORDER BY step, definition), definition
    FROM (SELECT 1, format('ALTER TABLE %s ADD CONSTRAINT %I %s', relation, conname, pg_get_constraintdef(oid))
          FROM pg_constraint JOIN core.vault_table ON relation = conrelid
          UNION ALL
          SELECT 2, pg_get_indexdef(indexrelid) FROM pg_index JOIN core.vault_table ON relation = indrelid WHERE NOT indisprimary
          UNION ALL
          SELECT 3, pg_get_triggerdef(oid) FROM pg_trigger JOIN core.vault_table ON relation = tgrelid WHERE NOT tgisinternal
    ) AS parts (step, definition);
    -- A foreign table has neither transition tables nor TRUNCATE triggers.
    SELECT string_agg(CASE WHEN tgname = 'd_verify_inserted'
                           THEN format('CREATE TRIGGER c_stamp_inserted BEFORE INSERT ON %s FOR EACH ROW EXECUTE FUNCTION core.stamp_version()', relation)
                           ELSE replace(regexp_replace(pg_get_triggerdef(oid), 'REFERENCING .* FOR EACH STATEMENT', 'FOR EACH ROW'),
                                        ' OR TRUNCATE', '') END, ';')
    INTO remote_triggers
    FROM pg_trigger JOIN core.vault_table ON relation = tgrelid
    WHERE NOT tgisinternal AND tgname NOT IN ('a_no_truncate', 'b_skip_same', 'e_note_deleted');
    CALL core.swap_vault(true);
    EXECUTE remote_triggers;
    EXECUTE format($sql$
        CREATE FOREIGN TABLE core.vault_change (id integer NOT NULL) SERVER spehr_vault OPTIONS (schema_name 'vault', table_name 'last_change');
        COMMENT ON FOREIGN TABLE core.vault_change IS 'The latest change that the remote vault has committed.';
        UPDATE core.vault_change SET id = %s
    $sql$, change);
    CREATE TRIGGER align_vault AFTER INSERT ON core.change FOR EACH ROW EXECUTE FUNCTION core.align_vault();
    CREATE TRIGGER cascade_to_vault AFTER DELETE ON core.item
    REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION core.cascade_to_vault('item_id');
    CREATE TRIGGER cascade_to_vault AFTER DELETE ON core.event
    REFERENCING OLD TABLE AS old_rows EXECUTE FUNCTION core.cascade_to_vault('event_id');
END $$;
CREATE PROCEDURE core.move_vault_home()
LANGUAGE plpgsql SET search_path = pg_catalog, pg_temp AS $$
BEGIN
    PERFORM core.current_change();
    CALL core.swap_vault(false);
    EXECUTE (SELECT string_agg(definition, ';' ORDER BY turn) FROM core.vault_part);
    DELETE FROM core.vault_part;
    DROP TRIGGER align_vault ON core.change;
    DROP TRIGGER cascade_to_vault ON core.item;
    DROP TRIGGER cascade_to_vault ON core.event;
    EXECUTE 'DROP FOREIGN TABLE core.vault_change';
END $$;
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
