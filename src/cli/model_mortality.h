/* The kinds of `spehr model` that describe a schedule of mortality. */
#ifndef SPEHR_CLI_MODEL_MORTALITY_H
#define SPEHR_CLI_MODEL_MORTALITY_H

#define EACH_MORTALITY_MODEL(X)

#endif
