#include "reports/indirect/excerpt.h"

#include <math.h>
#include <string.h>

enum { GROUP_YEARS = 5 };

static bool choose_rows(struct excerpt *excerpt, const char *only)
{
    const struct table *table = excerpt->file.table;
    const char *value = only ? strchr(only, '=') : NULL;
    if (only && !value)
        return fail("--rows must be COLUMN=VALUE, not \"%s\"", only);
    char *name = value ? format_string("%.*s", (int)(value - only), only) : NULL;
    const size_t column = name ? table_find(table, name) : NO_COLUMN;
    value = value ? value + 1 + strspn(value + 1, " ") : NULL;
    for (size_t row = 0; row < table_row_count(table); row++)
        if (!value || (column != NO_COLUMN && strcasecmp(table_cell(table, row, column), value) == 0))
            *APPEND(excerpt->rows) = row;
    const bool ok =
        excerpt->rows.count || (column == NO_COLUMN ? fail("%s has no column \"%s\"", excerpt->name, name)
                                                    : fail("%s has no row with %s", excerpt->name, only));
    free(name);
    return ok;
}

bool excerpt_read(const char *path, const struct table_options *options, const char *only,
                  const char *age_names, struct excerpt *excerpt)
{
    excerpt->name = path;
    return (age_names ? age_table_read_by(path, options, age_names, &excerpt->file)
                      : age_table_read(path, options, &excerpt->file)) &&
           choose_rows(excerpt, only);
}

void excerpt_free(struct excerpt *excerpt)
{
    table_free(excerpt->file.table);
    free(excerpt->rows.at);
}

bool excerpt_columns(struct excerpt *excerpt, const char *const *names, size_t count, size_t *columns)
{
    for (size_t i = 0; i < count; i++)
        columns[i] = table_find(excerpt->file.table, names[i]);
    return age_table_numbers(&excerpt->file, columns, count);
}

bool excerpt_number(const struct excerpt *excerpt, size_t row, size_t column, double most, double *number)
{
    *number = NAN;
    return table_is_missing(table_cell(excerpt->file.table, row, column)) ||
           age_table_number(&excerpt->file, row, column, 0, most, number);
}

enum table_sex sex_named(const char *word)
{
    return one_of(word, "male|males|m|men|man")           ? TABLE_MALE
           : one_of(word, "female|females|f|women|woman") ? TABLE_FEMALE
                                                          : TABLE_BOTH_SEXES;
}

bool excerpt_sex(const struct excerpt *excerpt, size_t row, enum table_sex otherwise, enum table_sex *sex)
{
    const struct table *table = excerpt->file.table;
    const size_t column = table_find(table, "sex");
    *sex = otherwise;
    if (column == NO_COLUMN)
        return true;
    const char *label = table_cell_label(table, row, column);
    const char *word = label ? label : table_cell(table, row, column);
    *sex = sex_named(word);
    return *sex != TABLE_BOTH_SEXES || one_of(word, "unknown|both|total|all|both sexes") ||
           age_table_fail(&excerpt->file, row, column, "is not female, male or both");
}

/* The last age of a group written as 5-9: NaN if none is written, and infinite for 85+. */
static double written_end(const char *cell)
{
    const char *rest = cell + strspn(cell, "0123456789");
    if (*rest == '.' || *rest == ',' || !*rest || one_of(rest, " years"))
        return NAN;
    rest += strcspn(rest, "0123456789");
    return *rest ? strtod(rest, NULL) : INFINITY;
}

bool excerpt_group(const struct excerpt *excerpt, size_t row, int first_age, int count, bool *seen,
                   int *group)
{
    const struct age_table *file = &excerpt->file;
    double age = 0;
    if (!age_table_age(file, row, &age))
        return false;
    const double end = written_end(table_cell(file->table, row, file->age));
    const int place = (int)floor((age - first_age) / GROUP_YEARS);
    *group = -1;
    if (place < 0 || place >= count || isinf(end))
        return true;
    if (age != first_age + place * GROUP_YEARS || end < age + GROUP_YEARS - 1 || end > age + GROUP_YEARS)
        return age_table_fail(file, row, file->age, "is not a five-year group such as 15-19");
    if (seen[place]) {
        age_table_fail(file, row, file->age, "comes twice");
        hint("if the file holds several tables, choose one with --rows COLUMN=VALUE");
        return false;
    }
    seen[place] = true;
    *group = place;
    return true;
}

void add_values(struct result *result, const double *values, size_t count)
{
    for (size_t i = 0; i < count; i++)
        result_add(result, values[i]);
}
