/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Appends what media-ctl 1.32 prints, since scripts search it. Only names differ, where they are not safe to
 * print. The graph has its wires and formats.
 */
#pragma once

#include "graph.h"

/* The first part of -p. */
void media_ctl_print_device(GString *out, const Graph *graph);

/* The second part, and one entity of it. */
void media_ctl_print_topology(GString *out, const Graph *graph);
void media_ctl_print_entity(GString *out, const Graph *graph, const Entity *entity);

/* --get-v4l2 and --get-dv. Each prints nothing for NULL. */
void media_ctl_print_format(GString *out, const PadFormat *format);
void media_ctl_print_signal(GString *out, const PadTimings *timings);

void media_ctl_print_dot(GString *out, const Graph *graph);
void media_ctl_print_bus_codes(GString *out);

/* The path of @entity's own node, or NULL. */
const char *media_ctl_node_of(const Entity *entity);
