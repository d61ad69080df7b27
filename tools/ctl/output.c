/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "output.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <signal.h>
#include <stdio.h>
#include <unistd.h>

#include "columns.h"
#include "safe-text.h"
#include "status.h"

/* Rises only if a member goes or changes its meaning. */
#define OUTPUT_JSON_VERSION 1

static gboolean wants_colour(void)
{
    static int wanted = -1;

    if (wanted < 0) {
        const char *term = g_getenv("TERM"), *no_colour = g_getenv("NO_COLOR");
        wanted = isatty(STDOUT_FILENO) && term && !g_str_equal(term, "dumb") && !(no_colour && *no_colour);
    }
    return wanted;
}

void output_print(Style style, const char *format, ...)
{
    static const char *const codes[] = {[STYLE_STRONG] = "1",
                                        [STYLE_FAINT] = "2",
                                        [STYLE_ENABLED] = "32",
                                        [STYLE_HELD] = "35",
                                        [STYLE_FAULT] = "1;31"};
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_autofree char *printable = text_escape(text);
    if (style != STYLE_PLAIN && wants_colour())
        printf("\033[%sm%s\033[0m", codes[style], printable);
    else
        printf("%s", printable);
}

void output_end_line(void)
{
    putchar('\n');
}

void output_warn(const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    g_autofree char *text = g_strdup_vprintf(format, arguments);
    va_end(arguments);

    g_auto(GStrv) lines = g_strsplit(text, "\n", -1);
    for (char **line = lines; *line; line++) {
        g_autofree char *printable = text_escape(*line);
        (void)fprintf(stderr, "%s%s\n", line == lines ? "mediagraphctl: " : "", printable);
    }
}

gboolean output_flush(GError **error)
{
    if (fflush(stdout) == 0 && !ferror(stdout))
        return TRUE;

    /* GIO ignores SIGPIPE, but a reader such as head(1) that has had enough is no cause for a message. */
    if (errno == EPIPE) {
        (void)signal(SIGPIPE, SIG_DFL);
        (void)raise(SIGPIPE);
    }
    return status_fail(error, STATUS_FAILED, _("Cannot write the output: %s"), g_strerror(errno));
}

static guint printed_width(const char *text)
{
    g_autofree char *printable = text_escape(text);

    return columns_of(printable);
}

void output_table(GPtrArray *cells, guint n_columns)
{
    g_autofree guint *widths = g_new0(guint, n_columns);

    for (guint i = 0; i < cells->len; i++) {
        guint width = printed_width(cells->pdata[i]);
        widths[i % n_columns] = MAX(widths[i % n_columns], width);
    }
    for (guint i = 0; i < cells->len; i++) {
        const char *cell = cells->pdata[i];
        const char *text = *cell ? cell : "-";
        output_print(i < n_columns ? STYLE_STRONG : STYLE_PLAIN, "%s", text);
        if ((i + 1) % n_columns == 0)
            output_end_line();
        else
            printf("%*s", (int)(widths[i % n_columns] + 2 - printed_width(text)), "");
    }
}

json_object *output_json_new(const char *format)
{
    json_object *document = json_object_new_object();

    output_json_put_text(document, "format", format);
    output_json_put_number(document, "version", OUTPUT_JSON_VERSION);
    return document;
}

json_object *output_json_put(json_object *object, const char *key, json_object *value)
{
    json_object_object_add(object, key, value);
    return value;
}

void output_json_put_text(json_object *object, const char *key, const char *value)
{
    output_json_put(object, key, json_object_new_string(value));
}

void output_json_put_number(json_object *object, const char *key, guint64 value)
{
    output_json_put(object, key, json_object_new_uint64(value));
}

static gboolean needs_escape(const char *at)
{
    g_autofree char *character = g_utf8_substring(at, 0, 1);
    g_autofree char *printable = text_escape(character);

    return !g_str_equal(character, printable);
}

/* json-c escapes only what JSON demands, which leaves DEL, the C1 controls and bidirectional overrides. */
static void print_json(json_object *document, int layout)
{
    const char *text = json_object_to_json_string_ext(document, layout | JSON_C_TO_STRING_NOSLASHESCAPE);

    for (const char *p = text; *p; p = g_utf8_next_char(p)) {
        if ((guchar)*p >= 0x7f && needs_escape(p))
            printf("\\u%04x", g_utf8_get_char(p));
        else
            (void)fwrite(p, 1, g_utf8_next_char(p) - p, stdout);
    }
    output_end_line();
}

void output_json(json_object *document)
{
    print_json(document, JSON_C_TO_STRING_PRETTY | JSON_C_TO_STRING_SPACED);
}

void output_json_line(json_object *document)
{
    print_json(document, JSON_C_TO_STRING_PLAIN);
}
