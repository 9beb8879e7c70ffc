/* The tables that the component model gives without data: its patterns, and the HIV model life tables. */
#include "reports/model/patterns.h"

#include <math.h>

#include "reports/model/model_table.h"

enum { WIDEST_REDUCTION = 20, REDUCTION_STEP = 5 };

struct schedule_needs logit_needs(const char *by)
{
    return (struct schedule_needs){LOGIT_GROUPS + 1,   NAX_INDEPTH,    .sexed = true,
                                   .logarithms = true, .closed = true, .by = by};
}

void remark_logit_conventions(const struct schedules *schedules)
{
    remark_convention(schedules->result, &logit_convention);
    if (schedules->input.basis == BASIS_RATE)
        text_printf(&schedules->result->remarks, "observed rates become probabilities by the convention %s\n",
                    nax_names[logit_needs(NULL).nax].name);
}

static void begin_tables(struct result *result, const char *key, const char *label, enum value_type type)
{
    result->plotted = "nqx";
    result_begin(result, NULL, 0, (const struct result_column[]){LIFE_ROW_COLUMNS, {0}});
    result_insert_key(result, "sex", "Sex", VALUE_TEXT);
    result_insert_key(result, key, label, type);
    insert_age_key(result, logit_convention.groups);
}

/* `key` is the value of the second key. */
static void add_table(struct result *result, size_t sex, double key, const struct life_row *rows)
{
    for (size_t i = 0; i < logit_convention.groups; i++) {
        result_add_text(result, table_sex_names[sex]);
        result_add(result, key);
        result_add(result, rows[i].age);
        add_life_row(result, &rows[i]);
    }
}

static bool reach(const struct logit_line *line, double e0, const char *name, struct result *result,
                  struct logits *found)
{
    const struct equation equation = logit_line_equation(line);
    return logit_line_at(line, e0, found) ||
           fail("%s %s", name, unreachable(result, &equation, INDICATOR_E0, e0));
}

bool add_patterns(const struct component_file *file, enum table_sex wanted, const char *name, double e0,
                  bool listed, struct result *result)
{
    if (listed)
        begin_tables(result, "pattern", "Pattern", VALUE_TEXT);
    begin_curves(result, MEASURE_PROBABILITY);
    bool any = false;
    for (size_t turn = 0; turn < SEXES; turn++) {
        const enum table_sex sex = listed_sexes[turn];
        const struct sex_components *own = &file->of[sex];
        size_t first = 0;
        if (!own->pattern_count || (wanted != sex && wanted != TABLE_BOTH_SEXES))
            continue;
        if (name && !find_named(own->names, own->pattern_count, "pattern", name, &first))
            return false;
        for (size_t k = first; k < (name ? first + 1 : own->pattern_count); k++) {
            const char *title =
                arena_printf(&result->arena, "%s pattern %s", table_sex_names[sex], own->names[k].name);
            struct logits logits;
            struct life_row rows[LOGIT_GROUPS + 1];
            if (!reach(&(struct logit_line){&own->patterns[k], NULL}, e0, title, result, &logits))
                return false;
            logits_table(&logits, rows);
            if (listed)
                add_table(result, sex, dictionary_add_string(&result->texts, own->names[k].name), rows);
            add_table_curve(result, title, &logit_convention, rows, NULL);
            any = true;
        }
    }
    return any || fail("the system has no patterns of that sex; spehr model cluster makes them");
}

static double e0_of(const struct mortality_options *options)
{
    return isnan(options->indicators[INDICATOR_E0]) ? PATTERN_E0 : options->indicators[INDICATOR_E0];
}

bool patterns_of(struct histories *histories, const struct request *request, struct result *result)
{
    (void)histories;
    const struct mortality_options *options = mortality_options_of(request);
    struct component_file file = {0};
    result->title =
        arena_printf(&result->arena, "Mortality patterns at an expectation of life of %g", e0_of(options));
    remark_convention(result, &logit_convention);
    const bool ok = component_file_read(options->system_name, &file) &&
                    add_patterns(&file, options->sex, options->family, e0_of(options), true, result);
    document_free(&file.document);
    return ok;
}

static bool add_hiv_tables(const struct sex_components *own, enum table_sex sex,
                           const struct mortality_options *options, struct result *result)
{
    const char *name = arena_printf(&result->arena, "the %s table", table_sex_names[sex]);
    const bool usual = isnan(options->reduction);
    struct logits base;
    if (!reach(&(struct logit_line){&own->hiv_free, NULL}, e0_of(options), name, result, &base))
        return false;
    for (int step = 0; step <= (usual ? WIDEST_REDUCTION : 0); step += REDUCTION_STEP) {
        const double reduction = usual ? step : options->reduction;
        struct logits logits = base;
        struct life_row rows[LOGIT_GROUPS + 1];
        if (reduction > 0 && !reach(&(struct logit_line){&base, &own->hiv_excess}, e0_of(options) - reduction,
                                    arena_printf(&result->arena, "%s with HIV", name), result, &logits))
            return false;
        logits_table(&logits, rows);
        add_table(result, sex, reduction, rows);
        add_table_curve(
            result,
            arena_printf(&result->arena, "%s, e0 %g", table_sex_names[sex], e0_of(options) - reduction),
            &logit_convention, rows, NULL);
    }
    return true;
}

bool hiv_life_tables_of(struct histories *histories, const struct request *request, struct result *result)
{
    (void)histories;
    const struct mortality_options *options = mortality_options_of(request);
    struct component_file file = {0};
    result->title = "HIV model life tables";
    remark_convention(result, &logit_convention);
    text_add(&result->remarks, "these tables are an illustration, and not an estimate of any epidemic\n");
    begin_tables(result, "reduction", "Years of life lost to HIV", VALUE_REAL);
    begin_curves(result, MEASURE_PROBABILITY);
    bool ok = component_file_read(NULL, &file);
    for (size_t turn = 0; ok && turn < SEXES; turn++) {
        const enum table_sex sex = listed_sexes[turn];
        if (options->sex == sex || options->sex == TABLE_BOTH_SEXES)
            ok = add_hiv_tables(&file.of[sex], sex, options, result);
    }
    document_free(&file.document);
    return ok;
}
