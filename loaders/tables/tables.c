/* People, unions and links, as in Tables 15-21 of Clark (2001). */
#include "loaders/tables/tables.h"

#include <time.h>

enum cell_date set_date(struct table_set *set, const struct rows *rows, size_t column, struct dated *when)
{
    const enum cell_date reading = rows_date(rows, rows->row, column, when);
    /* "ABT 1995" does not show that the source runs to 1997. */
    const bool within_a_year = (int64_t)when->date.latest - when->date.earliest < 366;
    const day_t shown = within_a_year ? when->date.latest : when->date.earliest;
    if (reading == CELL_DATED && when->date.earliest <= set->today && shown > set->latest)
        set->latest = shown;
    return reading;
}

void set_censor(struct table_set *set, struct batch *batch, item_ref item, const char *role)
{
    *APPEND(set->censorings) = state_event(batch, item, role, "censoring", UNDATED);
}

static bool rows_differ(const struct table *table, size_t first, size_t second)
{
    for (size_t column = 0; column < table_column_count(table); column++)
        if (!same(table_cell(table, first, column), table_cell(table, second, column)))
            return true;
    return false;
}

item_ref set_item(struct table_set *set, const struct rows *rows, const char *type, size_t id_column)
{
    const char *id = rows_id(rows, id_column);
    if (!id)
        return 0;
    const item_ref item = state_item(rows->batch, type, id);
    const uint32_t number = dictionary_add(&set->listed, &item, sizeof item);
    if (number == set->first_rows.count)
        *APPEND(set->first_rows) = rows->row;
    else if (rows_differ(rows->table, set->first_rows.at[number], rows->row)) {
        state_fault(rows->batch, WHOLE_RECORD, "duplicate_id", "%s %s is also on line %zu, with other values",
                    type, id, table_line(rows->table, set->first_rows.at[number]));
        return 0;
    }
    return item;
}

enum table_kind { PEOPLE, UNIONS, LINKS, NO_KIND };

static enum table_kind kind_by_header(const struct table *table)
{
    if (table_find(table, LINK_PERSON_NAMES) != NO_COLUMN && table_find(table, LINK_UNION_NAMES) != NO_COLUMN)
        return LINKS;
    const bool of_people = table_find(table, "name|" SEX_COLUMN_NAMES "|" BIRTH_COLUMN_NAMES) != NO_COLUMN;
    if (!of_people && table_find(table, "id|union_id") != NO_COLUMN &&
        table_find(table, UNION_START_NAMES) != NO_COLUMN)
        return UNIONS;
    const bool is_plainly_people =
        of_people || table_column_count(table) == 1 || table_find(table, "death|entry") != NO_COLUMN;
    return is_plainly_people && table_find(table, PERSON_ID_NAMES) != NO_COLUMN ? PEOPLE : NO_KIND;
}

static enum table_kind kind_of(const struct input *input)
{
    const enum table_kind by_header = kind_by_header(input->table);
    return input_is_named(input, "unions")                           ? UNIONS
           : input_is_named(input, "links")                          ? LINKS
           : input_is_named(input, "people") || by_header == NO_KIND ? PEOPLE
                                                                     : by_header;
}

/* "Still alive" means at the close of the source, which is its latest date unless the user gives one. */
static bool close_set(struct table_set *set, struct batch *batch, const char *path)
{
    const bool given = set->options->close != DAY_MIN;
    const day_t close = given ? set->options->close : set->latest;
    if (!set->censorings.count)
        return true;
    if (close == DAY_MIN) {
        report_error("%s: has no date from which to tell when \"not ended\" was true", path);
        hint("give the day with --close");
        return false;
    }
    for (size_t i = 0; i < set->censorings.count; i++)
        statement_at(batch, set->censorings.at[i])->date = (struct date){close, close};
    char day[DAY_TEXT_SIZE];
    if (!given)
        note("\"not ended\" is taken to mean on %s, the latest date in the tables; --close gives another",
             day_format(close, day));
    return true;
}

static bool read_set(struct batch *batch, struct input *const *inputs, size_t count,
                     const struct load_options *options)
{
    static bool (*const readers[])(struct table_set *, struct rows *) = {read_people, read_unions,
                                                                         read_links};
    const day_t today = day_from_civil(1970, 1, 1) + (day_t)(time(NULL) / 86400);
    struct table_set set = {.options = options,
                            .links_make_unions = inputs[0]->folder != NULL,
                            .latest = DAY_MIN,
                            .today = today + 1};
    bool ok = true;
    for (size_t i = 0; ok && i < count; i++)
        ok = input_table(inputs[i], options);
    for (enum table_kind kind = PEOPLE; kind <= LINKS; kind++) {
        for (size_t i = 0; ok && i < count; i++) {
            if (kind_of(inputs[i]) != kind)
                continue;
            struct rows rows;
            set.links_make_unions &= kind != UNIONS;
            ok = rows_open(&rows, batch, inputs[i], options) && readers[kind](&set, &rows);
            rows_close(&rows);
            dictionary_free(&set.listed);
            set.first_rows.count = 0;
        }
    }
    ok = ok && close_set(&set, batch, inputs[0]->path);
    free(set.censorings.at);
    free(set.first_rows.at);
    return ok;
}

static bool read_tables(struct batch *batch, struct input *const *inputs, size_t count,
                        const struct load_options *options)
{
    bool ok = true;
    for (size_t first = 0, end = 0; ok && first < count; first = end) {
        while (end < count && inputs[end]->folder == inputs[first]->folder)
            end++;
        ok = read_set(batch, inputs + first, end - first, options);
    }
    return ok;
}

static bool recognises(const struct table *table)
{
    return kind_by_header(table) != NO_KIND;
}

const struct format tables_format = {
    .name = "tables",
    .summary = "a folder with people.csv (id, name, sex, birth, death, entry, exit) and perhaps unions.csv "
               "(id, start, "
               "end, end_type) and links.csv (person_id, union_id, type, rank), or any one of these files",
    .stems = "people|unions|links",
    .recognises_table = recognises,
    .read = read_tables,
};
