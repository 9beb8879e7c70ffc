/* The options that extracts and estimates share. */
#ifndef SPEHR_CLI_EXTRACT_OPTIONS_H
#define SPEHR_CLI_EXTRACT_OPTIONS_H

#include "cli/command.h"
#include "reports/extract/definition.h"

// clang-format off
#define SELECTION_OPTIONS \
    {"unit", 0, "TYPE", "the type of item: person (the default), union, household or a site's own"}, \
    {"where", 0, "CONDITION", "keep only the time that meets it, as in 'sex = female and age >= 15'"}, \
    {"from", 0, "YEAR", "the first calendar year"}, \
    {"to", 0, "YEAR", "the last calendar year"}
// clang-format on

/* Replaces each setting that the command line gives. */
void take_settings(const struct invocation *call, struct definition *definition);

/* The command as a shell would take it, without --db, which may hold a password, and without --as-of, as the
 * change is stated beside it. The caller frees it. */
char *command_line(const struct invocation *call);

/* Prints each line to standard error, and frees the text. */
void note_remarks(struct text *remarks);

#endif
