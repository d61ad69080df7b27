/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds out what the media node does not tell of a graph: its entities' wires, and their quirks. */
#pragma once

#include "graph.h"

/*
 * Gives each entity its traits, and its wires from the first of: its routing table, a quirk, a probe. Returns
 * FALSE if a node would not open, as happens for a moment after a plug. @device_id is for the log, or NULL.
 */
gboolean wiring_find(Graph *graph, const char *device_id);
