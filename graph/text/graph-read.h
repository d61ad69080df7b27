/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From the bytes of a user's file to graphs. */
#pragma once

#include "graph.h"

/*
 * Reads `media-ctl -p` dumps or JSON graphs, however they were saved or pasted. Returns a Graph for each
 * device in the file, at least one, in an array that frees them.
 */
GPtrArray *graph_read(const char *bytes, gsize size, GError **error);
