/* The manual page, spehr(1), in the macros of man(7). */
#include <stdio.h>
#include <string.h>

#include "cli/help.h"
#include "cli/parse.h"

/* Hyphens and quotes are escaped so that a command can be copied from the page. */
static void print_line(const char *text, size_t length)
{
    printf("\\&");
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '-')
            printf("\\-");
        else if (text[i] == '\\')
            printf("\\e");
        else if (strchr("'`~^", text[i]))
            printf("\\(%s", text[i] == '\'' ? "aq" : text[i] == '`' ? "ga" : text[i] == '~' ? "ti" : "ha");
        else
            putchar(text[i]);
    }
    putchar('\n');
}

static void print_text(const char *request, const char *text)
{
    puts(request);
    print_line(text, strlen(text));
}

static void heading(const char *title)
{
    print_text(".PP\n.I", title);
}

static void entry(const char *term, const char *explanation)
{
    print_text(".TP\n.B", term + strspn(term, " "));
    print_line(explanation, strlen(explanation));
}

static void print_lines(const char *lines, bool examples)
{
    for (; *lines; lines += strspn(lines, "\n")) {
        const size_t length = strcspn(lines, "\n");
        const size_t indent = strspn(lines, " ");
        puts(examples || indent ? ".IP \"\" 4" : ".PP");
        print_line(lines + indent, length - indent);
        lines += length;
    }
}

static void paragraphs(const char *lines)
{
    print_lines(lines, false);
}

static void examples(const char *lines)
{
    print_lines(lines, true);
}

static void print_command(const struct command *command)
{
    char *usage = help_usage(command);
    print_text(".SS", usage);
    free(usage);
    print_line(command->summary, strlen(command->summary));
    help_describe(command, false);
}

void help_man_page(void)
{
    static const struct help_style style = {heading, entry, paragraphs, examples};
    help_use_style(&style);
    puts(".TH SPEHR 1 \"\" \"spehr " SPEHR_VERSION "\"\n.nh\n.ad l\n.SH NAME\nspehr \\- " SPEHR_SUMMARY);
    print_text(".SH SYNOPSIS", "spehr [--db DIR|URI] COMMAND ...");
    print_text(".SH DESCRIPTION", "spehr loads survey rounds and genealogies into PostgreSQL, checks them, "
                                  "and makes analysis files and "
                                  "estimates. Results go to standard output, as a table on a terminal and "
                                  "otherwise as CSV. Messages go "
                                  "to standard error.");
    help_commands();
    puts(".SH OPTIONS");
    help_options(common_options);
    puts(".SH COMMANDS");
    each_command(print_command);
    puts(".SH EXIT STATUS");
    help_exit_codes();
    puts(".SH ENVIRONMENT");
    entry("SPEHR_DB", "the register, if --db is not given");
    entry("TMPDIR", "the folder for scratch files");
    entry("PGPASSFILE, PGSSLMODE...", "libpq's variables, which apply to an existing server only");
    print_text(".SH SEE ALSO",
               "psql(1). The manual, with tutorials and example data, starts at share/doc/spehr/README.md "
               "under the prefix of the installation, such as /usr.");
}
