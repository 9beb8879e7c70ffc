#include "reports/kin/kin.h"
#include "base/nearest.h"
#include "base/text.h"
#include "cli/commands.h"
#include "cli/help.h"
#include "cli/person.h"
#include "date/date.h"
#include "db/register.h"

static const struct kin_kind *kind_find(const char *name)
{
    struct nearest nearest = {.typed = name};
    for (const struct kin_kind *kind = kin_kinds; kind->name; kind++) {
        if (same(kind->name, name))
            return kind;
        nearest_consider(&nearest, kind->name);
    }
    report_error("unknown kind \"%s\"", name);
    if (!nearest_hint(&nearest, ""))
        hint("\"spehr kin --help\" lists them");
    return NULL;
}

static bool check_usage(const struct invocation *call, const struct kin_kind *kind)
{
    const size_t people = call->operands.count - 1;
    int generations = 0;
    if (people < kind->min_people || people > kind->max_people)
        return fail("kin %s takes %s", kind->name, kind->operands);
    if (option_flag(call, "generations") && kind->option != KIN_GENERATIONS)
        return fail("kin %s does not take --generations", kind->name);
    if (option_flag(call, "on") != (kind->option == KIN_DAY))
        return fail("kin %s %s --on DATE", kind->name, kind->option == KIN_DAY ? "needs" : "does not take");
    return option_integer(call, "generations", 1, INT_MAX, &generations);
}

/* A year or a month stands for its first day, as in the calendar-year files. */
static bool read_day(const char *text, char day[DAY_TEXT_SIZE])
{
    struct date date = DATE_UNKNOWN;
    if (!text)
        return true;
    if (date_parse(text, (struct date_style){0}, &date) != DATE_READ || date.earliest == DAY_MIN ||
        date.latest == DAY_MAX)
        return fail("--on \"%s\" is not a date such as 1990-07-01", text);
    day_format(date.earliest, day);
    return true;
}

static bool find_people(struct db *db, const struct invocation *call, struct text *people)
{
    text_add_char(people, '{');
    for (size_t i = 1; i < call->operands.count; i++) {
        int32_t id = 0;
        if (!person_find(db, call, call->operands.at[i], REFUSE_FORMER, "", &id))
            return false;
        text_printf(people, "%s%d", i > 1 ? "," : "", id);
    }
    text_add_char(people, '}');
    return true;
}

static enum exit_code run(const struct invocation *call)
{
    const struct kin_kind *kind = kind_find(call->operands.at[0]);
    char day[DAY_TEXT_SIZE] = "";
    if (!kind || !check_usage(call, kind) || !read_day(option_text(call, "on"), day))
        return EXIT_FAILED;
    struct text people = {0};
    struct db *db = register_open(call->location, REGISTER_EXISTING);
    bool ok = db &&
              db_run(db, "BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY; SET LOCAL jit = off", NO_PARAMS) &&
              find_people(db, call, &people);
    const struct kin_request request = {
        .people = people.data,
        .generations = option_text(call, "generations"),
        .day = day,
        .path = option_text(call, "output"),
        .shows_source_ids = uses_source_ids(call),
    };
    ok = ok && kin_answer(db, kind, &request);
    db_close(db);
    text_free(&people);
    return exit_code_of(ok);
}

static void list_kinds(void)
{
    help_heading("Kinds");
    for (const struct kin_kind *kind = kin_kinds; kind->name; kind++) {
        char *usage = format_string("%s %s", kind->name, kind->operands);
        help_entry(usage, kind->summary);
        free(usage);
    }
}

const struct command kin_command = {
    .name = "kin",
    .summary = "list a person's kin, relate two people, or draw a family",
    .operands = "KIND [ID...]",
    .min_operands = 1,
    .max_operands = ANY_NUMBER,
    .options =
        (const struct option_spec[]){{"generations", 'g', "N", "go no more than N generations away"},
                                     {"on", 0, "DATE", "the day for living kin; a year means 1 January"},
                                     PERSON_OPTIONS,
                                     OUTPUT_OPTION,
                                     {0}},
    .description =
        "Kin follow the parents of birth. With --source-id, lines and chart also show source ids in "
        "place of the register's.",
    .examples = "spehr kin descendants 12\n"
                "spehr kin relationship --source-id 1292 1544\n"
                "spehr kin counts --on 1990-07-01 -o kin.csv\n"
                "spehr kin chart 12 -o family.svg",
    .more_help = list_kinds,
    .run = run,
};
