/* A population that comes from elsewhere, as the engine's state. */
#include "simulator/engine/state.h"

struct entrant {
    int32_t birth, id;
};

static int by_birth(const void *a, const void *b)
{
    const struct entrant *left = a, *right = b;
    return left->birth != right->birth ? COMPARE(left->birth, right->birth) : COMPARE(left->id, right->id);
}

/* Gives each person's place, or SIM_NOBODY for the dead. The caller frees them. */
static int32_t *admit(struct sim_state *state, struct sim_history *history)
{
    const size_t count = history->people.count;
    struct entrant *entrants = allocate(count, sizeof *entrants);
    int32_t *places = allocate(count, sizeof *places);
    for (size_t i = 0; i < count; i++)
        entrants[i] = (struct entrant){history->people.at[i].birth, (int32_t)i};
    sort(entrants, count, sizeof *entrants, by_birth);
    for (size_t i = 0; i < count; i++) {
        const int32_t id = entrants[i].id;
        struct sim_person *person = &history->people.at[id];
        places[id] = person->death == SIM_NEVER ? add_agent(state, id, person) : SIM_NOBODY;
    }
    free(entrants);
    return places;
}

/* The daily probability of intercourse in her marriage, at the ages that the couple now have. */
static double marital_daily(const struct sim_state *state, int32_t place)
{
    const struct agent *wife = &state->people[SIM_FEMALE].at[place];
    const struct agent *husband = &state->people[SIM_MALE].at[state->women.at[place].husband];
    return state->rules->given.intercourse
        .daily[sim_group(age_of(state, wife), SIM_LIFE_GROUPS) - SIM_FIRST_ADULT_GROUP]
              [sim_group(age_of(state, husband), SIM_LIFE_GROUPS) - SIM_FIRST_ADULT_GROUP];
}

/* Draws a woman's months since her last birth, or at most the last few years. If that gives a birth before
 * the start, which she is known not to have had, it returns false and leaves her fecund. */
static bool draw_recent_past(struct sim_state *state, int32_t place, int32_t last_birth)
{
    enum { MONTHS_DRAWN = 24 };
    const struct sim_parameters *given = &state->rules->given;
    const struct agent *agent = &state->people[SIM_FEMALE].at[place];
    struct woman *woman = &state->women.at[place];
    int32_t recovery = last_birth + draw_recovery(&state->random, given, true);
    if (recovery < state->month - MONTHS_DRAWN)
        recovery = state->month - MONTHS_DRAWN;
    for (int32_t month = woman->since; woman->husband != SIM_NOBODY; month++) {
        month = month > recovery ? month : recovery + 1;
        const int32_t age = month - agent->birth - 1;
        if (month >= state->month || age >= 12 * SIM_STERILE_AGE)
            break;
        const int acts = draw_acts(&state->random, given->intercourse.days, marital_daily(state, place));
        if (age < 0 || !random_chance(&state->random, conception_chance(state, agent, age, acts)))
            continue;
        const enum womb outcome = draw_outcome(state, agent);
        const int32_t due = month + months_carried(given, outcome);
        if (due >= state->month) {
            woman->father = state->people[SIM_MALE].at[woman->husband].id;
            woman->of_union = woman->marriage;
            conceive(state, place, month, outcome);
            return true;
        }
        if (outcome == WOMB_TO_BEAR)
            return false;
        recovery = due + draw_recovery(&state->random, given, false);
    }
    woman->womb = recovery >= state->month ? WOMB_RECOVERING : WOMB_FECUND;
    woman->due = recovery;
    return true;
}

/* A register does not say who is pregnant. Without these draws nobody would be born for nine months. */
static void draw_wombs(struct sim_state *state, const int32_t *last_births)
{
    enum { MOST_TRIES = 200 };
    const struct span span = aged(state, SIM_FEMALE, SIM_ADULT_AGE, SIM_STERILE_AGE);
    for (int32_t i = span.first; i < span.end; i++)
        for (int tries = 0; tries < MOST_TRIES && !draw_recent_past(state, i, last_births[i]);)
            tries++;
}

void resume(struct sim_state *state, struct sim_history *history)
{
    int32_t *places = admit(state, history);
    int32_t *last_births = allocate(state->women.count + 1, sizeof *last_births);
    state->person_ids = (int32_t)history->people.count;
    state->union_ids = (int32_t)history->unions.count;
    for (size_t i = 0; i < history->unions.count; i++) {
        const struct sim_union *marriage = &history->unions.at[i];
        if (marriage->ending != SIM_OPEN)
            continue;
        struct woman *wife = &state->women.at[places[marriage->woman]];
        wife->husband = places[marriage->man];
        wife->marriage = (int32_t)i;
        wife->since = marriage->start;
        state->people[SIM_MALE].at[wife->husband].wives++;
    }
    for (size_t i = 0; i < history->people.count; i++) {
        const struct sim_person *child = &history->people.at[i];
        const int32_t place = child->mother == SIM_NOBODY ? SIM_NOBODY : places[child->mother];
        if (place == SIM_NOBODY)
            continue;
        struct woman *mother = &state->women.at[place];
        if (child->birth > last_births[place])
            last_births[place] = child->birth;
        if (child->of_union == SIM_NOBODY || child->of_union != mother->marriage || mother->born == UINT8_MAX)
            continue;
        mother->born++;
        if (places[i] != SIM_NOBODY) {
            mother->surviving++;
            state->people[child->sex].at[places[i]].mother = place;
        }
    }
    draw_wombs(state, last_births);
    free(last_births);
    free(places);
}
