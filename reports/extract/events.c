/* Walks an event path. An event is reached only through links that hold on its day. */
#include "reports/extract/evaluate.h"

/* Both ends are included. */
struct reach {
    day_t first, last;
};

static void add(struct evaluator *evaluator, const struct event_path *path, struct reach reach,
                struct occurrence occurrence)
{
    if (occurrence.day >= reach.first && occurrence.day <= reach.last &&
        (!path->condition || is_true(evaluate_for_event(path->condition, occurrence))))
        *APPEND(evaluator->found) = occurrence;
}

static void add_own(struct evaluator *evaluator, const struct event_path *path, uint32_t index,
                    struct reach reach)
{
    const struct event_kind *event = path->event;
    const struct item *item = &path->population->items.at[index];
    if (event->occurrences.first) {
        EACH_OF (occurrence, event->occurrences, index)
            add(evaluator, path, reach, *occurrence);
    } else if (event->unions) {
        EACH_OF (link, event->unions->links, index) {
            const struct item *marriage = &event->unions->to->items.at[link->other];
            if (marriage->ending == ENDING_DEATH && marriage->end < item->end)
                add(evaluator, path, reach, (struct occurrence){index, marriage->end, marriage->end_event});
        }
    } else if (event->source == EVENT_START) {
        add(evaluator, path, reach, (struct occurrence){index, item->start, item->start_event});
    } else if (event->source == EVENT_END ||
               item->ending == (event->source == EVENT_PARTING ? ENDING_OTHER : ENDING_DEATH)) {
        add(evaluator, path, reach, (struct occurrence){index, item->end, item->end_event});
    }
}

static void walk(struct evaluator *evaluator, const struct event_path *path, size_t step, uint32_t item,
                 struct reach reach)
{
    if (step == path->length) {
        add_own(evaluator, path, item, reach);
        return;
    }
    const struct relation *relation = path->steps[step];
    EACH_OF (link, relation->links, item) {
        struct reach within = reach;
        /* An episode's own events count even where its other end is undated. */
        if (relation->via && relation->via != relation->to) {
            const struct item *episode = &relation->via->items.at[link->via];
            within.first = episode->start > reach.first ? episode->start : reach.first;
            within.last = episode->until < reach.last ? episode->until : reach.last;
        }
        walk(evaluator, path, step + 1, link->other, within);
    }
}

static int compare_occurrences(const void *a, const void *b)
{
    const struct occurrence *x = a;
    const struct occurrence *y = b;
    return x->owner != y->owner ? COMPARE(x->owner, y->owner)
           : x->day != y->day   ? COMPARE(x->day, y->day)
                                : COMPARE(x->event, y->event);
}

void find_events(struct evaluator *evaluator, const struct event_path *path, uint32_t item)
{
    evaluator->found.count = 0;
    walk(evaluator, path, 0, item, (struct reach){DAY_MIN + 1, DAY_MAX - 1});
    /* Two ways can lead to one item, as both parents do to a sibling. */
    const bool may_repeat = path->length > 1 || (path->length && path->steps[0]->source == RELATION_THROUGH);
    if (!may_repeat || evaluator->found.count < 2)
        return;
    struct occurrence *found = evaluator->found.at;
    sort(found, evaluator->found.count, sizeof *found, compare_occurrences);
    size_t kept = 1;
    for (size_t i = 1; i < evaluator->found.count; i++)
        if (compare_occurrences(&found[i], &found[kept - 1]) != 0)
            found[kept++] = found[i];
    evaluator->found.count = kept;
}
