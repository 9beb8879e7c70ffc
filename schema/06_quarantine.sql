-- What a load could not accept. The list is in core; what it quotes from the input is in the vault.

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
    fingerprint   text COLLATE "C" NOT NULL,
    subject       text COLLATE "C",
    message       text NOT NULL,
    header        text,
    record        text NOT NULL,
    statements    jsonb NOT NULL
);
CREATE INDEX held_fingerprint ON vault.held (fingerprint);
CALL meta.describe('vault.held', 'The content of a quarantine entry.',
    'quarantine_id', 'The entry.',
    'fingerprint', 'A hash of what it states, by which a repeated load knows it.',
    'subject', 'The source id of the item that it is about.',
    'message', 'What is wrong.',
    'header', 'The header of its table, as a line of CSV.',
    'record', 'The whole input record; for a table, as a line of CSV.',
    'statements', 'What it states, in the form in which a later load tries it again.');
CALL meta.keep_history('vault.held', false);
