/* Rows as lines of CSV that read back the same and that a spreadsheet will not run as formulas. */
#include <string.h>

#include "table/csv/csv.h"

bool starts_like_formula(const char *text, size_t length)
{
    size_t at = 0;
    while (at < length && text[at] == '\'')
        at++;
    return at < length && text[at] && strchr("=+-@", text[at]);
}

static bool is_plain_number(const char *text)
{
    return !text[strspn(text, "0123456789+-.eE")] && number_parse(text, '.', NULL, NULL);
}

void table_field_csv(const char *field, struct text *line)
{
    /* Any separator that the reader might detect is quoted, not the comma alone. */
    const bool quoted = strpbrk(field, ",;|\t\"\r\n");
    if (quoted)
        text_add_char(line, '"');
    if (starts_like_formula(field, strlen(field)) && !is_plain_number(field))
        text_add_char(line, '\'');
    for (const char *quote = NULL; (quote = strchr(field, '"')); field = quote + 1) {
        text_add_bytes(line, field, (size_t)(quote - field));
        text_add(line, "\"\"");
    }
    text_add(line, field);
    if (quoted)
        text_add_char(line, '"');
}

void table_row_csv(const struct table *table, size_t row, struct text *line)
{
    for (size_t column = 0; column < table->columns.count || column < table->rows.at[row].count; column++) {
        if (column)
            text_add_char(line, ',');
        table_field_csv(table_cell(table, row, column), line);
    }
}

void table_header_csv(const struct table *table, struct text *line)
{
    for (size_t column = 0; column < table->columns.count; column++) {
        if (column)
            text_add_char(line, ',');
        table_field_csv(table->columns.at[column].name, line);
    }
}
