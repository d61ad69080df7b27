/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one place that undoes what editors, terminals and mailers do to a text file. */
#pragma once

#include <glib.h>

#define DECODE_MAX_SIZE ((gsize)16 * 1024 * 1024)

/* Fails with LIMITS_EXCEEDED for a file of more than DECODE_MAX_SIZE bytes. */
gboolean decode_check_size(guint64 size, GError **error);

/*
 * Returns @bytes (UTF-8, UTF-16 or UTF-32, any line ends) as valid UTF-8 with "\n" line ends and no
 * byte-order mark. Bytes that are not UTF-8 become U+FFFD, as they do in a name from a driver.
 */
char *decode_text(const char *bytes, gsize size, GError **error);

/*
 * Copies decoded @text less mail quoting, indentation, trailing space and terminal colours, and with plain
 * spaces for no-break ones. Every line keeps its number.
 */
char *decode_unquote(const char *text);
