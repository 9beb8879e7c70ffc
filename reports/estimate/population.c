/* The size and make-up of the population, and how it changes from one 1 January to the next. */
#include <math.h>

#include "reports/estimate/tabulate.h"
#include "reports/extract/kinds.h"

enum { PRESENT = 1, BIRTHS, DEATHS, ARRIVALS, DEPARTURES, FLOW_MEASURES };

/* Those enumerated on 1 January were there already; those who are born or arrive on it were not. */
static const char FLOWS[] = "present: observed or (entry_date = date and exposure_days > 0 and not "
                            "any(birth) and not any(in_migration)), "
                            "count(birth), count(death), count(in_migration), count(out_migration)";

/* A calendar-year file's age is the one reached during the year. */
static const char AGE_ON_1_JANUARY[] = "when(known(age), greatest(age - 1, 0))";

static const char EVEN_AGES[] = "0,5,10,15,20,25,30,35,40,45,50,55,60,65,70,75,80,85,90";

static bool is_by(struct histories *histories, const char *by, const char *name, bool *found)
{
    struct variables keys = {0};
    const bool ok = unit_read(histories, NULL) && parse_variables(histories, histories->people, by, &keys);
    for (size_t i = 0; i < keys.count; i++)
        *found = *found || same_name(keys.at[i].definition, name);
    free(keys.at);
    return ok;
}

static double time_of(const struct cells *cells, const double *key)
{
    for (size_t i = 0; i < cells->keys.count; i++)
        if (one_of(cells->keys.at[i].name, "year|period"))
            return key[i];
    return 0;
}

static void list_population(const struct cells *cells, bool counted, struct result *result)
{
    const size_t measure = counted ? PRESENT : EXPOSURE;
    struct dictionary times = {0};
    double *totals = allocate(cells->list.count + 1, sizeof *totals);
    for (int pass = 0; pass < 2; pass++) {
        for (struct span cell = {0}; next_group(cells, cells->keys.count, &cell);) {
            const double size = span_mean(cells, cell, measure) / (counted ? 1 : DAYS_PER_YEAR);
            double *total = &totals[dictionary_add(&times, (const double[]){time_of(cells, cell.first->key)},
                                                   sizeof(double))];
            *total += pass == 0 ? size : 0;
            if (pass == 1 && size > 0) {
                result_add_keys(result, cells, cell.first->key);
                result_add(result, size);
                result_add(result, 100 * size / *total);
            }
        }
    }
    free(totals);
    dictionary_free(&times);
}

bool population_of(struct histories *histories, const struct request *request, struct result *result)
{
    const char *by = request->of[CHOICE_BY] ? request->of[CHOICE_BY] : "year";
    bool counted = false;
    bool by_age = false;
    struct cells cells = {0};
    const struct tabulation on_1_january = {
        FLOWS, FLOW_MEASURES, .by = by, .ages = EVEN_AGES, .age = AGE_ON_1_JANUARY, .calendar_years = true};
    const struct tabulation lived = {"", 1, .ages = EVEN_AGES};
    const bool ok = is_by(histories, by, "year", &counted) && is_by(histories, by, "age", &by_age) &&
                    tabulate(histories, request, counted ? &on_1_january : &lived, &cells, result);
    if (ok) {
        const struct result_column size =
            counted ? (struct result_column){"people", "People on 1 January", .role = ROLE_COUNT}
                    : (struct result_column){"person_years", "Person-years", .role = ROLE_NUMBER};
        result->title = counted ? "Population on 1 January" : "Person-years lived";
        result->plotted = by_age ? "percent" : size.name;
        result->pyramid = true;
        result_begin(result, &cells, cells.keys.count,
                     (const struct result_column[]){
                         size, {"percent", "Per cent of the total", .role = ROLE_NUMBER}, {0}});
        list_population(&cells, counted, result);
    }
    cells_free(&cells);
    return ok;
}

static const struct result_column growth_columns[] = {
    {"population", "People on 1 January", ROLE_COUNT, .at_bound = true},
    {"births", "Births", ROLE_COUNT, .axis = "Events"},
    {"deaths", "Deaths", ROLE_COUNT, .axis = "Events"},
    {"in_migrations", "In-migrations", ROLE_COUNT, .axis = "Events"},
    {"out_migrations", "Out-migrations", ROLE_COUNT, .axis = "Events"},
    {"other_change", "Other change", ROLE_COUNT, .axis = "Events"},
    {"person_years", "Person-years", .role = ROLE_YEARS},
    {"birth_rate", "Birth rate", ROLE_NUMBER, .axis = "Rate per person-year"},
    {"death_rate", "Death rate", ROLE_NUMBER, .axis = "Rate per person-year"},
    {"growth_rate", "Total growth", ROLE_NUMBER, .axis = "Growth rate per year"},
    {"natural_growth_rate", "Natural growth", ROLE_NUMBER, .axis = "Growth rate per year"},
    {0},
};

/* One row, of the years from `from` to before `to`. The growth rates are logarithms of ratios, as in Table 22
 * of Clark (2001). */
static void add_balance(const struct cells *cells, struct span group, double from, double to,
                        double last_observed, struct result *result)
{
    const struct span span = span_between(cells, group, from, to);
    const double first = span.first->key[cells->keys.count - 1];
    const double next =
        to <= last_observed ? span_mean(cells, span_between(cells, group, to, to + 1), PRESENT) : NAN;
    double sums[FLOW_MEASURES];
    for (size_t i = 0; i < FLOW_MEASURES; i++)
        sums[i] = span_mean(cells, i == PRESENT ? (struct span){span.first, 1} : span, i);
    const double by_nature = sums[PRESENT] + sums[BIRTHS] - sums[DEATHS];
    const double other = next - by_nature - sums[ARRIVALS] + sums[DEPARTURES];
    const double years = span_years(cells, span);
    result_add_keys(result, cells, span.first->key);
    result->values.at[result->values.count - 1] = from;
    for (size_t i = PRESENT; i < FLOW_MEASURES; i++)
        result_add(result, sums[i]);
    result_add(result, fabs(other) < 1e-9 * next ? 0 : other);
    result_add(result, years);
    result_add(result, sums[BIRTHS] / years);
    result_add(result, sums[DEATHS] / years);
    result_add(result, log(next / sums[PRESENT]) / (to - first));
    result_add(result, isnan(next) ? NAN : log(by_nature / sums[PRESENT]) / (to - first));
}

/* A study that closes around the new year leaves a few days in the next, which tell nothing of the
 * population. */
static double last_observed_year(const struct cells *cells, double last_shown)
{
    const size_t key = cells->keys.count - 1;
    double last = -INFINITY;
    for (size_t i = 0; i < cells->list.count; i++)
        last = fmax(last, cells->list.at[i].key[key]);
    double years[2] = {0};
    for (struct span cell = {0}; next_group(cells, cells->keys.count, &cell);)
        if (cell.first->key[key] >= last - 1)
            years[cell.first->key[key] == last] += span_years(cells, cell);
    return fmin(last - (years[1] < STUB_YEAR * years[0]), last_shown + 1);
}

/* `periods` may be NULL. */
static void list_growth(struct cells *cells, const struct variable *periods, int last_shown,
                        struct result *result)
{
    const size_t key = cells->keys.count - 1;
    const double last_observed = last_observed_year(cells, last_shown);
    if (periods)
        cells->keys.at[key] = *periods;
    result_begin(result, cells, cells->keys.count, growth_columns);
    for (struct span group = {0}; next_group(cells, key, &group);) {
        double done = -INFINITY;
        for (size_t i = 0; i < group.count && group.first[i].key[key] <= last_shown; i++) {
            const double year = group.first[i].key[key];
            const double from = periods ? band_holding(periods->expression, year) : year;
            if (year < done || isnan(from))
                continue;
            done = fmin(band_end(&result->columns.at[key], from), last_shown + 1);
            add_balance(cells, group, from, done, last_observed, result);
        }
    }
}

static bool read_periods(struct histories *histories, const char *bounds, struct variables *periods)
{
    struct text column = {0};
    int lowest = 0;
    const bool ok = add_band(&column, "period \"Period\"", "year", "periods", bounds, &lowest) &&
                    parse_variables(histories, histories->people, text_string(&column), periods);
    text_free(&column);
    return ok;
}

bool growth_of(struct histories *histories, const struct request *request, struct result *result)
{
    enum { LAST_YEAR = 9998 };
    const char *bounds = request->definition.of[SETTING_PERIODS];
    struct request by_year = *request;
    struct window window;
    int last = LAST_YEAR;
    if (!window_of(&request->definition, &window) ||
        !setting_integer(&request->definition, SETTING_TO, -LAST_YEAR, LAST_YEAR, &last))
        return false;
    by_year.definition.of[SETTING_PERIODS] = NULL;
    if (request->definition.of[SETTING_TO])
        by_year.definition.of[SETTING_TO] = arena_printf(&histories->arena, "%d", last + 1);
    struct cells cells = {0};
    struct variables periods = {0};
    bool ok = tabulate(histories, &by_year,
                       &(struct tabulation){FLOWS, FLOW_MEASURES, .last_key = "year", .age = AGE_ON_1_JANUARY,
                                            .calendar_years = true},
                       &cells, result) &&
              (!bounds || read_periods(histories, bounds, &periods));
    for (size_t i = 0; ok && i < cells.keys.count; i++)
        ok = !same(cells.keys.at[i].name, "period") ||
             fail("growth takes its periods from --periods, not --by");
    result->title = "Population growth";
    result->plotted = "growth_rate,natural_growth_rate";
    if (ok)
        list_growth(&cells, periods.at, last, result);
    free(periods.at);
    cells_free(&cells);
    return ok;
}

bool sex_ratios_of(struct histories *histories, const struct request *request, struct result *result)
{
    enum { MALE_DAYS = 1, FEMALE_DAYS, BOYS, GIRLS, MEASURES };
    static const char measures[] = "m: (sex = male) * exposure_days, f: (sex = female) * exposure_days, "
                                   "boys: (sex = male) * count(birth), girls: (sex = female) * count(birth)";
    static const struct result_column columns[] = {
        {"male_years", "Male person-years", .role = ROLE_NUMBER},
        {"female_years", "Female person-years", .role = ROLE_YEARS},
        {"sex_ratio", "Whole population", ROLE_ESTIMATE, "Males per 100 females", .off_zero = true},
        {"male_births", "Boys born", .role = ROLE_COUNT},
        {"female_births", "Girls born", .role = ROLE_COUNT},
        {"at_birth", "At birth", ROLE_ESTIMATE, "Males per 100 females", .off_zero = true},
        {0},
    };
    struct cells cells = {0};
    const bool ok = tabulate(histories, request,
                             &(struct tabulation){measures, MEASURES, .ages = EVEN_AGES, .by_person = true},
                             &cells, result);
    result->title = "Sex ratios";
    result->plotted = "sex_ratio";
    if (ok)
        result_begin(result, &cells, cells.keys.count, columns);
    for (struct span cell = {0}; ok && next_group(&cells, cells.keys.count, &cell);) {
        result_add_keys(result, &cells, cell.first->key);
        for (size_t male = MALE_DAYS; male < MEASURES; male += 2) {
            const double unit = male == MALE_DAYS ? DAYS_PER_YEAR : 1;
            result_add(result, span_mean(&cells, cell, male) / unit);
            result_add(result, span_mean(&cells, cell, male + 1) / unit);
            result_add_estimate(result, ratio_estimate(&cells, cell,
                                                       (struct ratio){male, male + 1, 100, ERRORS_BY_PERSON},
                                                       LIMITS_LOG, request->level));
        }
    }
    cells_free(&cells);
    return ok;
}
