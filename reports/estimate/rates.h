/* Events and exposure by any columns, with time split exactly where one of them changes. */
#ifndef SPEHR_ESTIMATE_RATES_H
#define SPEHR_ESTIMATE_RATES_H

#include "output/output.h"
#include "reports/extract/definition.h"
#include "reports/extract/expression.h"

struct rate_cell {
    const double *key; /* a value for each of `by` */
    double events, days;
};

struct rates {
    struct histories *histories; /* for text_of */
    const struct population *unit;
    struct variables by;
    ARRAY(struct rate_cell) cells; /* in order of their keys; each has events or exposure */
    struct rate_cell below_bands;  /* what was left out */
    bool births_to_both_sexes;
};

/* Takes from `definition` the unit, event, where, from, to, ages and periods. `by` is a list of columns, in
 * which `age` and `period` are bands; it may be NULL. `rates` starts as {0}, and is freed whatever the
 * outcome. */
bool rates_tabulate(struct db *db, const struct definition *definition, const char *by, struct rates *rates);

/* With rates per year, and their exact limits at a confidence `level` such as 0.95. */
void rates_write(const struct rates *rates, double level, struct output *output);

/* Appends lines that say what the cells leave out. */
void rates_remarks(const struct rates *rates, struct text *remarks);

void rates_free(struct rates *rates);

#endif
