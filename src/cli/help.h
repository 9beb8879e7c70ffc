/* Prints help to standard output, from the definitions of the commands. */
#ifndef SPEHR_CLI_HELP_H
#define SPEHR_CLI_HELP_H

#include "cli/command.h"

/* The overview if `command` is NULL. */
void help_print(const struct command *command);

/* For a command's more_help: a heading, and a term with its wrapped explanation. */
void help_heading(const char *title);
void help_entry(const char *term, const char *explanation);

#endif
