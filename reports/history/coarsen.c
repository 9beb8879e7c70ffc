#include "reports/history/coarsen.h"

#include <math.h>

#include "reports/history/reading.h"

static void coarsen(day_t *day, int months)
{
    if (*day == DAY_MIN || *day == DAY_MAX)
        return;
    const struct civil_date date = civil_from_day(*day);
    const int first_month = (date.month - 1) / months * months + 1;
    const int last_month = first_month + months - 1;
    const day_t first = day_from_civil(date.year, first_month, 1);
    *day = first + (day_from_civil(date.year, last_month, days_in_month(date.year, last_month)) - first) / 2;
}

static void coarsen_values(struct attribute *attribute, int months)
{
    for (size_t i = 0; i < attribute->values.count; i++) {
        struct dated_value *value = &attribute->values.at[i];
        coarsen(&value->from, months);
        if (attribute->type == VALUE_DATE && !isnan(value->value)) {
            day_t day = (day_t)value->value;
            coarsen(&day, months);
            value->value = day;
        }
    }
}

static void coarsen_population(struct population *population, int months)
{
    for (size_t i = 0; i < population->items.count; i++) {
        coarsen(&population->items.at[i].start, months);
        coarsen(&population->items.at[i].end, months);
        coarsen(&population->items.at[i].until, months);
    }
    for (size_t e = 0; e < population->events.count; e++)
        for (size_t i = 0; i < population->events.at[e]->occurrences.count; i++)
            coarsen(&population->events.at[e]->occurrences.at[i].day, months);
    for (size_t a = 0; a < population->attributes.count; a++)
        coarsen_values(population->attributes.at[a], months);
}

void histories_coarsen(struct histories *histories, int months)
{
    coarsen_population(&histories->events, months);
    for (size_t p = 0; p < histories->populations.count; p++)
        coarsen_population(histories->populations.at[p], months);
    for (size_t i = 0; i < histories->observation.count; i++) {
        coarsen(&histories->observation.at[i].start, months);
        coarsen(&histories->observation.at[i].end, months);
    }
    spells_derive_again(histories);
}
