/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A pipeline as the kernel makes it at STREAMON: the pads that enabled links and wires join, idle branches
 * included. The kernel validates every enabled link in it, and marks every pad as streaming.
 */
#pragma once

#include "graph.h"

typedef gboolean (*LinkTest)(const Link *link, const void *data);

/*
 * Adds to @pads, which has a byte for each pad position, all that is joined to @start. A data link counts if
 * @is_on says so or, with none, if it is enabled. The pads of an entity whose wires the kernel does not know
 * are all joined.
 */
void pipeline_add_pads(const Graph *graph, const Pad *start, LinkTest is_on, const void *data, guint8 *pads);

/* The same, as it will be once the routing tables hold @wires. */
void pipeline_add_planned_pads(const Graph *graph, const Pad *start, LinkTest is_on, const void *data,
                               const GArray *wires, guint8 *pads);
