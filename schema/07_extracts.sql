-- Saved definitions of extracts, and a place for extracts that are wanted as tables.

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
