#include "reports/pool/columns.h"

static const struct variable *find(const struct variables *columns, const char *name)
{
    for (size_t i = 0; i < columns->count; i++)
        if (same(columns->at[i].name, name))
            return &columns->at[i];
    return NULL;
}

static bool refuse_columns(void)
{
    hint("choose the columns that the sites share with --columns");
    return false;
}

static bool has_all(const struct variables *columns, const char *site, const struct variables *wanted,
                    const char *wanting_site)
{
    for (size_t i = 0; i < wanted->count; i++)
        if (!find(columns, wanted->at[i].name)) {
            report_error("site %s has the column \"%s\", and site %s does not", wanting_site,
                         wanted->at[i].name, site);
            return refuse_columns();
        }
    return true;
}

static bool have_same_codes(const struct attribute *first, const struct attribute *second)
{
    bool alike = second && first->codes.count == second->codes.count;
    for (size_t i = 0; alike && i < first->codes.count; i++)
        alike = same(first->codes.at[i].value, second->codes.at[i].value) &&
                same(first->codes.at[i].label, second->codes.at[i].label);
    return alike;
}

static void drop_labels(struct arena *arena, struct variable *column)
{
    struct expression *plain = arena_allocate(arena, sizeof *plain);
    *plain = *column->expression;
    plain->attribute = NULL;
    column->expression = plain;
}

bool pool_columns(struct sites *sites, size_t site, const struct variables *columns, struct variables *pooled)
{
    static const char *const types[] = {[VALUE_FLAG] = "0 or 1",
                                        [VALUE_INTEGER] = "a whole number",
                                        [VALUE_REAL] = "a number",
                                        [VALUE_DATE] = "a date",
                                        [VALUE_TEXT] = "text"};
    const char *first = sites->at[0].name;
    const char *name = sites->at[site].name;
    for (size_t i = 0; site == 0 && i < columns->count; i++)
        *APPEND(*pooled) = columns->at[i];
    if (!has_all(columns, name, pooled, first) || !has_all(pooled, first, columns, name))
        return false;
    for (size_t i = 0; i < pooled->count; i++) {
        struct variable *column = &pooled->at[i];
        const struct variable *own = &columns->at[i];
        if (!same(own->name, column->name)) {
            report_error("column %zu is \"%s\" at site %s, but \"%s\" at site %s", i + 1, column->name, first,
                         own->name, name);
            return refuse_columns();
        }
        if (own->type != column->type)
            return fail("the column \"%s\" is %s at site %s, but %s at site %s", own->name,
                        types[column->type], first, types[own->type], name);
        if (column->expression && column->expression->attribute &&
            !have_same_codes(column->expression->attribute, own->expression->attribute))
            drop_labels(&sites->arena, column);
    }
    return true;
}
