/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads what `media-ctl -p` prints. docs/formats.md lists the styles and what is filled in. */
#pragma once

#include "graph.h"

/*
 * Returns a Graph for each device in @text, which has been through decode_unquote(); the array is empty if
 * nothing there looks like a dump. A dump that is incomplete is MALFORMED.
 */
GPtrArray *dump_parse(const char *text, GError **error);
