/* What the descriptive kinds of estimate share: their options, and the path from those to a table or figure.
 */
#ifndef SPEHR_CLI_ESTIMATE_RUN_H
#define SPEHR_CLI_ESTIMATE_RUN_H

#include "cli/estimate.h"
#include "cli/extract_options.h"
#include "reports/estimate/request.h"

// clang-format off
#define BY_OPTIONS \
    {"by", 0, "LIST", "sex, age, period, year, attributes, or any other columns of an extract"}, \
    {"periods", 0, "LIST", "first years of the periods (every fifth year)"}

#define AGES_OPTION(usual) {"ages", 0, "LIST", "lower bounds of the age bands (" usual ")"}

#define SAMPLE_OPTIONS \
    {"where", 0, "CONDITION", "keep only the time that meets it, as in 'village = north'"}, \
    {"from", 0, "YEAR", "the first calendar year"}, \
    {"to", 0, "YEAR", "the last calendar year"}, \
    {"weights", 0, "NAME", "the attribute that holds sampling weights"}, \
    {"cluster", 0, "NAME", "that of the primary sampling unit, for limits that follow the design"}, \
    {"strata", 0, "NAME", "that of the sampling stratum"}, \
    {"survey", 0, NULL, "short for --weights weight --cluster psu --strata stratum"}

#define RECALL_OPTION \
    {"recall", 0, "LIST", "bounds of years before the interview, as in 0,3; counts time in whole months, as DHS does"}

#define RESULT_OPTIONS \
    {"impute", 0, "N", "pool N versions of the uncertain dates by Rubin's rules"}, \
    {"seed", 0, "N", "for --impute (1)"}, \
    {"output", 'o', "FILE", "write a table (.csv, .dta...) or a figure (.svg) to FILE"}, \
    {"plot", 0, "COLUMNS", "what the figure shows"}
// clang-format on

/* Takes each of the shared options that the command line gives. */
bool request_of(const struct invocation *call, struct request *request);

#define REGISTER_ONLY "ages|periods|hazards|recall|where|from|to|weights|cluster|strata|survey|impute"

/* Fails if an option in the list `register_only` is given. */
bool suits_a_file(const struct invocation *call, const char *file_option, const char *register_only);

enum exit_code run_request(const struct invocation *call, const struct request *request, estimator *estimate);

/* Both of those. */
enum exit_code run_estimator(const struct invocation *call, estimator *estimate);

#endif
