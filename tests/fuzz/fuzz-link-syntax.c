/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <stdint.h>

#include "link-syntax.h"
#include "safe-text.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_message(const char *message)
{
    g_auto(GStrv) lines = g_strsplit(message, "\n", -1);

    g_assert_cmpuint(g_strv_length(lines), ==, 3);
    for (char **line = lines; *line; line++) {
        g_autofree char *escaped = text_escape(*line);
        g_assert_cmpstr(escaped, ==, *line);
    }
}

static void check_name(const char *name)
{
    g_autofree char *valid = text_make_valid(name, strlen(name));

    g_assert_cmpstr(name, !=, "");
    g_assert_cmpstr(name, ==, valid);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autofree char *text = g_strndup((const char *)data, size);
    g_autoptr(GError) error = NULL;
    g_autoptr(GArray) specs =
        link_syntax_parse(text, size % 2 ? LINK_SYNTAX_STRICT : LINK_SYNTAX_ENABLE_ONLY, &error);

    if (!specs) {
        check_message(error->message);
        return 0;
    }
    g_assert_no_error(error);
    g_assert_cmpuint(specs->len, >, 0);
    for (guint i = 0; i < specs->len; i++) {
        check_name(g_array_index(specs, LinkSpec, i).source);
        check_name(g_array_index(specs, LinkSpec, i).sink);
    }
    return 0;
}
