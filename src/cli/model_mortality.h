/* The kinds of `spehr model` that describe a schedule of mortality. */
#ifndef SPEHR_CLI_MODEL_MORTALITY_H
#define SPEHR_CLI_MODEL_MORTALITY_H

// clang-format off
#define EACH_MORTALITY_MODEL(X) \
    X(heligman_pollard) \
    X(components) \
    X(nearest_pattern) \
    X(pattern) \
    X(hiv_life_table) \
    X(build_components) \
    X(cluster) \
    X(life_table) \
    X(calibrate) \
    X(validate)
// clang-format on

#endif
