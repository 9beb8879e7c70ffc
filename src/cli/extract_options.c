#include "cli/extract_options.h"

void take_settings(const struct invocation *call, struct definition *definition)
{
    for (size_t i = 0; i < call->options.count; i++) {
        const struct given_option *option = &call->options.at[i];
        for (size_t setting = 0; setting < SETTING_COUNT; setting++)
            if (same(option->spec->name, setting_names[setting]))
                definition->of[setting] = option->spec->argument ? option->value : "true";
    }
}
