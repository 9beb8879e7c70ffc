/* The pairs that `merge` is asked to join: two operands, or the rows of a reviewed list. */
#ifndef SPEHR_CLI_MERGE_LIST_H
#define SPEHR_CLI_MERGE_LIST_H

#include "cli/person.h"

struct merge_pair {
    int32_t kept, gone;
    const char *where; /* "list.csv:4: ", or "" */
    bool refused;
};

/* Starts as {0}. Leaves out pairs that are one person already. */
struct merge_list {
    ARRAY(struct merge_pair) pairs;
    struct arena arena;
};

bool merge_list_read(struct merge_list *list, struct db *db, const struct invocation *call);
void merge_list_free(struct merge_list *list);

#endif
