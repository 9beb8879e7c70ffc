/* When each item is under observation. The register says so for people; other items follow from them. */
#include "reports/history/reading.h"

static void take_spell(struct copy_row *row, void *context)
{
    struct histories *histories = context;
    struct spell *spell = APPEND(histories->observation);
    spell->owner = item_find(histories->people, copy_row_int(row, 0));
    spell->start = copy_row_int(row, DAY_MIN);
    spell->end = copy_row_int(row, spell->start);
    spell->start_event = copy_row_int(row, 0);
    spell->end_event = copy_row_int(row, 0);
}

static int compare_spells(const void *a, const void *b)
{
    const struct spell *x = a;
    const struct spell *y = b;
    return x->start != y->start ? COMPARE(x->start, y->start)
           : x->end != y->end   ? COMPARE(x->end, y->end)
                                : COMPARE(y->end_event, x->end_event);
}

/* Spells that touch become one, so that an event on the day between them counts once. */
static void merge_observation(const struct histories *histories, struct population *people)
{
    for (size_t i = 0; i < histories->observation.count; i++) {
        struct spell *spell = APPEND(people->spells);
        *spell = histories->observation.at[i];
        spell->end = spell->end < spell->start ? spell->start : spell->end;
    }
    GROUP(people->spells, people, compare_spells);
    size_t kept = 0;
    for (size_t i = 0; i < people->spells.count; i++) {
        const struct spell next = people->spells.at[i];
        struct spell *last = kept ? &people->spells.at[kept - 1] : NULL;
        if (!last || last->owner != next.owner || last->end < next.start) {
            people->spells.at[kept++] = next;
        } else if (next.end >= last->end) {
            last->end = next.end;
            last->end_event = next.end_event;
        }
    }
    people->spells.count = kept;
}

static bool is_of_people(const struct histories *histories, const struct relation *relation)
{
    return relation->source == RELATION_PARTY && relation->contains && relation->to == histories->people;
}

static bool depends_on_people(const struct histories *histories, const struct population *population)
{
    for (size_t i = 0; i < population->relations.count; i++)
        if (is_of_people(histories, population->relations.at[i]))
            return true;
    return false;
}

/* Replaces the spells from position `first` on by their parts within the person's observation. */
static void intersect(struct population *population, size_t first, const struct population *people,
                      uint32_t person)
{
    const size_t old_end = population->spells.count;
    for (size_t i = first; i < old_end; i++)
        EACH_OF (limit, people->spells, person) {
            struct spell part = population->spells.at[i];
            part.start = limit->start > part.start ? limit->start : part.start;
            if (limit->end < part.end || (limit->end == part.end && limit->end_event)) {
                part.end = limit->end;
                part.end_event = limit->end_event;
            }
            if (part.start <= part.end)
                *APPEND(population->spells) = part;
        }
    for (size_t i = old_end; i < population->spells.count; i++)
        population->spells.at[first + i - old_end] = population->spells.at[i];
    population->spells.count -= old_end - first;
}

/* A union, say, is observed while all its known spouses are, and never if none is known. */
static void observe_with_people(const struct histories *histories, struct population *population)
{
    for (uint32_t i = 0; i < population->items.count; i++) {
        const struct item *item = &population->items.at[i];
        if (item->start == DAY_MIN)
            continue;
        const size_t first = population->spells.count;
        *APPEND(population->spells) =
            (struct spell){i, item->start, item->until, item->start_event, item->end_event};
        bool anyone = false;
        for (size_t r = 0; r < population->relations.count; r++) {
            if (!is_of_people(histories, population->relations.at[r]))
                continue;
            EACH_OF (party, population->relations.at[r]->links, i) {
                intersect(population, first, histories->people, party->other);
                anyone = true;
            }
        }
        population->spells.count = anyone ? population->spells.count : first;
    }
}

static bool shows_existence(const struct relation *relation)
{
    return relation->source == RELATION_EPISODES && !relation->lasting;
}

/* A household, say, is observed from its start, or else its first membership, to its end, or else the last
 * day on which anyone is observed. */
static void observe_alone(const struct histories *histories, struct population *population)
{
    day_t close = DAY_MIN;
    for (size_t i = 0; i < histories->observation.count; i++)
        close = histories->observation.at[i].end > close ? histories->observation.at[i].end : close;
    for (uint32_t i = 0; i < population->items.count; i++) {
        const struct item *item = &population->items.at[i];
        day_t start = item->start == DAY_MIN ? DAY_MAX : item->start;
        for (size_t r = 0; r < population->relations.count && item->start == DAY_MIN; r++) {
            const struct relation *episodes = population->relations.at[r];
            if (!shows_existence(episodes))
                continue;
            EACH_OF (link, episodes->links, i) {
                const day_t day = episodes->to->items.at[link->other].start;
                start = day != DAY_MIN && day < start ? day : start;
            }
        }
        const day_t end = item->ending == ENDING_NONE ? close : item->until;
        if (start != DAY_MAX)
            *APPEND(population->spells) =
                (struct spell){i, start, end > start ? end : start, item->start_event, item->end_event};
    }
}

void spells_derive(const struct histories *histories, struct population *population)
{
    population->spells.count = 0;
    if (population == histories->people)
        merge_observation(histories, population);
    else if (depends_on_people(histories, population))
        observe_with_people(histories, population);
    else
        observe_alone(histories, population);
    GROUP(population->spells, population, compare_spells);
}

static bool read_grounds(struct histories *histories, struct population *population)
{
    if (population == histories->people)
        return read_rows(histories, "observation", NO_PARAMS, take_spell, histories);
    const bool with_people = depends_on_people(histories, population);
    for (size_t i = 0; i < population->relations.count; i++) {
        struct relation *relation = population->relations.at[i];
        const bool needed = with_people ? is_of_people(histories, relation) : shows_existence(relation);
        if (needed && !relation_read(histories, relation))
            return false;
    }
    return spells_read(histories, histories->people);
}

bool spells_read(struct histories *histories, struct population *population)
{
    if (population->spells.first)
        return true;
    if (!items_read(histories, population) || !read_grounds(histories, population))
        return false;
    spells_derive(histories, population);
    return true;
}

bool is_observed(const struct population *population, uint32_t item, day_t day)
{
    EACH_OF (spell, population->spells, item)
        if (day <= spell->end)
            return day >= spell->start;
    return false;
}

void spells_derive_again(struct histories *histories)
{
    spells_derive(histories, histories->people);
    for (size_t p = 0; p < histories->populations.count; p++)
        if (histories->populations.at[p]->spells.first && histories->populations.at[p] != histories->people)
            spells_derive(histories, histories->populations.at[p]);
}
