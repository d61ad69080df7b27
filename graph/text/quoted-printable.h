/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Mail that was saved as it travelled, with "=3D" for "=" and long lines broken by "=" (RFC 2045). */
#pragma once

#include <glib.h>

/*
 * Whether decoded @text shows that it is such a mail: by its header, or by what only an encoder writes. A
 * lone "=2D" or "=3D" inside a line shows nothing, since a name can hold that.
 */
gboolean quoted_printable_is_evident(const char *text);

/* Whether @text has what reads as an encoded UTF-8 character. */
gboolean quoted_printable_has_character(const char *text);

/* A line that was broken is followed by as many empty ones, so that the others keep their numbers. */
GString *quoted_printable_decode(const char *bytes, gsize size);
