-- Item-episodes, events and the experiences that tie them (Clark 2001, part 4).

-- When sources disagree the higher authority is preferred, then the more precise, then the lower value.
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

-- Looks through SECURITY DEFINER functions to the role that the user is acting as.
CREATE FUNCTION core.may_identify() RETURNS boolean
LANGUAGE sql STABLE PARALLEL SAFE AS $$
    SELECT pg_catalog.has_schema_privilege(
        coalesce(nullif(pg_catalog.current_setting('role'), 'none'), session_user)::name, 'vault', 'USAGE')
$$;
COMMENT ON FUNCTION core.may_identify IS 'Whether the user may see what the vault holds.';

-- Every view runs with its reader's rights, except those named visible_*. They are the only way to the vault for a
-- view, and show nothing to one who may not see it.
CREATE VIEW core.visible_source_id AS
SELECT item_id, source_id, source, item_type FROM vault.source_id WHERE (SELECT core.may_identify());
