#include "reports/extract/extract.h"

#include "reports/extract/kinds.h"

struct extract *extract_open(struct db *db, const struct definition *definition)
{
    struct extract *extract = allocate(1, sizeof *extract);
    extract->histories = histories_open(db);
    if (extract->histories && plan_extract(extract->histories, definition, &extract->plan) &&
        histories_release(extract->histories)) {
        for (size_t i = 0; i < extract->plan.variables.count; i++)
            *APPEND(extract->variables) = extract->plan.variables.at[i];
        return extract;
    }
    extract_close(extract);
    return NULL;
}

bool extract_run(struct extract *extract, const struct consumer *consumer)
{
    return engine_run(&extract->plan, consumer);
}

void extract_note(const struct extract *extract)
{
    note_omissions(extract->histories, extract->plan.unit);
}

void extract_close(struct extract *extract)
{
    if (!extract)
        return;
    free(extract->variables.at);
    free(extract->plan.variables.at);
    histories_free(extract->histories);
    free(extract);
}
