/* Rows of an extract, to an output. */
#ifndef SPEHR_EXTRACT_WRITE_H
#define SPEHR_EXTRACT_WRITE_H

#include "output/output.h"
#include "reports/extract/extract.h"

/* Starts a table with these columns. */
void write_columns(struct output *output, const struct variable *variables, size_t count);
void write_value(struct output *output, const struct histories *histories, enum value_type type,
                 double value);

bool extract_write(struct extract *extract, struct output *output);

#endif
