/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one place that undoes what editors, terminals and mailers do to a text file. */
#pragma once

#include <glib.h>

#define DECODE_MAX_SIZE ((gsize)16 * 1024 * 1024)

/* Fails with LIMITS_EXCEEDED for a file of more than DECODE_MAX_SIZE bytes. */
gboolean decode_check_size(guint64 size, GError **error);

/*
 * Returns @bytes (UTF-8, UTF-16 or UTF-32, any line ends) as valid UTF-8 with "\n" line ends and no
 * byte-order mark. A character that the kernel cut at the end of a name becomes U+FFFD.
 */
char *decode_text(const char *bytes, gsize size, GError **error);

/* The same for a mail in quoted-printable. */
char *decode_mail(const char *bytes, gsize size, GError **error);

/*
 * Fails if this @part of decoded text, which starts on @line, was in some other encoding. Readers ask it of
 * what they use, so that the mail around a graph may be in any.
 */
gboolean decode_check_known(const char *part, gsize size, guint line, GError **error);

/* How many line ends there are from @start to @end. */
guint decode_count_lines(const char *start, const char *end);

/*
 * Copies decoded @text less mail quoting, indentation, trailing space and terminal colours, and with plain
 * spaces for no-break ones. Every line keeps its number.
 */
char *decode_unquote(const char *text);
