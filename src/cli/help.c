#include "cli/help.h"

#include <stdio.h>
#include <string.h>

#include "base/text.h"
#include "cli/commands.h"
#include "cli/parse.h"

enum { LINE_WIDTH = 80, INDENT = 2, EXPLANATION_COLUMN = 26 };

/* Each line of `text` is a paragraph. The cursor already stands at `margin`. */
static void print_wrapped(const char *text, int margin)
{
    int column = margin;
    while (*text) {
        /* An indented line is an example, and stays as it is. */
        const bool verbatim = column == margin && *text == ' ';
        const int length = (int)strcspn(text, verbatim ? "\n" : " \n");
        if (column > margin && column + 1 + length > LINE_WIDTH)
            column = printf("\n%*s", margin, "") - 1;
        column += printf("%s%.*s", column > margin ? " " : "", length, text);
        text += length;
        const char *next = text + strspn(text, *text == '\n' ? "\n" : " ");
        if (*text == '\n' && *next) {
            printf("\n%s%*s", verbatim && *next == ' ' ? "" : "\n", margin, "");
            column = margin;
        }
        text = next;
    }
    putchar('\n');
}

void help_heading(const char *title)
{
    printf("\n%s:\n", title);
}

void help_entry(const char *term, const char *explanation)
{
    int column = printf("%*s%s", INDENT, "", term);
    if (column + INDENT > EXPLANATION_COLUMN) {
        putchar('\n');
        column = 0;
    }
    printf("%*s", EXPLANATION_COLUMN - column, "");
    print_wrapped(explanation, EXPLANATION_COLUMN);
}

static void print_options(const struct option_spec *spec)
{
    for (; spec && spec->name; spec++) {
        struct text term = {0};
        if (spec->letter)
            text_printf(&term, "-%c, ", spec->letter);
        text_printf(&term, "%s--%s", spec->letter ? "" : "    ", spec->name);
        if (spec->argument)
            text_printf(&term, " %s", spec->argument);
        help_entry(term.data, spec->help);
        text_free(&term);
    }
}

static void print_examples(const char *lines)
{
    help_heading("Examples");
    for (; *lines; lines += strspn(lines, "\n")) {
        const size_t length = strcspn(lines, "\n");
        printf("%*s%.*s\n", INDENT, "", (int)length, lines);
        lines += length;
    }
}

static void print_overview(void)
{
    puts("spehr: a population event-history register\n\nUsage: spehr [--db DIR|URI] COMMAND ...");
    help_heading("Commands");
    for (const struct command *const *command = commands; *command; command++)
        help_entry((*command)->name, (*command)->summary);
    help_heading("Options");
    print_options(common_options);
    help_heading("Exit status");
    help_entry("0", "done");
    help_entry("1", "done, with findings");
    help_entry("2", "failed, and nothing changed");
    puts("\n\"spehr help COMMAND\" describes a command, with examples.");
}

static void print_kinds(const struct command *command)
{
    help_heading("Kinds");
    for (const struct command *const *kind = command->kinds; *kind; kind++)
        help_entry(kind_word(*kind), (*kind)->summary);
    printf("\n\"spehr %s KIND --help\" describes a kind and its options.\n", command->name);
}

void help_print(const struct command *command)
{
    if (!command) {
        print_overview();
        return;
    }
    printf("spehr %s: %s\n\n", command->name, command->summary);
    if (command->kinds)
        printf("Usage: spehr %s KIND [OPTION]...\n", command->name);
    else
        printf("Usage: spehr %s [OPTION]...%s%s\n", command->name, command->operands ? " " : "",
               command->operands ? command->operands : "");
    if (command->description) {
        putchar('\n');
        print_wrapped(command->description, 0);
    }
    if (command->kinds)
        print_kinds(command);
    if (command->more_help)
        command->more_help();
    help_heading("Options");
    print_options(command->options);
    print_options(past_options(command));
    print_options(common_options);
    print_examples(command->examples);
}

static enum exit_code run(const struct invocation *call)
{
    const struct command *command = call->operands.count ? command_find(call->operands.at[0]) : NULL;
    if (command && call->operands.count > 1)
        command = command->kinds ? kind_find(command, call->operands.at[1]) : command;
    if (call->operands.count && !command)
        return EXIT_FAILED;
    help_print(command);
    return EXIT_DONE;
}

const struct command help_command = {
    .name = "help",
    .summary = "describe a command",
    .operands = "[COMMAND [KIND]]",
    .max_operands = 2,
    .examples = "spehr help sql",
    .run = run,
};
