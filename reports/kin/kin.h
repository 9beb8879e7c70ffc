/* The questions that `spehr kin` answers. Most are one query on the SQL functions of the same names. */
#ifndef SPEHR_REPORTS_KIN_KIN_H
#define SPEHR_REPORTS_KIN_KIN_H

#include "db/db.h"
#include "output/output.h"

/* As SQL reads them. */
struct kin_request {
    const char *people;      /* an array of ids, such as {12,40} */
    const char *generations; /* NULL for all */
    const char *day;
    const char *path; /* NULL for standard output */
    bool shows_source_ids;
};

/* The option that a kind needs or accepts. */
enum kin_option { KIN_NO_OPTION, KIN_GENERATIONS, KIN_DAY };

struct kin_kind {
    const char *name, *operands, *summary;
    size_t min_people, max_people;
    enum kin_option option;
    /* Makes a table of the rows of the query `name` in kin.sql. If NULL, `draw` writes the result instead. */
    void (*tabulate)(struct output *output, const PGresult *rows, const struct kin_request *request);
    bool (*draw)(const PGresult *rows, const struct kin_request *request);
};

/* Ended by {0}. */
extern const struct kin_kind kin_kinds[];

bool kin_answer(struct db *db, const struct kin_kind *kind, const struct kin_request *request);

void tabulate_lines(struct output *output, const PGresult *rows, const struct kin_request *request);
void tabulate_kinship(struct output *output, const PGresult *rows, const struct kin_request *request);
void tabulate_inbreeding(struct output *output, const PGresult *rows, const struct kin_request *request);
bool draw_chart(const PGresult *rows, const struct kin_request *request);

#endif
