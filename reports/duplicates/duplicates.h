/* Pairs of people who may be one, ranked, in a table that can be reviewed and given to `merge --list`. */
#ifndef SPEHR_REPORTS_DUPLICATES_DUPLICATES_H
#define SPEHR_REPORTS_DUPLICATES_DUPLICATES_H

#include "db/db.h"
#include "output/output.h"

struct duplicate_options {
    double min_score;    /* to be listed */
    double accept_score; /* to be marked for merging */
};

bool duplicates_write(struct db *db, const struct duplicate_options *options, struct output *output);

#endif
