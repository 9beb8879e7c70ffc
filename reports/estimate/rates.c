#include "reports/estimate/rates.h"

#include <math.h>
#include <string.h>

#include "reports/extract/evaluate.h"
#include "reports/extract/kinds.h"
#include "reports/extract/tally.h"
#include "reports/extract/write.h"
#include "statistics/poisson.h"

enum { BAND_YEARS = 5, LAST_AGE_BAND = 100 };

/* The columns that follow the keys. */
enum { EVENTS, DAYS, BELOW_BANDS, MEASURE_COUNT };

struct scale {
    const char *name, *value;
    enum setting setting;
};

static const struct scale scales[] = {{"age", "age", SETTING_AGES}, {"period", "year", SETTING_PERIODS}};

static void add_default_bounds(const struct scale *scale, const struct population *unit, struct text *bounds)
{
    int first = BAND_YEARS;
    int last = LAST_AGE_BAND;
    if (scale->setting == SETTING_AGES) {
        text_add(bounds, "0,1,");
    } else {
        first = last = unit->spells.count ? civil_from_day(unit->spells.at[0].start).year : 0;
        for (size_t i = 0; i < unit->spells.count; i++) {
            first = (int)fmin(first, civil_from_day(unit->spells.at[i].start).year);
            last = (int)fmax(last, civil_from_day(unit->spells.at[i].end).year);
        }
        first = (int)floor((double)first / BAND_YEARS) * BAND_YEARS;
    }
    for (int bound = first; bound <= last; bound += BAND_YEARS)
        text_printf(bounds, "%s%d", bound == first ? "" : ",", bound);
}

/* Turns the key that names this scale into bands, and adds one if bands are given for no key. `below` gains
 * the condition of being under the first band. */
static bool band_key(struct histories *histories, struct population *unit,
                     const struct definition *definition, const struct scale *scale, struct variables *keys,
                     struct text *below)
{
    struct variable *key = NULL;
    for (size_t i = 0; i < keys->count; i++)
        key = same_name(keys->at[i].definition, scale->name) ? &keys->at[i] : key;
    const char *given = definition->of[scale->setting];
    if (!key && !given)
        return true;
    struct text bounds = {0};
    struct text column = {0};
    struct variables banded = {0};
    int lowest = 0;
    if (!given)
        add_default_bounds(scale, unit, &bounds);
    const bool ok = add_band(&column, key ? key->name : scale->name, scale->value,
                             setting_names[scale->setting], given ? given : text_string(&bounds), &lowest) &&
                    parse_variables(histories, unit, text_string(&column), &banded);
    if (ok)
        *(key ? key : APPEND(*keys)) = banded.at[0];
    text_printf(below, " or %s < %d", scale->value, lowest);
    text_free(&bounds);
    text_free(&column);
    free(banded.at);
    return ok;
}

static bool plan_rates(struct rates *rates, const struct definition *definition, const char *by,
                       struct plan *plan)
{
    struct histories *histories = rates->histories;
    struct population *unit = unit_read(histories, definition->of[SETTING_UNIT]);
    rates->unit = plan->unit = unit;
    if (!unit || (by && !parse_variables(histories, unit, by, &rates->by)))
        return false;
    const char *event = event_path_of(&histories->arena, unit, definition->of[SETTING_EVENT]);
    struct text measures = {0};
    struct variables parsed = {0};
    text_printf(&measures, "count(%s), exposure_days, below: 0", event);
    bool ok = true;
    for (size_t i = 0; i < COUNT_OF(scales) && ok; i++)
        ok = band_key(histories, unit, definition, &scales[i], &rates->by, &measures);
    ok = ok && parse_variables(histories, unit, text_string(&measures), &parsed) &&
         (parsed.count == MEASURE_COUNT || fail("--event must name one event, not \"%s\"", event));
    for (size_t i = 0; i < rates->by.count + parsed.count; i++)
        *APPEND(plan->variables) = i < rates->by.count ? rates->by.at[i] : parsed.at[i - rates->by.count];
    text_free(&measures);
    free(parsed.at);
    const char *condition = definition->of[SETTING_WHERE];
    if (ok && condition)
        plan->filter = parse_condition(histories, unit, condition, NULL);
    return ok && (plan->filter || !condition);
}

static bool mentions_sex(const struct expression *expression)
{
    if (!expression || expression->relation)
        return false;
    return (expression->attribute && same(expression->attribute->name, "sex")) ||
           mentions_sex(expression->left) || mentions_sex(expression->right);
}

/* Time would have to be cut into days for such a key, and an event column has no exposure of its own. */
static bool check_keys(struct rates *rates, const struct plan *plan, const char *event)
{
    rates->births_to_both_sexes = event &&
                                  event_path_of(&rates->histories->arena, rates->unit, event) != event &&
                                  !mentions_sex(plan->filter);
    for (size_t i = 0; i < rates->by.count; i++) {
        const struct variable *key = &rates->by.at[i];
        if (key->expression->drifts || key->expression->counts_events)
            return fail("rates cannot be by %s, which %s", key->name,
                        key->expression->drifts ? "changes from day to day" : "is an event and not a state");
        rates->births_to_both_sexes = rates->births_to_both_sexes && !mentions_sex(key->expression);
    }
    return !plan->filter || !plan->filter->drifts ||
           fail("--where changes from day to day; compare bands instead");
}

struct tabulation {
    struct rates *rates;
    struct tally *tally;
};

static bool take_block(const struct block *block, void *context)
{
    const struct tabulation *tabulation = context;
    struct rates *rates = tabulation->rates;
    const double *events = block_column(block, rates->by.count + EVENTS);
    const double *days = block_column(block, rates->by.count + DAYS);
    const double *below = block_column(block, rates->by.count + BELOW_BANDS);
    for (size_t row = 0; row < block->row_count; row++) {
        if (is_true(below[row])) {
            rates->below_bands.events += events[row];
            rates->below_bands.days += days[row];
        } else if (!tally_add(tabulation->tally, block->values + row, block->capacity,
                              (const double[]){events[row], days[row]})) {
            return false;
        }
    }
    return true;
}

static bool take_cell(const double *row, void *context)
{
    struct rates *rates = context;
    const size_t count = rates->by.count;
    double *key = arena_allocate(&rates->histories->arena, (count + 1) * sizeof *key);
    memcpy(key, row, count * sizeof *key);
    *APPEND(rates->cells) = (struct rate_cell){key, row[count + EVENTS], row[count + DAYS]};
    return true;
}

static bool tabulate(struct rates *rates, const struct plan *plan)
{
    struct tally *tally = tally_new(rates->by.at, rates->by.count, &rates->histories->texts, TALLY_MEMORY);
    const bool ok =
        engine_run(plan, &(struct consumer){NULL, take_block, &(struct tabulation){rates, tally}}) &&
        tally_drain(tally, take_cell, rates);
    tally_free(tally);
    return ok;
}

bool rates_tabulate(struct db *db, const struct definition *definition, const char *by, struct rates *rates)
{
    struct plan plan = {.layout = LAYOUT_RISKS};
    rates->histories = window_of(definition, &plan.window) ? histories_open(db) : NULL;
    const bool ok = rates->histories && plan_rates(rates, definition, by, &plan) &&
                    histories_release(rates->histories) &&
                    check_keys(rates, &plan, definition->of[SETTING_EVENT]) && tabulate(rates, &plan);
    free(plan.variables.at);
    return ok;
}

void rates_write(const struct rates *rates, double level, struct output *output)
{
    static const struct variable measures[] = {
        {"events", "Events observed", .type = VALUE_INTEGER},
        {"person_years", "Years of exposure, each of 365.25 days", .type = VALUE_REAL},
        {"rate", "Events per year of exposure", .type = VALUE_REAL},
        {"lower", "Lower exact Poisson limit of the rate", .type = VALUE_REAL},
        {"upper", "Upper exact Poisson limit of the rate", .type = VALUE_REAL},
    };
    struct variables columns = {0};
    for (size_t i = 0; i < rates->by.count + COUNT_OF(measures); i++)
        *APPEND(columns) = i < rates->by.count ? rates->by.at[i] : measures[i - rates->by.count];
    write_columns(output, columns.at, columns.count);
    double *row = allocate(columns.count, sizeof *row);
    for (size_t i = 0; i < rates->cells.count; i++) {
        const struct rate_cell *cell = &rates->cells.at[i];
        const double years = cell->days / DAYS_PER_YEAR;
        const struct rate rate = poisson_rate(cell->events, years, level);
        const double values[COUNT_OF(measures)] = {cell->events, years, rate.estimate, rate.lower,
                                                   rate.upper};
        memcpy(mempcpy(row, cell->key, rates->by.count * sizeof *row), values, sizeof values);
        write_row(output, rates->histories, row);
    }
    free(row);
    free(columns.at);
}

void rates_remarks(const struct rates *rates, struct text *remarks)
{
    list_omissions(rates->histories, rates->unit, remarks);
    if (rates->below_bands.events > 0 || rates->below_bands.days > 0)
        text_printf(remarks, "left out, below the first band: %.0f events in %.1f years of exposure\n",
                    rates->below_bands.events, rates->below_bands.days / DAYS_PER_YEAR);
    if (rates->births_to_both_sexes)
        text_add(remarks, "exposure is that of both sexes; for fertility add --where 'sex = female'\n");
}

void rates_free(struct rates *rates)
{
    free(rates->by.at);
    free(rates->cells.at);
    histories_free(rates->histories);
}
