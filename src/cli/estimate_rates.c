#include "cli/estimate.h"
#include "cli/extract_options.h"
#include "db/register.h"
#include "reports/estimate/rates.h"

static enum exit_code run(const struct invocation *call)
{
    struct definition definition = {0};
    double level = 0;
    take_settings(call, &definition);
    if (!option_level(call, &level))
        return EXIT_FAILED;
    struct output *output = output_open(option_text(call, "output"));
    struct db *db = output ? register_open(call->location, REGISTER_EXISTING) : NULL;
    struct rates rates = {0};
    bool ok = db && rates_tabulate(db, &definition, option_text(call, "by"), &rates);
    db_close(db);
    if (ok)
        rates_write(&rates, level, output);
    ok = output_close(output, ok);
    if (ok) {
        struct text remarks = {0};
        rates_remarks(&rates, &remarks);
        note_remarks(&remarks);
    }
    rates_free(&rates);
    return exit_code_of(ok);
}

const struct command estimate_rates = {
    .name = "estimate rates",
    .summary = "rates of any event, by any columns",
    .options =
        (const struct option_spec[]){
            {"event", 0, "EVENT", "death (the default), birth (to mothers), or any other event"},
            {"by", 0, "LIST", "sex, age, period, year, attributes, or any other columns of an extract"},
            {"ages", 0, "LIST", "lower bounds of the age bands (0,1,5,10,...,100)"},
            {"periods", 0, "LIST", "first years of the periods (every fifth year)"},
            SELECTION_OPTIONS,
            LEVEL_OPTION,
            OUTPUT_OPTION,
            {0}},
    .description =
        "Time is split exactly, on birthdays, on 1 January and wherever another column of --by changes. "
        "A band shows its lower bound, and the last is open. Rates are per year of 365.25 days, with "
        "exact Poisson limits.",
    .examples = "spehr estimate rates --event death --by sex,age\n"
                "spehr estimate rates --event death --by period,age --ages 0,1,5 --periods 1990,2000\n"
                "spehr estimate rates --event birth --by age --where 'sex = female'",
    .run = run,
};
