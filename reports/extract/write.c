#include "reports/extract/write.h"

#include <math.h>

void write_columns(struct output *output, const struct variable *variables, size_t count)
{
    static const enum column_type types[] = {[VALUE_FLAG] = COLUMN_INTEGER,
                                             [VALUE_INTEGER] = COLUMN_INTEGER,
                                             [VALUE_REAL] = COLUMN_REAL,
                                             [VALUE_DATE] = COLUMN_DATE,
                                             [VALUE_TEXT] = COLUMN_TEXT};
    struct column *columns = allocate(count, sizeof *columns);
    for (size_t i = 0; i < count; i++)
        columns[i] = (struct column){variables[i].name, types[variables[i].type], variables[i].label};
    output_columns(output, columns, count);
    free(columns);
}

void write_value(struct output *output, const struct histories *histories, enum value_type type, double value)
{
    if (isnan(value))
        output_missing(output);
    else if (type == VALUE_TEXT)
        output_text(output, text_of(histories, value));
    else if (type == VALUE_DATE)
        output_date(output, (day_t)value);
    else if (type == VALUE_REAL)
        output_real(output, value);
    else
        output_integer(output, (int64_t)value);
}

struct writing {
    const struct extract *extract;
    struct output *output;
};

static bool take(const struct block *block, void *context)
{
    const struct writing *writing = context;
    for (size_t row = 0; row < block->row_count; row++)
        for (size_t i = 0; i < block->column_count; i++)
            write_value(writing->output, writing->extract->histories, writing->extract->variables.at[i].type,
                        block_column(block, i)[row]);
    return output_ok(writing->output);
}

bool extract_write(struct extract *extract, struct output *output)
{
    write_columns(output, extract->variables.at, extract->variables.count);
    return extract_run(extract, &(struct consumer){NULL, take, &(struct writing){extract, output}});
}
