-- The standard vocabulary.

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

-- A father may die before the birth, a child may be born outside its parents' union, and a dwelling is often
-- mapped after people have moved in.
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

-- After the INDEPTH core data set (Sankoh and Byass 2012). An event that is never `previous` leaves the person
-- as they were, so that a later round can carry on from a sighting or from the close of an earlier round.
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
