-- What merging and undoing leave behind. All three are versioned, so an undo reverses them like any fact.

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
