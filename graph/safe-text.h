/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Makes text from callers, drivers and files harmless. */
#pragma once

#include <glib.h>

/*
 * Copies @bytes up to a NUL or @size bytes, with U+FFFD in place of whatever D-Bus would reject: invalid
 * UTF-8, and the noncharacters that sd-bus refuses although GLib accepts them.
 */
char *text_make_valid(const char *bytes, gsize size);

/*
 * Copies @text for a terminal or a log. Control characters, line separators, bidirectional overrides and
 * invalid bytes become \xNN or \uNNNN. Escaping the result again changes nothing.
 */
char *text_escape(const char *text);

/* As text_escape(), between double quotes, with quotes inside escaped too. */
char *text_quote(const char *text);
