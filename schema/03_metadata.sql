-- The types and rules of the model. A site extends it by adding rows.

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
