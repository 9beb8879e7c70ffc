-- What genealogies and parish registers add to the standard vocabulary.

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

-- Adoptions can be posthumous, and a relation is often recorded long after the fact.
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

-- A load says what these describe when it first meets one, so that the views of other registers stay narrow.
INSERT INTO meta.attribute_type (name, data_type, time_varying, identifying, description) VALUES
    ('surname', 'text', true, true, 'The part of the name that is the family''s.'),
    ('place_name', 'text', false, true, 'Where it happened, in the source''s words.'),
    ('relation_name', 'text', false, true, 'What the source calls the relation.'),
    ('gedcom_tags', 'text', false, true, 'The lines of its GEDCOM record that say more than the register models.'),
    ('family_line', 'text', false, true, 'The family number and line number in a flat file; none for someone whom only a path implies.'),
    ('recorded_elsewhere', 'boolean', false, false, 'A flat file marks the person as having another record.');

SELECT core.settle();
