#include "reports/regression/listing.h"

#include <math.h>

void list_cell(struct listing *listing, const char *name, struct listed cell)
{
    if (!listing->named)
        *APPEND(listing->names) = arena_string(&listing->arena, name);
    cell.text = cell.text ? arena_string(&listing->arena, cell.text) : NULL;
    *APPEND(listing->cells) = cell;
}

void list_number(struct listing *listing, const char *name, double number)
{
    list_cell(listing, name, (struct listed){NULL, isfinite(number) ? number : NAN});
}

void list_text(struct listing *listing, const char *name, const char *text)
{
    list_cell(listing, name, (struct listed){text ? text : "", NAN});
}

void list_end_keys(struct listing *listing)
{
    if (!listing->named)
        listing->key_count = listing->names.count;
}

void list_end_row(struct listing *listing)
{
    listing->named = true;
}

size_t listing_row_count(const struct listing *listing)
{
    return listing->names.count ? listing->cells.count / listing->names.count : 0;
}

struct listed listing_cell(const struct listing *listing, size_t row, size_t column)
{
    return listing->cells.at[row * listing->names.count + column];
}

void listing_write(const struct listing *listing, struct output *output)
{
    const size_t width = listing->names.count;
    if (!width)
        return;
    struct column *columns = allocate(width, sizeof *columns);
    for (size_t i = 0; i < width; i++) {
        bool has_text = false;
        bool whole = true;
        for (size_t row = 0; row < listing_row_count(listing); row++) {
            const struct listed cell = listing_cell(listing, row, i);
            has_text |= cell.text != NULL;
            whole &= cell.number == trunc(cell.number) && fabs(cell.number) < INT32_MAX;
        }
        columns[i] = (struct column){listing->names.at[i],
                                     has_text ? COLUMN_TEXT
                                     : whole  ? COLUMN_INTEGER
                                              : COLUMN_REAL,
                                     NULL};
    }
    output_columns(output, columns, width);
    for (size_t i = 0; i < listing->cells.count; i++) {
        const struct listed cell = listing->cells.at[i];
        if (cell.text)
            output_text(output, *cell.text ? cell.text : NULL);
        else if (columns[i % width].type == COLUMN_INTEGER)
            output_integer(output, (int64_t)cell.number);
        else
            output_real(output, cell.number);
    }
    free(columns);
}

void listing_free(struct listing *listing)
{
    free(listing->names.at);
    free(listing->cells.at);
    arena_free(&listing->arena);
    *listing = (struct listing){0};
}
