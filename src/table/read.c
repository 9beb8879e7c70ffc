/* Tells a file's format from its first bytes and hands it to that format's reader. */
#include <string.h>

#include "base/file.h"
#include "table/csv/csv.h"

static bool read_content(struct table *table, struct bytes content)
{
    return delimited_read(table, content);
}

struct table *table_parse(const char *name, const void *bytes, size_t size,
                          const struct table_options *options)
{
    struct table *table = store_new(name, options);
    if (read_content(table, (struct bytes){size ? bytes : "", size}))
        return table;
    table_free(table);
    return NULL;
}

struct table *table_read(const char *path, const struct table_options *options)
{
    struct text content = {0};
    struct table *table =
        file_read(path, &content) ? table_parse(path, content.data, content.length, options) : NULL;
    text_free(&content);
    return table;
}

/* The length of the first `length` bytes of `name` without one of `extensions`; 0 if they have none. */
static size_t without_extension(const char *name, size_t length, const char *extensions)
{
    const char *dot = memrchr(name, '.', length);
    if (!dot)
        return 0;
    char *extension = format_string("%.*s", (int)(name + length - dot - 1), dot + 1);
    const bool listed = one_of(extension, extensions);
    free(extension);
    return listed ? (size_t)(dot - name) : 0;
}

size_t table_stem_length(const char *file_name)
{
    const size_t unpacked = without_extension(file_name, strlen(file_name), "gz");
    /* xls and ods are listed so that they are refused with a reason, not passed over. */
    return without_extension(file_name, unpacked ? unpacked : strlen(file_name),
                             "csv|tsv|tab|psv|txt|xlsx|xlsm|xls|ods|dta|sav|zsav|por|sas7bdat|xpt");
}
