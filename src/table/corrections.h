/* The columns that `quarantine export` adds to a table, by which a corrected row names its entries. */
#ifndef SPEHR_TABLE_CORRECTIONS_H
#define SPEHR_TABLE_CORRECTIONS_H

#define ENTRY_COLUMN "spehr_entry"
#define PROBLEM_COLUMN "spehr_problem"

#endif
