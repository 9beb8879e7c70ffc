#include "cli/extract_options.h"

#include <string.h>

void take_settings(const struct invocation *call, struct definition *definition)
{
    for (size_t i = 0; i < call->options.count; i++) {
        const struct given_option *option = &call->options.at[i];
        for (size_t setting = 0; setting < SETTING_COUNT; setting++)
            if (same(option->spec->name, setting_names[setting]))
                definition->of[setting] = option->spec->argument ? option->value : "true";
    }
}

char *command_line(const struct invocation *call)
{
    struct text line = {0};
    text_printf(&line, "spehr %s", call->command->name);
    for (size_t i = 0; i < call->operands.count; i++)
        text_add_shell_word(&line, call->operands.at[i]);
    for (size_t i = 0; i < call->options.count; i++) {
        const struct given_option *option = &call->options.at[i];
        if (one_of(option->spec->name, "db|as-of"))
            continue;
        text_printf(&line, " --%s", option->spec->name);
        if (option->spec->argument)
            text_add_shell_word(&line, option->value);
    }
    return line.data;
}

void note_remarks(struct text *remarks)
{
    for (char *rest = remarks->data; rest && *rest;)
        note("%s", strsep(&rest, "\n"));
    text_free(remarks);
}
