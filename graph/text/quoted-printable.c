/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "quoted-printable.h"

#include <string.h>

/* Encoders fill a line before they break it. */
#define SHORTEST_BROKEN_LINE 60

static gboolean matches(const char *pattern, const char *text)
{
    return g_regex_match_simple(pattern, text, G_REGEX_MULTILINE | G_REGEX_RAW, 0);
}

gboolean quoted_printable_has_character(const char *text)
{
    return matches("=[C-F][0-9A-F]=[89AB][0-9A-F]", text);
}

static gboolean is_one_of(const char *line, const char *const *starts)
{
    for (line += strspn(line, " \t>"); *starts; starts++)
        if (g_str_has_prefix(line, *starts))
            return TRUE;
    return FALSE;
}

static gboolean only_an_encoder_writes(const char *line, gsize length)
{
    static const char *const escapes[] = {"=2D", "=2E", "=09", "=20", "=46rom", NULL};
    static const char *const free_text[] = {"driver ", "model ", "serial ", "bus info ", NULL};
    const char *end = line + length;

    if (is_one_of(line, escapes))
        return TRUE;
    /* Base64 and rulers end in "=" too, but have no spaces or quotes. */
    if (length >= SHORTEST_BROKEN_LINE && end[-1] == '=' && end[-2] != '=')
        return strcspn(line, " \t\"\n") < length;
    return length > 3 && (strncmp(end - 3, "=20", 3) == 0 || strncmp(end - 3, "=09", 3) == 0) &&
           (end[-4] == ' ' || !is_one_of(line, free_text));
}

gboolean quoted_printable_is_evident(const char *text)
{
    if (!strchr(text, '='))
        return FALSE;
    if (matches("(?i)^Content-Transfer-Encoding:[ \t]*quoted-printable", text))
        return TRUE;
    if (matches("(?i)^Content-Transfer-Encoding:", text))
        return FALSE;
    for (const char *line = text; *line;) {
        gsize length = strcspn(line, "\n");
        if (only_an_encoder_writes(line, length))
            return TRUE;
        line += length + (line[length] != '\0');
    }
    return g_str_is_ascii(text) && quoted_printable_has_character(text);
}

/* If a line ends at @p, after any spaces, returns where the next begins. */
static const char *after_line_end(const char *p, const char *end)
{
    while (p < end && (*p == ' ' || *p == '\t'))
        p++;
    if (p == end)
        return p;
    if (*p != '\r' && *p != '\n')
        return NULL;
    return p + 1 + (end - p > 1 && p[0] == '\r' && p[1] == '\n');
}

GString *quoted_printable_decode(const char *bytes, gsize size)
{
    GString *text = g_string_sized_new(size);
    const char *end = bytes + size, *next;
    guint breaks = 0;

    for (const char *p = bytes; p < end;) {
        if (*p == '=' && (next = after_line_end(p + 1, end))) {
            breaks++;
            p = next;
        } else if (*p == '=' && end - p > 2 && g_ascii_isxdigit(p[1]) && g_ascii_isxdigit(p[2])) {
            g_string_append_c(text, (char)(g_ascii_xdigit_value(p[1]) << 4 | g_ascii_xdigit_value(p[2])));
            p += 3;
        } else {
            g_string_append_c(text, *p++);
            for (; breaks > 0 && p[-1] == '\n'; breaks--)
                g_string_append_c(text, '\n');
        }
    }
    return text;
}
