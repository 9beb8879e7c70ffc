/* The answers that the register's people would give to a survey. Declared in answers.h. */
#include "reports/indirect/answers.h"

enum { ENOUGH_BIRTHS = 100, MOST_YEARS_OF_BIRTHS = 30 };

static day_t end_of_month(day_t day)
{
    const struct civil_date date = civil_from_day(day);
    return day_from_civil(date.year, date.month, days_in_month(date.year, date.month));
}

bool interviews_hold(struct histories *histories, const struct request *request, day_t day,
                     struct interviews *interviews, struct text *remarks)
{
    struct roll *roll = &interviews->roll;
    struct variables asked = {0};
    const bool surveyed = attribute_named(histories->people, "respondent") &&
                          attribute_named(histories->people, "interview_date");
    bool ok = roll_read(histories, request, roll) &&
              (!surveyed || parse_variables(histories, histories->people,
                                            "asked: when(respondent, interview_date)", &asked));
    interviews->day = DAY_MIN;
    for (int32_t person = 0; ok && roll->last_day != DAY_MIN && person < roll->count; person++) {
        const double own_day =
            surveyed ? roll_value(roll, asked.at[0].expression, person, roll->last_day) : 0;
        if (isnan(own_day))
            continue;
        struct respondent respondent = {person, .day = day != DAY_MIN ? day
                                                       : surveyed     ? end_of_month((day_t)own_day)
                                                                      : roll->last_day};
        ok = roll_weight(roll, person, respondent.day, &respondent.weight);
        if (respondent.weight > 0) {
            respondent.age = age_on(roll->people[person].birth, respondent.day);
            *APPEND(interviews->respondents) = respondent;
            interviews->day = respondent.day > interviews->day ? respondent.day : interviews->day;
        }
    }
    free(asked.at);
    char text[DAY_TEXT_SIZE];
    if (ok && !interviews->respondents.count)
        return fail("nobody is under observation on the day of the survey; see --on");
    if (ok)
        text_printf(remarks, "the answers are those of %zu people %s %s\n", interviews->respondents.count,
                    surveyed && day == DAY_MIN ? "at their interviews, up to" : "on",
                    day_format(interviews->day, text));
    return ok;
}

void interviews_free(struct interviews *interviews)
{
    roll_free(&interviews->roll);
    free(interviews->respondents.at);
}

/* -1 outside the groups. */
static int group_of(int age, int first_age, int count)
{
    return age >= first_age && age < first_age + count * GROUP_WIDTH ? (age - first_age) / GROUP_WIDTH : -1;
}

void tabulate_birth_reports(const struct interviews *interviews, struct birth_reports reports[MOTHER_GROUPS])
{
    const struct roll *roll = &interviews->roll;
    for (size_t i = 0; i < MOTHER_GROUPS; i++)
        reports[i] = (struct birth_reports){0};
    for (size_t i = 0; i < interviews->respondents.count; i++) {
        const struct respondent *woman = &interviews->respondents.at[i];
        const int group = group_of(woman->age, FIRST_MOTHER_AGE, MOTHER_GROUPS);
        if (group < 0 || roll->sexes[woman->person] != TABLE_FEMALE)
            continue;
        size_t count = 0;
        const int32_t *children = children_of(roll->network, woman->person, &count);
        reports[group].women += woman->weight;
        for (size_t k = 0; k < count; k++) {
            const enum vital_status status = status_on(roll->people, children[k], woman->day);
            reports[group].born += status == STATUS_ALIVE || status == STATUS_DEAD ? woman->weight : 0;
            reports[group].dead += status == STATUS_DEAD ? woman->weight : 0;
        }
    }
}

static int32_t parent_of(const struct roll *roll, int32_t child, enum table_sex sex)
{
    return sex == TABLE_FEMALE ? roll->people[child].mother : roll->people[child].father;
}

/* Nobody can tell for a child whose parent is not known. */
static bool is_eldest_survivor(const struct roll *roll, const struct respondent *child, int32_t parent)
{
    size_t count = 0;
    const int32_t *children = children_of(roll->network, parent, &count);
    for (size_t i = 0; i < count; i++)
        if (roll->people[children[i]].birth != DAY_MIN &&
            status_on(roll->people, children[i], child->day) == STATUS_ALIVE)
            return children[i] == child->person;
    return false;
}

enum marital_status { NEVER_MARRIED, EVER_MARRIED, MARRIAGE_UNDATED };

/* *spouse is NO_PARENT unless that of the first union is known. */
static enum marital_status first_marriage(const struct relation *unions, const struct relation *spouses,
                                          const struct respondent *respondent, int32_t *spouse)
{
    const struct item *items = unions->to->items.at;
    uint32_t first = NO_ITEM;
    *spouse = NO_PARENT;
    EACH_OF (link, unions->links, respondent->person)
        if (items[link->other].start <= respondent->day &&
            (first == NO_ITEM || items[link->other].start < items[first].start))
            first = link->other;
    if (first == NO_ITEM || items[first].start == DAY_MIN)
        return first == NO_ITEM ? NEVER_MARRIED : MARRIAGE_UNDATED;
    EACH_OF (link, spouses->links, respondent->person)
        *spouse = link->via == first ? (int32_t)link->other : *spouse;
    return EVER_MARRIED;
}

struct tally {
    const struct roll *roll;
    struct answers *answers;
    double alive, presumed;
};

static void add_answer(struct tally *tally, const struct respondent *respondent, int32_t relative)
{
    const int group = group_of(respondent->age, 0, ANSWER_GROUPS);
    if (group < 0)
        return;
    const enum vital_status status = status_on(tally->roll->people, relative, respondent->day);
    struct answers *answers = &tally->answers[group];
    *(status == STATUS_ALIVE  ? &answers->alive
      : status == STATUS_DEAD ? &answers->dead
                              : &answers->unknown) += respondent->weight;
    tally->alive += status == STATUS_ALIVE ? respondent->weight : 0;
    tally->presumed += is_presumed_alive(tally->roll, relative, respondent->day) ? respondent->weight : 0;
}

static bool ask_of_spouses(const struct interviews *interviews, enum table_sex sex, struct tally *tally,
                           struct marital_table by_sex[2])
{
    const struct roll *roll = &interviews->roll;
    struct relation *unions = relation_named(roll->histories->people, "unions");
    struct relation *spouses = relation_named(roll->histories->people, "spouse");
    if (!relation_read(roll->histories, unions) || !relation_read(roll->histories, spouses))
        return false;
    by_sex[TABLE_MALE] = by_sex[TABLE_FEMALE] = (struct marital_table){0};
    for (size_t i = 0; i < interviews->respondents.count; i++) {
        const struct respondent *respondent = &interviews->respondents.at[i];
        const enum table_sex own_sex = roll->sexes[respondent->person];
        const int group = group_of(respondent->age, FIRST_MARRIAGE_AGE, MARRIAGE_GROUPS);
        int32_t spouse = NO_PARENT;
        const enum marital_status status = first_marriage(unions, spouses, respondent, &spouse);
        if (own_sex == TABLE_BOTH_SEXES)
            continue;
        if (group >= 0 && status != MARRIAGE_UNDATED) {
            by_sex[own_sex].people[group] += respondent->weight;
            by_sex[own_sex].never_married[group] += status == NEVER_MARRIED ? respondent->weight : 0;
        }
        if (own_sex != sex && status != NEVER_MARRIED &&
            (spouse == NO_PARENT || roll->sexes[spouse] != own_sex))
            add_answer(tally, respondent, spouse);
    }
    return true;
}

bool tabulate_answers(const struct interviews *interviews, enum adult_method method, enum table_sex sex,
                      struct answers answers[ANSWER_GROUPS], struct marital_table by_sex[2],
                      struct text *remarks)
{
    struct tally tally = {&interviews->roll, .answers = answers};
    for (size_t i = 0; i < ANSWER_GROUPS; i++)
        answers[i] = (struct answers){0};
    if (method == METHOD_WIDOWHOOD && !ask_of_spouses(interviews, sex, &tally, by_sex))
        return false;
    for (size_t i = 0; method != METHOD_WIDOWHOOD && i < interviews->respondents.count; i++) {
        const struct respondent *child = &interviews->respondents.at[i];
        const int32_t parent = parent_of(tally.roll, child->person, sex);
        if (method == METHOD_ALL_CHILDREN || is_eldest_survivor(tally.roll, child, parent))
            add_answer(&tally, child, parent);
    }
    for (size_t i = 0; i < ANSWER_GROUPS; i++)
        answers[i].share = answers[i].alive / (answers[i].alive + answers[i].dead);
    remark_presumed(method == METHOD_WIDOWHOOD ? "spouses" : "parents", tally.presumed, tally.alive, remarks);
    return true;
}

/* As in a survey, the births are those that living respondents report. */
double mean_age_at_births(const struct interviews *interviews, enum table_sex sex, bool first_births,
                          int *years)
{
    const struct roll *roll = &interviews->roll;
    struct {
        double count, weight, ages;
    } by_year[MOST_YEARS_OF_BIRTHS] = {0}, total = {0};
    for (size_t i = 0; i < interviews->respondents.count; i++) {
        const struct respondent *parent = &interviews->respondents.at[i];
        size_t count = 0;
        const int32_t *children = children_of(roll->network, parent->person, &count);
        for (size_t k = 0; roll->sexes[parent->person] == sex && k < count && (k == 0 || !first_births);
             k++) {
            const day_t birth = roll->people[children[k]].birth;
            const int ago = birth == DAY_MIN ? -1 : age_on(birth, parent->day);
            if (ago < 0 || ago >= MOST_YEARS_OF_BIRTHS)
                continue;
            by_year[ago].count++;
            by_year[ago].weight += parent->weight;
            by_year[ago].ages +=
                parent->weight * (birth - roll->people[parent->person].birth) / DAYS_PER_YEAR;
        }
    }
    for (*years = 0; *years < MOST_YEARS_OF_BIRTHS && total.count < ENOUGH_BIRTHS; ++*years) {
        total.count += by_year[*years].count;
        total.weight += by_year[*years].weight;
        total.ages += by_year[*years].ages;
    }
    return total.ages / total.weight;
}
