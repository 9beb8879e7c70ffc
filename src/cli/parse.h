/* Turns argv into an invocation. */
#ifndef SPEHR_CLI_PARSE_H
#define SPEHR_CLI_PARSE_H

#include "cli/command.h"

/* Accepted before or after any command. Ended by {0}. */
extern const struct option_spec common_options[];

/* `call` starts as {0}, and is freed with invocation_free whatever the outcome. */
bool invocation_parse(struct invocation *call, int argc, char **argv);
void invocation_free(struct invocation *call);

#endif
