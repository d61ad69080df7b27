/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "decode.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "graph-error.h"
#include "quoted-printable.h"

#define BYTE_ORDER_MARK 0xfeff
#define NO_BREAK_SPACE 0xa0
#define ZERO_WIDTH_SPACE 0x200b
#define REPLACEMENT 0xfffd

/* A noncharacter that stands for bytes of some other encoding. */
#define FOREIGN 0xffff
#define FOREIGN_UTF8 "\xef\xbf\xbf"

gboolean decode_check_size(guint64 size, GError **error)
{
    if (size > DECODE_MAX_SIZE)
        return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED,
                          _("The file is larger than 16 MiB, which no media graph is"));
    return TRUE;
}

/* Returns NULL for an encoding of single bytes. */
static const char *wide_encoding(const char *bytes, gsize size)
{
    if (size < 4)
        return NULL;
    if (memcmp(bytes, "\xff\xfe\0\0", 4) == 0)
        return "UTF-32LE";
    if (memcmp(bytes, "\0\0\xfe\xff", 4) == 0)
        return "UTF-32BE";
    /* With no mark, the zero half of each ASCII character tells the order. */
    if (memcmp(bytes, "\xff\xfe", 2) == 0 || (bytes[0] && !bytes[1] && bytes[2] && !bytes[3]))
        return "UTF-16LE";
    if (memcmp(bytes, "\xfe\xff", 2) == 0 || (!bytes[0] && bytes[1] && !bytes[2] && bytes[3]))
        return "UTF-16BE";
    return NULL;
}

/* Takes the invalid bytes at @p, and returns where they end. */
static const char *take_invalid(GString *text, const char *p, const char *end)
{
    const char *next = p + 1;

    /* Every Western code page has the no-break space here. */
    if ((guchar)*p == NO_BREAK_SPACE) {
        g_string_append_unichar(text, NO_BREAK_SPACE);
        return next;
    }
    while (next < end && ((guchar)*next & 0xc0) == 0x80)
        next++;

    gboolean ends_a_name =
        next == end || strchr("\"'\r\n", *next) || (end - next > 1 && memcmp(next, " (", 2) == 0);
    gboolean is_cut = ends_a_name && g_utf8_get_char_validated(p, next - p) == (gunichar)-2;
    g_string_append_unichar(text, is_cut ? REPLACEMENT : FOREIGN);
    return next;
}

static char *normalize(const char *p, const char *end)
{
    GString *text = g_string_sized_new((gsize)(end - p));

    while (p < end) {
        gunichar c = g_utf8_get_char_validated(p, end - p);

        if (c >= (gunichar)-2) {
            p = take_invalid(text, p, end);
            continue;
        }
        p = g_utf8_next_char(p);
        if (c == '\r') {
            /* A terminal log of CRLF text has two carriage returns a line. */
            p += p + 1 < end && p[0] == '\r' && p[1] == '\n';
            p += p < end && *p == '\n';
            g_string_append_c(text, '\n');
        } else if (c != BYTE_ORDER_MARK || text->len > 0) {
            g_string_append_unichar(text, c == FOREIGN ? REPLACEMENT : c);
        }
    }
    return g_string_free(text, FALSE);
}

static char *decode(const char *bytes, gsize size, gboolean is_mail, GError **error)
{
    const char *encoding = wide_encoding(bytes, size);
    g_autofree char *converted = NULL;
    g_autoptr(GString) body = NULL;

    if (!decode_check_size(size, error))
        return NULL;
    if (encoding) {
        converted = g_convert(bytes, (gssize)size, "UTF-8", encoding, NULL, &size, NULL);
        if (!converted) {
            graph_fail(error, GRAPH_ERROR_MALFORMED, _("The file starts as %s text, but is damaged"),
                       encoding);
            return NULL;
        }
        bytes = converted;
    }
    if (is_mail) {
        body = quoted_printable_decode(bytes, size);
        bytes = body->str;
        size = body->len;
    }
    if (size == 0)
        return g_strdup("");
    if (memchr(bytes, 0, size)) {
        graph_fail(error, GRAPH_ERROR_MALFORMED, _("This is not a text file: it holds NUL bytes"));
        return NULL;
    }
    return normalize(bytes, bytes + size);
}

char *decode_text(const char *bytes, gsize size, GError **error)
{
    return decode(bytes, size, FALSE, error);
}

char *decode_mail(const char *bytes, gsize size, GError **error)
{
    return decode(bytes, size, TRUE, error);
}

gboolean decode_check_known(const char *part, gsize size, guint line, GError **error)
{
    const char *foreign = memmem(part, size, FOREIGN_UTF8, strlen(FOREIGN_UTF8));

    if (!foreign)
        return TRUE;
    return graph_fail(error, GRAPH_ERROR_MALFORMED, _("line %u: This is not UTF-8: save the file as UTF-8"),
                      line + decode_count_lines(part, foreign));
}

guint decode_count_lines(const char *start, const char *end)
{
    guint count = 0;

    for (const char *p = start; p < end; p++)
        count += *p == '\n';
    return count;
}

static const char *skip_colour(const char *p)
{
    p += strlen("\033[");
    p += strspn(p, "0123456789;:?");
    return g_ascii_isalpha(*p) ? p + 1 : p;
}

static void trim_line(GString *text)
{
    while (text->len > 0 && strchr(" \t", text->str[text->len - 1]))
        g_string_truncate(text, text->len - 1);
}

char *decode_unquote(const char *text)
{
    GString *out = g_string_new(NULL);
    gboolean in_margin = TRUE;

    for (const char *p = text; *p;) {
        if (p[0] == '\033' && p[1] == '[') {
            p = skip_colour(p);
            continue;
        }
        gunichar c = g_utf8_get_char(p);
        p = g_utf8_next_char(p);
        if (c >= 0x80 && g_unichar_isspace(c))
            c = ' ';
        /* Besides mail: quoted by Markdown, added by a patch, or inside a comment. */
        if (c == ZERO_WIDTH_SPACE || c == BYTE_ORDER_MARK ||
            (in_margin && c < 0x80 && strchr(" \t>|+#*`", (int)c)))
            continue;
        in_margin = c == '\n';
        if (c == '\n')
            trim_line(out);
        g_string_append_unichar(out, c);
    }
    trim_line(out);
    return g_string_free(out, FALSE);
}
