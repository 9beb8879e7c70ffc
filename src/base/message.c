#include "base/message.h"

#include <stdarg.h>
#include <stdio.h>
#include <time.h>
#include <unistd.h>

#include "base/text.h"

static struct text *captured;
static bool progress_shown;

void message_capture(struct text *buffer)
{
    captured = buffer;
}

/* Messages quote users' text, which must not be able to drive the terminal. */
static void blank_control_characters(struct text *line)
{
    for (size_t i = 0; i < line->length; i++) {
        const unsigned char c = (unsigned char)line->data[i];
        if ((c < ' ' && c != '\n' && c != '\t') || c == 0x7f)
            line->data[i] = '?';
    }
}

__attribute__((format(printf, 2, 0))) static void emit(const char *prefix, const char *format, va_list values)
{
    struct text line = {0};
    text_add(&line, prefix);
    text_vprintf(&line, format, values);
    blank_control_characters(&line);
    text_add_char(&line, '\n');
    progress_clear();
    if (captured)
        text_add(captured, line.data);
    else
        (void)fputs(line.data, stderr);
    text_free(&line);
}

void report_error(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    emit("spehr: error: ", format, values);
    va_end(values);
}

void hint(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    emit("spehr: hint: ", format, values);
    va_end(values);
}

void note(const char *format, ...)
{
    va_list values;
    va_start(values, format);
    emit("", format, values);
    va_end(values);
}

void progress(const char *format, ...)
{
    static struct timespec first;
    struct timespec now;
    if (captured || !isatty(STDERR_FILENO) || clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        return;
    if (first.tv_sec == 0)
        first = now;
    const long elapsed = (now.tv_sec - first.tv_sec) - (now.tv_nsec < first.tv_nsec);
    if (elapsed < 1)
        return;

    struct text line = {0};
    va_list values;
    va_start(values, format);
    text_vprintf(&line, format, values);
    va_end(values);
    blank_control_characters(&line);
    (void)fprintf(stderr, "\r\033[K%3lds  %.70s", elapsed, text_string(&line));
    progress_shown = true;
    text_free(&line);
}

void progress_clear(void)
{
    if (progress_shown)
        (void)fputs("\r\033[K", stderr);
    progress_shown = false;
}
