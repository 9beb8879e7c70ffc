#include "reports/kin/kin.h"

#include "base/embedded.h"
#include "base/text.h"
#include "output/result.h"

static void as_given(struct output *output, const PGresult *rows, const struct kin_request *request)
{
    (void)request;
    output_result(output, rows);
}

const struct kin_kind kin_kinds[] = {
    {"ancestors", "ID", "each ancestor once, with their generation", 1, 1, KIN_GENERATIONS, as_given, NULL},
    {"descendants", "ID", "each descendant once, with their generation", 1, 1, KIN_GENERATIONS, as_given,
     NULL},
    {"generations", "[ID...]", "the longest line of known ancestors, of everyone or of those named", 0,
     SIZE_MAX, KIN_NO_OPTION, as_given, NULL},
    {"lines", "ID", "a row for each line of descent, through spouses and children", 1, 1, KIN_GENERATIONS,
     tabulate_lines, NULL},
    {"living", "ID", "the kin of each type who are alive on a day", 1, 1, KIN_DAY, as_given, NULL},
    {"counts", "[ID...]", "the number of living kin of each type, for everyone alive on a day", 0, SIZE_MAX,
     KIN_DAY, as_given, NULL},
    {"relationship", "ID ID", "what the second person is to the first", 2, 2, KIN_NO_OPTION, as_given, NULL},
    {"kinship", "ID ID...", "the coefficients of kinship and relatedness of each pair", 2, SIZE_MAX,
     KIN_NO_OPTION, tabulate_kinship, NULL},
    {"inbreeding", "[ID...]", "the inbreeding coefficient, of everyone or of those named", 0, SIZE_MAX,
     KIN_NO_OPTION, tabulate_inbreeding, NULL},
    {"chart", "ID", "a chart of spouses and descendants, in SVG", 1, 1, KIN_GENERATIONS, NULL, draw_chart},
    {0},
};

static PGresult *query(struct db *db, const struct kin_kind *kind, const struct kin_request *request)
{
    const bool needs_pedigree = kind->tabulate == tabulate_kinship || kind->tabulate == tabulate_inbreeding;
    const char *sql = embedded_query("reports/kin/kin.sql", needs_pedigree ? "pedigree" : kind->name);
    if (kind->option == KIN_NO_OPTION)
        return db_query(db, sql, PARAMS(request->people));
    return db_query(db, sql,
                    PARAMS(request->people, kind->option == KIN_DAY ? request->day : request->generations));
}

bool kin_answer(struct db *db, const struct kin_kind *kind, const struct kin_request *request)
{
    struct output *output = kind->tabulate ? output_open(request->path) : NULL;
    PGresult *rows = output || !kind->tabulate ? query(db, kind, request) : NULL;
    bool ok = rows != NULL;
    if (ok && kind->tabulate)
        kind->tabulate(output, rows, request);
    else if (ok)
        ok = kind->draw(rows, request);
    PQclear(rows);
    return kind->tabulate ? output_close(output, ok) : ok;
}
