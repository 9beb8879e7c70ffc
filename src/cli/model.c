/* A kind of model is a file that defines `const struct command model_NAME`, and a line in one of two lists.
 */
#include "cli/commands.h"
#include "cli/model_indirect.h"
#include "cli/model_mortality.h"

#define EACH_MODEL(X) EACH_MORTALITY_MODEL(X) EACH_INDIRECT_MODEL(X)
#define DECLARE_MODEL(name) extern const struct command model_##name;
#define MODEL_ADDRESS(name) &model_##name,

EACH_MODEL(DECLARE_MODEL)

const struct command model_command = {
    .name = "model",
    .has_past = true,
    .summary = "fit mortality models, and estimate from the survival of kin",
    .operands = "KIND",
    .kinds = (const struct command *const[]){EACH_MODEL(MODEL_ADDRESS) NULL},
    .examples = "spehr model heligman-pollard --counts counts.csv\n"
                "spehr model life-table --sex female --5q0 0.09 --45q15 0.45",
};
