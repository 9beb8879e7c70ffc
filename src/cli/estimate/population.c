#include "cli/estimate/run.h"

static enum exit_code run(const struct invocation *call)
{
    return run_estimator(call, population_of);
}

const struct command estimate_population = {
    .name = "estimate population",
    .summary = "people or person-years, by year, age and sex",
    .options =
        (const struct option_spec[]){
            BY_OPTIONS, AGES_OPTION("0,5,10,...,90"), SAMPLE_OPTIONS, RESULT_OPTIONS, {0}},
    .description =
        "With year among the --by columns, as by default, this counts people at the start of 1 January, by "
        "completed age. Otherwise it sums the person-years lived. Percentages are of each year or period.",
    .examples = "spehr estimate population --by year,sex,age\n"
                "spehr estimate population --by sex,age -o pyramid.svg",
    .run = run,
};
