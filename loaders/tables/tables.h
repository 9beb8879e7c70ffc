/* What the readers of people, unions and links share. */
#ifndef SPEHR_LOADERS_TABLES_TABLES_H
#define SPEHR_LOADERS_TABLES_TABLES_H

#include "loaders/rows.h"

#define LINK_PERSON_NAMES "person_id|lnk_people_id|people_id|person"
#define LINK_UNION_NAMES "union_id|lnk_unions_id|unions_id|union"
#define PERSON_ID_NAMES "id|person_id|individual_id|numeric_id"
#define UNION_START_NAMES "start|start_date|start_year"
#define UNION_END_NAMES "end|end_date|end_year|stop|stop_date|stop_year"

/* The tables of one folder, or the loose ones of one load. */
struct table_set {
    const struct load_options *options;
    bool links_make_unions; /* the folder has no table of unions */
    day_t latest;           /* of the dates read so far, leaving out those still to come */
    day_t today;
    ARRAY(statement_ref) censorings; /* which get their date when the set is read */
    struct dictionary listed;        /* the items that the current table has had a row for */
    ARRAY(size_t) first_rows;        /* of those */
};

/* Reads the current row's date, and takes note of it as a sign of when the source closes. */
enum cell_date set_date(struct table_set *set, const struct rows *rows, size_t column, struct dated *when);

/* States that the item has not ended when the source closes. */
void set_censor(struct table_set *set, struct batch *batch, item_ref item, const char *role);

/* States the item of the current row. Holds the row, and gives 0, if its id is missing or an earlier row has
 * that id and differs. */
item_ref set_item(struct table_set *set, const struct rows *rows, const char *type, size_t id_column);

bool read_people(struct table_set *set, struct rows *rows);
bool read_unions(struct table_set *set, struct rows *rows);
bool read_links(struct table_set *set, struct rows *rows);

#endif
