/* Orphanhood, widowhood, and the logit life table that joins them to child survivorship. Declared in hill.h.
 */
#include <string.h>

#include "reports/indirect/excerpt.h"
#include "reports/indirect/hill.h"

enum { DIRECT_YEARS = 20, LATEST_YEAR = 9999, METHOD_COUNT = METHOD_WIDOWHOOD + 1 };

struct survey {
    struct histories *histories; /* NULL with a file */
    const struct request *request;
    const struct hill_options *options;
    struct result *result;
    struct interviews interviews;
    double q2;
};

static bool survey_begin(struct histories *histories, const struct request *request, struct result *result,
                         struct survey *survey)
{
    *survey = (struct survey){histories, request, request->model, result, .q2 = NAN};
    return !histories ||
           interviews_hold(histories, request, survey->options->day, &survey->interviews, &result->remarks);
}

static bool tabulate_q2(struct survey *survey)
{
    struct birth_reports reports[MOTHER_GROUPS];
    struct child_estimate estimates[MOTHER_GROUPS];
    tabulate_birth_reports(&survey->interviews, reports);
    double born = 0;
    bool ok = estimate_children(reports, survey->options->family, estimates);
    survey->q2 = ok ? pooled_q2(reports, estimates, &born) : NAN;
    ok = ok && ((survey->q2 > 0 && survey->q2 < 0.5) ||
                fail("young women's children give no q(2) above 0 and below 0.5"));
    if (ok)
        text_printf(&survey->result->remarks, "q(2) by child survivorship, from %.0f children: %.4f\n", born,
                    survey->q2);
    else
        hint("give the probability of dying by age 2 with --q2");
    return ok;
}

static bool settle_childhood(struct survey *survey, struct adult_inputs *inputs)
{
    if (isnan(inputs->q2) && isnan(inputs->l2)) {
        if (!survey->histories)
            return fail("the life table needs --q2, the probability of dying by age 2, or --l2");
        if (isnan(survey->q2) && !tabulate_q2(survey))
            return false;
        inputs->q2 = survey->q2;
    }
    inputs->l2 = isnan(inputs->l2) ? l2_of_sex(inputs->q2, inputs->sex) : inputs->l2;
    inputs->q2 = isnan(inputs->q2) ? q2_of_both_sexes(inputs->l2, inputs->sex) : inputs->q2;
    return true;
}

static bool settle_parents_mean(struct survey *survey, struct adult_inputs *inputs)
{
    const bool eldest = inputs->method == METHOD_ELDEST_CHILD;
    const char *whose = inputs->sex == TABLE_MALE ? "fathers" : "mothers";
    const char *births = eldest ? "first births" : "births";
    int years = 0;
    if (!isnan(inputs->mean))
        return true;
    if (survey->histories)
        inputs->mean = mean_age_at_births(&survey->interviews, inputs->sex, eldest, &years);
    if (isnan(inputs->mean))
        return fail("the weights need --mean-age, that of %s at a year's %s", whose, births);
    text_printf(&survey->result->remarks, "mean age of %s at the %s of the last %s: %.2f\n", whose, births,
                years == 1 ? "year" : arena_printf(&survey->result->arena, "%d years", years), inputs->mean);
    return true;
}

/* `tables` is NULL if there are none. */
static bool settle_marriage_mean(const struct marital_table *tables, enum table_sex sex, bool singulate,
                                 double *mean, struct text *remarks)
{
    enum { YOUNGEST = 10, OLDEST = 45 };
    const char *option = singulate ? "respondent-mean" : "spouse-mean";
    const char *whose = sex == TABLE_MALE ? "men" : "women";
    double single[MARRIAGE_GROUPS];
    if (!isnan(*mean))
        return true;
    if (!tables)
        return fail("the weights need --%s, or the shares never married in --nuptiality", option);
    for (size_t i = 0; i < MARRIAGE_GROUPS; i++)
        single[i] = tables[sex].never_married[i] / tables[sex].people[i];
    *mean = singulate ? singulate_mean(single) : population_mean(single, tables[sex].people);
    if (!(*mean >= YOUNGEST && *mean <= OLDEST)) {
        report_error("the shares of %s never married give no mean age at marriage from %d to %d", whose,
                     YOUNGEST, OLDEST);
        hint("it needs some who marry, and people in each group from 15-19 to 50-54; or give --%s", option);
        return false;
    }
    text_printf(remarks, "%s mean age of %s at marriage: %.2f\n", singulate ? "singulate" : "population",
                whose, *mean);
    return true;
}

static bool gather_answers(struct survey *survey, const struct adult_inputs *inputs,
                           struct answers answers[ANSWER_GROUPS], struct marital_table tables[2])
{
    const struct request *request = survey->request;
    const char *nuptiality = survey->options->nuptiality;
    return (survey->histories
                ? tabulate_answers(&survey->interviews, inputs->method, inputs->sex, answers, tables,
                                   &survey->result->remarks)
                : answers_read(request->of[CHOICE_DATA], &request->table, survey->options->rows, answers)) &&
           (!nuptiality || marital_tables_read(nuptiality, &request->table, tables));
}

/* Completes the inputs. */
static bool apply_method(struct survey *survey, struct adult_inputs *inputs, struct adult_fit *fit)
{
    struct text *remarks = &survey->result->remarks;
    struct answers answers[ANSWER_GROUPS];
    struct marital_table by_sex[2];
    const struct marital_table *tables = survey->histories || survey->options->nuptiality ? by_sex : NULL;
    if (!gather_answers(survey, inputs, answers, by_sex) || !settle_childhood(survey, inputs))
        return false;
    for (size_t i = 0; i < ANSWER_GROUPS; i++)
        inputs->alive[i] = answers[i].share;
    const enum table_sex respondents = inputs->sex == TABLE_MALE ? TABLE_FEMALE : TABLE_MALE;
    return (inputs->method == METHOD_WIDOWHOOD
                ? settle_marriage_mean(tables, respondents, true, &inputs->respondent_mean, remarks) &&
                      settle_marriage_mean(tables, inputs->sex, false, &inputs->mean, remarks)
                : settle_parents_mean(survey, inputs)) &&
           adult_fit(inputs, fit, remarks);
}

static bool add_direct(const struct survey *survey, struct sex_fit *fit, bool says_years)
{
    if (!survey->histories)
        return true;
    const struct definition *definition = &survey->request->definition;
    int to = civil_from_day(survey->interviews.day).year;
    bool ok = setting_integer(definition, SETTING_TO, -LATEST_YEAR, LATEST_YEAR, &to);
    int from = to - DIRECT_YEARS + 1;
    ok = ok && setting_integer(definition, SETTING_FROM, -LATEST_YEAR, LATEST_YEAR, &from);
    if (says_years)
        text_printf(&survey->result->remarks, "direct estimates are of the years %d to %d\n", from, to);
    return ok && direct_survival(survey->histories, survey->request, fit->sex, from, to, NULL,
                                 &survey->result->arena, &fit->direct);
}

static bool list_answers(struct survey *survey)
{
    static const struct result_column columns[] = {
        {"alive", "Alive", ROLE_NUMBER, .axis = "Respondents"},
        {"dead", "Dead", ROLE_NUMBER, .axis = "Respondents"},
        {"unknown", "Not known", ROLE_NUMBER, .axis = "Respondents"},
        {"proportion_alive", "Proportion alive", .role = ROLE_NUMBER},
        {0},
    };
    struct result *result = survey->result;
    struct answers answers[ANSWER_GROUPS];
    struct marital_table tables[2];
    double *bounds = arena_allocate(&result->arena, (ANSWER_GROUPS + 1) * sizeof *bounds);
    for (int i = 0; i <= ANSWER_GROUPS; i++)
        bounds[i] = i * GROUP_WIDTH;
    const bool ok = gather_answers(survey, &survey->options->given, answers, tables);
    result->plotted = "proportion_alive";
    result_begin(result, NULL, 0, columns);
    result_insert_key(result, "age", "Age of respondents", VALUE_INTEGER);
    result->columns.at[0].bounds = bounds;
    result->columns.at[0].bound_count = ANSWER_GROUPS + 1;
    for (size_t i = 0; ok && i < ANSWER_GROUPS; i++)
        if (!isnan(answers[i].share) || answers[i].unknown > 0)
            ADD_ROW(result, bounds[i], answers[i].alive, answers[i].dead, answers[i].unknown,
                    answers[i].share);
    return ok;
}

static const struct result_column ratio_columns[] = {
    {"alive_below", "Group below", ROLE_NUMBER, "Proportion alive", .at_bound = true},
    {"alive_above", "Group above", ROLE_NUMBER, "Proportion alive", .at_bound = true},
    {"weight", "Weight", ROLE_NUMBER, .at_bound = true},
    {"base_age", "Base age", ROLE_NUMBER, .at_bound = true},
    {"end_age", "End age", ROLE_NUMBER, .at_bound = true},
    {"ratio", "Indirect", ROLE_NUMBER, "Survival from the base age", .at_bound = true},
    {"survivors", "Indirect", ROLE_NUMBER, "Survival from birth", .at_bound = true},
    {"beta", "Beta", ROLE_NUMBER, .at_bound = true, .off_zero = true},
    {"used", "Used in the fit", ROLE_NUMBER, .at_bound = true, .type = VALUE_INTEGER},
    {"direct_ratio", "Direct", ROLE_NUMBER, "Survival from the base age", .at_bound = true},
    {"direct_survivors", "Direct", ROLE_NUMBER, "Survival from birth", .at_bound = true},
    {0},
};

static void list_ratios(const struct adult_inputs *inputs, const struct adult_fit *fit,
                        const struct survival_curve *direct, struct result *result)
{
    result_begin(result, NULL, 0, ratio_columns);
    result_insert_key(result, "age", "Central age", VALUE_INTEGER);
    for (size_t i = 0; i < fit->count; i++) {
        const struct survival_ratio *at = &fit->ratios[i];
        const double *alive = &inputs->alive[fit->central_ages[i] / GROUP_WIDTH];
        ADD_ROW(result, fit->central_ages[i], alive[-1], alive[0], fit->weights[i], at->base_age, at->end_age,
                at->ratio, at->survivors, at->beta, at->used,
                survival_at(direct, at->end_age) / survival_at(direct, at->base_age),
                direct_survivors(direct, at->end_age));
    }
    text_printf(&result->remarks, "the life table has l(2) %.4g, alpha %.4f and beta %.4f\n", inputs->l2,
                fit->model.alpha, fit->model.beta);
}

static bool list_estimates(struct survey *survey)
{
    struct result *result = survey->result;
    struct adult_inputs inputs = survey->options->given;
    struct adult_fit fit;
    if (!apply_method(survey, &inputs, &fit))
        return false;
    struct sex_fit table = {inputs.sex, fit.model, fit.ratios, .ratio_count = fit.count};
    if (!add_direct(survey, &table, true))
        return false;
    if (survey->options->show == SHOW_RATIOS)
        list_ratios(&inputs, &fit, &table.direct, result);
    else
        list_fits(&table, 1, survey->options->show, survey->histories != NULL, result);
    if (!survey->histories)
        result_drop(result, "direct_ratio|direct_survivors");
    draw_fits(&table, 1, result);
    return true;
}

bool adult_survival_of(struct histories *histories, const struct request *request, struct result *result)
{
    struct survey survey;
    const bool begun = survey_begin(histories, request, result, &survey);
    result->title = survey.options->given.method == METHOD_WIDOWHOOD ? "Survival from widowhood"
                                                                     : "Survival from orphanhood";
    const bool ok =
        begun && (survey.options->show == SHOW_ANSWERS ? list_answers(&survey) : list_estimates(&survey));
    interviews_free(&survey.interviews);
    return ok;
}

static bool read_ratios(const struct survey *survey, struct sex_fit *fit)
{
    enum { BASE, RATIO, USED, COLUMNS, YOUNGEST = 3, OLDEST = 100 };
    static const char *const names[] = {"base_age", "ratio", "used"};
    const struct request *request = survey->request;
    struct excerpt excerpt = {0};
    size_t columns[COLUMNS] = {0};
    bool ok =
        excerpt_read(request->of[CHOICE_DATA], &request->table, survey->options->rows, "end_age", &excerpt) &&
        excerpt_columns(&excerpt, names, COLUMNS, columns) &&
        ((columns[BASE] != NO_COLUMN && columns[RATIO] != NO_COLUMN) ||
         fail("%s needs the columns \"base_age\", \"end_age\" and \"ratio\"", excerpt.name));
    fit->ratios = arena_allocate(&survey->result->arena, (excerpt.rows.count + 1) * sizeof *fit->ratios);
    for (size_t i = 0; ok && i < excerpt.rows.count; i++) {
        const size_t row = excerpt.rows.at[i];
        struct survival_ratio *at = &fit->ratios[fit->ratio_count++];
        double used = 1;
        ok = age_table_number(&excerpt.file, row, columns[BASE], 0, OLDEST, &at->base_age) &&
             age_table_number(&excerpt.file, row, excerpt.file.age, YOUNGEST, OLDEST, &at->end_age) &&
             excerpt_number(&excerpt, row, columns[USED], 1, &used) &&
             excerpt_number(&excerpt, row, columns[RATIO],
                            used != 0 && at->end_age > at->base_age ? 1 : INFINITY, &at->ratio);
        at->used = used != 0 && !isnan(at->ratio) && at->end_age > at->base_age;
    }
    excerpt_free(&excerpt);
    return ok;
}

/* With the model's weights, which have no limits of range. */
static bool pool_ratios(struct survey *survey, const struct adult_inputs *given, struct sex_fit *fit)
{
    static const char *const sources[] = {"all their children", "their eldest surviving children",
                                          "their first spouses"};
    fit->ratios = arena_allocate(&survey->result->arena, METHOD_COUNT * CENTRAL_AGES * sizeof *fit->ratios);
    for (enum adult_method method = 0; method <= METHOD_WIDOWHOOD; method++) {
        struct adult_inputs inputs = *given;
        struct adult_fit own;
        inputs.method = method;
        inputs.weighting = WEIGHTING_MODEL;
        if (!(survey->options->methods & 1U << method))
            continue;
        text_printf(&survey->result->remarks, "for %s, from %s:\n", fit->sex == TABLE_MALE ? "men" : "women",
                    sources[method]);
        if (!apply_method(survey, &inputs, &own))
            return false;
        memcpy(fit->ratios + fit->ratio_count, own.ratios, own.count * sizeof *own.ratios);
        fit->ratio_count += own.count;
    }
    return true;
}

static bool fit_sex(struct survey *survey, struct sex_fit *fit)
{
    struct adult_inputs inputs = survey->options->given;
    inputs.sex = fit->sex;
    if (!isnan(survey->options->alpha))
        inputs.l2 = logit_survivors((struct logit_model){survey->options->alpha, inputs.beta}, 2);
    return settle_childhood(survey, &inputs) &&
           (survey->histories ? pool_ratios(survey, &inputs, fit)
                              : !survey->request->of[CHOICE_DATA] || read_ratios(survey, fit)) &&
           settle_beta(inputs.l2, inputs.beta, fit->ratios, fit->ratio_count, &fit->model,
                       survey->histories ? NULL : &survey->result->remarks);
}

bool logit_life_table_of(struct histories *histories, const struct request *request, struct result *result)
{
    struct survey survey;
    bool ok = survey_begin(histories, request, result, &survey);
    const enum table_sex sex = survey.options->given.sex;
    const size_t count = histories && sex == TABLE_BOTH_SEXES ? 2 : 1;
    struct sex_fit fits[] = {{.sex = count == 2 ? TABLE_FEMALE : sex}, {.sex = TABLE_MALE}};
    for (size_t i = 0; ok && i < count; i++)
        ok = fit_sex(&survey, &fits[i]) && add_direct(&survey, &fits[i], i + 1 == count);
    result->title = "Logit life table";
    if (ok) {
        list_fits(fits, count, survey.options->show, histories != NULL, result);
        draw_fits(fits, count, result);
    }
    interviews_free(&survey.interviews);
    return ok;
}
