/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <glib.h>

/* How many columns of a terminal @text takes. It must be printable, as text_escape() makes it. */
static inline guint columns_of(const char *text)
{
    guint columns = 0;

    for (const char *p = text; *p; p = g_utf8_next_char(p)) {
        gunichar c = g_utf8_get_char(p);
        columns += g_unichar_iszerowidth(c) ? 0 : 1 + g_unichar_iswide(c);
    }
    return columns;
}
