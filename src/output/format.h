/* What an output format provides. A new one is a file that defines such a struct and a line in output.c. */
#ifndef SPEHR_OUTPUT_FORMAT_H
#define SPEHR_OUTPUT_FORMAT_H

#include "output/output.h"
#include "output/sink.h"

enum cell_kind { CELL_MISSING, CELL_INTEGER, CELL_REAL, CELL_TEXT, CELL_DATE };

struct cell {
    enum cell_kind kind;
    union {
        int64_t integer;
        double real;
        const char *text; /* valid until the row has been taken */
        day_t date;
    };
};

/* The table being written. */
struct sheet {
    struct sink *sink;
    const struct column *columns;
    size_t column_count;
    void *state; /* the format's own, from begin to end */
};

struct output_format {
    void (*begin)(struct sheet *sheet);
    void (*row)(struct sheet *sheet, const struct cell *cells);
    void (*end)(struct sheet *sheet);
    void (*raw)(struct sink *sink, const char *bytes, size_t size);
};

extern const struct output_format csv_format, tsv_format, terminal_format;

#endif
