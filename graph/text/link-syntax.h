/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The link lists that `media-ctl -l` takes:
 *
 *     links  = link { "," link } [ "," ]
 *     link   = pad "->" pad "[" flags "]"
 *     pad    = entity ":" index
 *     entity = a name in single or double quotes, or a bare name or id
 *
 * White space may stand between any two parts. Of the flags only ENABLED counts, as no other can be changed.
 */
#pragma once

#include "match.h"

typedef enum {
    LINK_SYNTAX_STRICT,
    LINK_SYNTAX_ENABLE_ONLY, /* the flags may be left out, and must not disable the link */
} LinkSyntaxMode;

/*
 * Returns at least one LinkSpec, or NULL with GRAPH_ERROR_MALFORMED. The message has three lines: the cause,
 * the text around it, and a caret under the place.
 */
GArray *link_syntax_parse(const char *text, LinkSyntaxMode mode, GError **error);

/* @link's two ends as text that is safe to print and that names them again when it is parsed. */
char *link_syntax_write(const Graph *graph, const Link *link);
