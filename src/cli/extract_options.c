#include "cli/extract_options.h"

#include <string.h>

#include "reports/extract/kinds.h"
#include "reports/extract/saved.h"

void take_settings(const struct invocation *call, struct definition *definition)
{
    for (size_t i = 0; i < call->options.count; i++) {
        const struct given_option *option = &call->options.at[i];
        for (size_t setting = 0; setting < SETTING_COUNT; setting++)
            if (same(option->spec->name, setting_names[setting]))
                definition->of[setting] = option->spec->argument ? option->value : "true";
    }
}

bool close_extract(const struct invocation *call, const struct definition *definition, struct output *output,
                   const struct variable *variables, struct provenance provenance)
{
    struct text yaml = {0};
    char *command = command_line(call, "");
    bool ok = definition_yaml(definition, &yaml);
    provenance.title = definition->of[definition->of[SETTING_TITLE] ? SETTING_TITLE : SETTING_KIND];
    provenance.command = command;
    provenance.definition = text_string(&yaml);
    provenance.rules = kind_named(definition->of[SETTING_KIND])->rules;
    ok = ok ? close_with_codebook(output, option_text(call, "output"), variables, &provenance)
            : output_close(output, false);
    free(command);
    text_free(&yaml);
    return ok;
}

void note_remarks(struct text *remarks)
{
    for (char *rest = remarks->data; rest && *rest;)
        note("%s", strsep(&rest, "\n"));
    text_free(remarks);
}
