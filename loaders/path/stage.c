#include "loaders/path/stage.h"

#include "base/embedded.h"
#include "db/copy.h"

static const char *const SQL = "loaders/path/stage.sql";

/* The bulk path rebuilds the indexes of the whole register and checks all of it, which pays only for a draft
 * that is large in itself and beside what is there. A register has about four rows to an event. */
enum { BULK_LEAST_ROWS = 20000, BULK_ROWS_PER_EXISTING_EVENT = 1 };

static void copy_origin(struct copy_in *copy, const struct batch *batch, struct origin origin)
{
    if (origin.statement) {
        const struct record *record = &batch->records.at[statement_at(batch, origin.statement)->record];
        origin.file_id = batch->files.at[record->file].id;
        origin.line = (int32_t)record->line;
    }
    copy_in_id(copy, origin.file_id);
    copy_in_id(copy, origin.line);
}

static void copy_items(struct copy_in *copy, const struct batch *batch, const struct facts *draft)
{
    for (size_t i = 0; i < draft->items.count; i++) {
        const struct item_row *item = &draft->items.at[i];
        const struct item_key *key = &batch->keys.at[item->key];
        copy_in_row(copy, 7);
        copy_in_int(copy, item->id);
        copy_in_int(copy, item->state);
        copy_origin(copy, batch, (struct origin){.statement = item->statement});
        copy_in_text(copy, term_name(&batch->vocabulary, item->type));
        copy_in_text(copy, item->key ? batch->sources.keys.at[key->source].bytes : NULL);
        copy_in_text(copy, key->id);
    }
}

static void copy_events(struct copy_in *copy, const struct batch *batch, const struct facts *draft)
{
    for (size_t i = 0; i < draft->events.count; i++) {
        const struct event_row *event = &draft->events.at[i];
        char standard[DATE_TEXT_SIZE];
        const char *text = event->when.text;
        copy_in_row(copy, 10);
        copy_in_int(copy, event->id);
        copy_in_int(copy, event->state);
        copy_origin(copy, batch, event->origin);
        copy_in_int(copy, event->when.date.earliest);
        copy_in_int(copy, event->when.date.latest);
        copy_in_text(copy, authority_names[event->authority]);
        copy_in_bool(copy, event->is_rival);
        copy_in_text(copy, term_name(&batch->vocabulary, event->type));
        copy_in_text(copy, text && !same(text, date_format(event->when.date, standard)) ? text : NULL);
    }
}

static void copy_experiences(struct copy_in *copy, const struct batch *batch, const struct facts *draft)
{
    for (size_t i = 0; i < draft->experiences.count; i++) {
        const struct experience_row *experience = &draft->experiences.at[i];
        copy_in_row(copy, 7);
        copy_in_int(copy, experience->event_id);
        copy_in_int(copy, experience->item_id);
        copy_in_int(copy, experience->state);
        copy_origin(copy, batch, experience->origin);
        copy_in_id(copy, experience->rank);
        copy_in_text(copy, term_name(&batch->vocabulary, experience->type));
    }
}

static void copy_values(struct copy_in *copy, const struct batch *batch, const struct facts *draft)
{
    for (size_t i = 0; i < draft->values.count; i++) {
        const struct value_row *value = &draft->values.at[i];
        copy_in_row(copy, 10);
        copy_in_id(copy, value->item_id);
        copy_in_id(copy, value->event_id);
        copy_in_int(copy, value->state);
        copy_origin(copy, batch, value->origin);
        copy_in_int(copy, value->since);
        copy_in_text(copy, authority_names[value->authority]);
        copy_in_bool(copy, value->is_rival);
        copy_in_text(copy, term_name(&batch->vocabulary, value->attribute));
        copy_in_text(copy, value->value);
    }
}

static bool stage(const struct plan *plan, struct db *db)
{
    static const struct {
        const char *table;
        void (*write)(struct copy_in *copy, const struct batch *batch, const struct facts *draft);
    } parts[] = {{"staged_item", copy_items},
                 {"staged_event", copy_events},
                 {"staged_experience", copy_experiences},
                 {"staged_value", copy_values}};
    bool ok = db_run(db, embedded_query(SQL, "create"), NO_PARAMS);
    for (size_t i = 0; ok && i < COUNT_OF(parts); i++) {
        struct copy_in *copy = copy_in_begin(db, parts[i].table);
        if (copy)
            parts[i].write(copy, plan->batch, &plan->draft);
        ok = copy && copy_in_end(copy);
    }
    return ok;
}

static bool apply_values(struct db *db)
{
    PGresult *commands = db_query(db, embedded_query(SQL, "values"), NO_PARAMS);
    bool ok = commands != NULL;
    for (int i = 0; ok && i < PQntuples(commands); i++)
        ok = db_run(db, db_text(commands, i, 0), NO_PARAMS);
    PQclear(commands);
    return ok;
}

bool stage_and_apply(const struct plan *plan, struct db *db)
{
    const size_t rows = facts_count(&plan->draft);
    const size_t existing_events = (size_t)plan->known->next_event_id - 1;
    const bool bulk = rows >= BULK_LEAST_ROWS && rows >= existing_events * BULK_ROWS_PER_EXISTING_EVENT;
    return stage(plan, db) && (!existing_events || db_run(db, embedded_query(SQL, "revise"), NO_PARAMS)) &&
           (!bulk || db_run(db, "SELECT core.suspend_indexes()", NO_PARAMS)) &&
           db_run(db, embedded_query(SQL, "add"), NO_PARAMS) && apply_values(db);
}
