#include "cli/commands.h"

#include "base/nearest.h"
#include "base/text.h"

#define COMMAND_ADDRESS(name) &name##_command,
const struct command *const commands[] = {EACH_COMMAND(COMMAND_ADDRESS) NULL};

const struct command *command_find(const char *name)
{
    struct nearest nearest = {.typed = name};
    for (const struct command *const *command = commands; *command; command++) {
        if (same((*command)->name, name))
            return *command;
        nearest_consider(&nearest, (*command)->name);
    }
    report_error("unknown command \"%s\"", name);
    if (!nearest_hint(&nearest, ""))
        hint("\"spehr --help\" lists the commands");
    return NULL;
}
