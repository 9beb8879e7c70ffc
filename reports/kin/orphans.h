/* The register's orphans and their living kin, on one day or on each 1 January. */
#ifndef SPEHR_REPORTS_KIN_ORPHANS_H
#define SPEHR_REPORTS_KIN_ORPHANS_H

#include "reports/estimate/request.h"

/* The request's `model`. */
struct orphan_options {
    day_t day; /* DAY_MIN for each 1 January */
    double aunt_relatedness;
};

estimator orphans_of, kin_resources_of;

#endif
