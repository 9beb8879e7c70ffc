#include "cli/simulation_options.h"

bool simulation_request_of(const struct invocation *call, struct sim_request *request, int *seed)
{
    int set = 0;
    *request =
        (struct sim_request){option_text(call, "parameters"), option_text(call, "profile"),
                             option_text(call, "parameter-set"), .without_hiv = option_flag(call, "no-hiv")};
    *seed = 1;
    return option_integer(call, "seed", 0, INT_MAX, seed) &&
           option_choice(call, "parameter-set", SIM_SETS, &set) &&
           option_integer(call, "years", 1, SIM_MOST_YEARS, &request->years) &&
           option_integer(call, "size", 2, SIM_LARGEST_SIZE, &request->size) &&
           option_integer(call, "start", SIM_FIRST_YEAR, SIM_LAST_YEAR, &request->start);
}

void add_command_line(struct text *line, const struct invocation *call, const char *left_out)
{
    text_add(line, call->command->name);
    for (size_t i = 0; i < call->options.count; i++) {
        const struct given_option *option = &call->options.at[i];
        if (one_of(option->spec->name, left_out))
            continue;
        text_printf(line, " --%s", option->spec->name);
        if (option->spec->argument)
            text_add_shell_word(line, option->value);
    }
}
