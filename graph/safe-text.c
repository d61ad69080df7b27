/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "safe-text.h"

#include <string.h>

static gboolean is_noncharacter(gunichar c)
{
    return (c >= 0xfdd0 && c <= 0xfdef) || (c & 0xfffe) == 0xfffe;
}

static gboolean steers_a_display(gunichar c)
{
    return g_unichar_iscntrl(c) || c == 0x061c || c == 0x200e || c == 0x200f ||
           (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
}

char *text_make_valid(const char *bytes, gsize size)
{
    g_autofree char *utf8 = g_utf8_make_valid(bytes, (gssize)strnlen(bytes, size));
    GString *valid = g_string_sized_new(strlen(utf8));

    for (const char *p = utf8; *p; p = g_utf8_next_char(p)) {
        gunichar c = g_utf8_get_char(p);
        g_string_append_unichar(valid, is_noncharacter(c) ? 0xfffd : c);
    }
    return g_string_free(valid, FALSE);
}

static char *escape(const char *text, gboolean quoted)
{
    GString *out = g_string_new(quoted ? "\"" : "");

    for (const char *p = text; *p;) {
        gunichar c = g_utf8_get_char_validated(p, -1);

        if (c >= (gunichar)-2 || (c < 0x80 && steers_a_display(c))) {
            g_string_append_printf(out, "\\x%02x", (guchar)*p++);
            continue;
        }
        if (steers_a_display(c) || is_noncharacter(c))
            g_string_append_printf(out, "\\u%04x", c);
        else if (quoted && c == '"')
            g_string_append(out, "\\\"");
        else
            g_string_append_unichar(out, c);
        p = g_utf8_next_char(p);
    }
    if (quoted)
        g_string_append_c(out, '"');
    return g_string_free(out, FALSE);
}

char *text_escape(const char *text)
{
    return escape(text, FALSE);
}

char *text_quote(const char *text)
{
    return escape(text, TRUE);
}
