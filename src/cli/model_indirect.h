/* The kinds of `spehr model` that rest on the survival of kin. */
#ifndef SPEHR_CLI_MODEL_INDIRECT_H
#define SPEHR_CLI_MODEL_INDIRECT_H

#define EACH_INDIRECT_MODEL(X)

#endif
