/* Each schedule against a component model: its smooth fit, and its nearest pattern. */
#include <math.h>

#include "reports/model/model_table.h"
#include "reports/model/patterns.h"

/* With fewer groups observed, the rest of the curve would be mostly a guess. */
enum { USUAL_COMPONENTS = 5, FEWEST_GROUPS = 12 };

struct fitting {
    const struct request *request;
    struct component_file file;
    struct schedules schedules;
    size_t components;
};

/* Adds a schedule's rows, or else says why it cannot. */
typedef const char *schedule_fitter(const struct fitting *fitting, const struct schedule *schedule,
                                    const struct logits *observed);

static bool fit_each(const struct fitting *fitting, size_t fewest, schedule_fitter *fit)
{
    const struct schedules *schedules = &fitting->schedules;
    struct result *result = schedules->result;
    size_t incomplete = 0;
    remark_logit_conventions(schedules);
    begin_curves(result, MEASURE_PROBABILITY);
    for (size_t n = 0; n < schedules->list.count; n++) {
        const struct schedule *schedule = &schedules->list.at[n];
        const struct logits observed = logits_of(schedule->q);
        size_t seen = 0;
        for (size_t i = 0; i < LOGIT_GROUPS; i++)
            seen += isnan(observed.at[i]) ? 0 : 1;
        const char *fault =
            seen < fewest
                ? arena_printf(&result->arena, "has %zu of the %d age groups to 80-84, and needs %zu", seen,
                               LOGIT_GROUPS, fewest)
                : fit(fitting, schedule, &observed);
        if (fault && !schedule_refuse(schedules, schedule, "%s", fault))
            return false;
        incomplete += !fault && seen < LOGIT_GROUPS;
    }
    remark_few_deaths(schedules);
    if (incomplete)
        text_printf(&result->remarks,
                    "schedules that lack some age groups, and are fitted to the rest: %zu\n", incomplete);
    return true;
}

static bool begin_fitting(struct histories *histories, struct fitting *fitting, struct result *result)
{
    const struct schedule_needs needs = logit_needs(NULL);
    return component_file_read(mortality_options_of(fitting->request)->system_name, &fitting->file) &&
           schedules_read(histories, fitting->request, &needs, &fitting->schedules, result);
}

static bool end_fitting(struct fitting *fitting, bool ok)
{
    document_free(&fitting->file.document);
    schedules_free(&fitting->schedules);
    return ok;
}

static const char *smooth(const struct fitting *fitting, const struct schedule *schedule,
                          const struct logits *observed)
{
    const struct components *components = &fitting->file.of[schedule->sex].components;
    struct result *result = fitting->schedules.result;
    if (components->count < fitting->components)
        return arena_printf(&result->arena, "needs %zu components, and the system has %zu for its sex",
                            fitting->components, components->count);
    const struct component_fit fit = components_fit(components, fitting->components, observed);
    struct life_row rows[LOGIT_GROUPS + 1];
    logits_table(&fit.fitted, rows);
    add_table_curve(result, schedule->name, &logit_convention, rows, schedule->q);
    if (shows(fitting->request, "coefficients")) {
        schedule_add_keys(&fitting->schedules, schedule);
        result_add(result, fit.r_squared);
        for (size_t k = 0; k <= fitting->components; k++)
            result_add(result, fit.coefficients[k]);
        return NULL;
    }
    for (size_t i = 0; i < logit_convention.groups; i++) {
        schedule_add_keys(&fitting->schedules, schedule);
        result_add(result, rows[i].age);
        result_add(result, schedule->q[i]);
        add_life_row(result, &rows[i]);
    }
    return NULL;
}

bool component_fit_of(struct histories *histories, const struct request *request, struct result *result)
{
    static const struct result_column of_fit[] = {
        {"r_squared", "R squared", .role = ROLE_NUMBER}, {"constant", "Constant", .role = ROLE_NUMBER}, {0}};
    static const struct result_column of_table[] = {OBSERVED_COLUMN, LIFE_ROW_COLUMNS, {0}};
    struct fitting fitting = {request, .components = (size_t)mortality_options_of(request)->components};
    if (!begin_fitting(histories, &fitting, result))
        return end_fitting(&fitting, false);
    if (!fitting.components) {
        fitting.components = USUAL_COMPONENTS;
        for (size_t sex = 0; sex < SEXES; sex++) {
            const size_t count = fitting.file.of[sex].components.count;
            fitting.components = count && count < fitting.components ? count : fitting.components;
        }
    }
    const bool whole = !shows(request, "coefficients");
    result->title = arena_printf(&result->arena, "Mortality fitted with %zu components", fitting.components);
    result->plotted = whole ? "nqx" : "r_squared";
    schedules_begin(&fitting.schedules,
                    whole ? of_table : with_numbered_columns(result, of_fit, "pc", fitting.components));
    if (whole)
        insert_age_key(result, logit_convention.groups);
    const size_t fewest = fitting.components < FEWEST_GROUPS ? FEWEST_GROUPS : fitting.components + 1;
    return end_fitting(&fitting, fit_each(&fitting, fewest, smooth));
}

static const char *compare(const struct fitting *fitting, const struct schedule *schedule,
                           const struct logits *observed)
{
    const struct sex_components *own = &fitting->file.of[schedule->sex];
    const struct schedules *schedules = &fitting->schedules;
    struct result *result = schedules->result;
    struct pattern_match matches[MOST_PATTERNS];
    size_t order[MOST_PATTERNS];
    if (!own->pattern_count)
        return "is of a sex for which the system has no patterns";
    for (size_t k = 0; k < own->pattern_count; k++) {
        if (!pattern_match(&own->patterns[k], observed, &matches[k]))
            return "has mortality too high or too low to be brought to the patterns' level";
        size_t place = k;
        for (; place && matches[order[place - 1]].distance > matches[k].distance; place--)
            order[place] = order[place - 1];
        order[place] = k;
    }
    struct life_row rows[LOGIT_GROUPS + 1];
    logits_table(&matches[order[0]].fitted, rows);
    add_table_curve(result, curve_name(result, schedule->name, "pattern", own->names[order[0]].name),
                    &logit_convention, rows, schedule->q);
    const bool all = shows(fitting->request, "distances");
    for (size_t rank = 0; rank < (all ? own->pattern_count : 1); rank++) {
        schedule_add_keys(schedules, schedule);
        if (all)
            result_add(result, (double)rank + 1);
        result_add_text(result, own->names[order[rank]].name);
        result_add(result, matches[order[rank]].distance);
        result_add(result, logits_e0(&matches[order[rank]].fitted));
        result_add(result, schedules->input.counted ? schedule_total(schedule->deaths) : NAN);
        result_add_text(result, own->names[order[rank]].description);
    }
    return NULL;
}

bool nearest_pattern_of(struct histories *histories, const struct request *request, struct result *result)
{
    static const struct result_column columns[] = {
        {"pattern", "Pattern", ROLE_NUMBER, .type = VALUE_TEXT},
        {"distance", "Distance", .role = ROLE_NUMBER},
        {"life_expectancy", "Expectation of life", ROLE_NUMBER, .off_zero = true},
        {"deaths", "Deaths", .role = ROLE_COUNT},
        {"description", "Description", ROLE_NUMBER, .type = VALUE_TEXT},
        {0}};
    struct fitting fitting = {.request = request};
    if (!begin_fitting(histories, &fitting, result))
        return end_fitting(&fitting, false);
    result->title = "Nearest model pattern";
    result->plotted = "distance";
    schedules_begin(&fitting.schedules, columns);
    if (shows(request, "distances"))
        result_insert_key(result, "rank", "Rank", VALUE_INTEGER);
    return end_fitting(&fitting, fit_each(&fitting, FEWEST_GROUPS, compare));
}
