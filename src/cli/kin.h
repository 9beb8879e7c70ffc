/* What the kinds of `spehr kin` share with each other and with the models that rest on kin. */
#ifndef SPEHR_CLI_KIN_H
#define SPEHR_CLI_KIN_H

#include "cli/command.h"
#include "date/calendar.h"

// clang-format off
#define RESPONDENT_OPTIONS \
    {"where", 0, "CONDITION", "count only those who meet it, as in 'village = north'"}, \
    {"weights", 0, "NAME", "the attribute that holds sampling weights"}, \
    {"survey", 0, NULL, "take the weights of a DHS recode"}

#define TABLE_OR_FIGURE_OPTIONS \
    {"output", 'o', "FILE", "write a table (.csv, .dta...) or a figure (.svg) to FILE"}, \
    {"plot", 0, "COLUMNS", "what the figure shows"}
// clang-format on

/* A year or a month stands for its first day, as in the calendar-year files. Leaves *day alone if the option
 * is not given. */
bool option_day(const struct invocation *call, const char *name, day_t *day);

extern const struct command kin_orphans, kin_orphan_resources;

#endif
