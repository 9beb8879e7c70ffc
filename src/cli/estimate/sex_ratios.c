#include "cli/estimate/run.h"

static enum exit_code run(const struct invocation *call)
{
    return run_estimator(call, sex_ratios_of);
}

const struct command estimate_sex_ratios = {
    .name = "estimate sex-ratios",
    .summary = "males per 100 females, living and at birth",
    .options =
        (const struct option_spec[]){
            BY_OPTIONS, AGES_OPTION("0,5,10,...,90"), SAMPLE_OPTIONS, LEVEL_OPTION, RESULT_OPTIONS, {0}},
    .description =
        "The ratio of the living is one of person-years. That at birth counts the births within observation.",
    .examples = "spehr estimate sex-ratios --by period\n"
                "spehr estimate sex-ratios --by age -o ratios.svg",
    .run = run,
};
