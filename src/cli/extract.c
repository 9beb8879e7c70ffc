#include "cli/commands.h"
#include "cli/extract_options.h"
#include "cli/help.h"
#include "db/register.h"
#include "reports/extract/standard.h"
#include "reports/extract/write.h"

static enum exit_code run(const struct invocation *call)
{
    struct definition definition = {{[SETTING_KIND] = call->operands.at[0]}};
    take_settings(call, &definition);
    struct output *output = output_open(option_text(call, "output"));
    struct db *db = output ? register_open(call->location, REGISTER_EXISTING) : NULL;
    struct extract *extract = db ? extract_open(db, &definition) : NULL;
    db_close(db);
    const bool ok = output_close(output, extract && extract_write(extract, output));
    if (ok)
        extract_note(extract);
    extract_close(extract);
    return exit_code_of(ok);
}

static void more_help(void)
{
    help_heading("Columns of person-years");
    for (const struct standard_column *column = standard_columns; column->name; column++)
        if (column->in_paper && same(column->unit, "person"))
            help_entry(column->name, column->label);
}

const struct command extract_command = {
    .name = "extract",
    .summary = "write an analysis file, such as person-years",
    .operands = "KIND",
    .min_operands = 1,
    .max_operands = 1,
    .options = (const struct option_spec[]){SELECTION_OPTIONS, OUTPUT_OPTION, {0}},
    .description = "States are as at the start of 1 January. Events count when they fall within observation.",
    .examples = "spehr extract person-years --from 1957 --to 1995 -o years.csv",
    .more_help = more_help,
    .run = run,
};
