/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Small graphs for tests, written in a line or two. */
#pragma once

#include "graph.h"

/*
 * @entities is a list of NAME=PADS or NAME=PADS/KIND, split by commas. A pad is i (sink) or o (source), in
 * upper case if it must be connected; KIND is node, mux or sensor. Entity ids count from 1.
 *
 * @links is a list of SOURCE:PAD>SINK:PAD, each followed by + if enabled or ! if immutable and enabled.
 */
Graph *sketch(const char *entities, const char *links);

/* Gives an entity @wires, a list of SINK[/STREAM]>SOURCE[/STREAM]. */
void sketch_wires(Graph *graph, const char *entity, Wiring wiring, const char *wires);

/* The active ones of @wires that are in @entity, or with NULL in any, in that form. */
char *sketch_describe_wires(const GArray *wires, const Entity *entity);

/* A list of SOURCE>SINK, as RouteSpec. */
GArray *sketch_routes(const char *routes);

/* A list of links in that form, as LinkSpec; a trailing - asks for one to be disabled. */
GArray *sketch_specs(const char *links);

/* @link as SOURCE:PAD>SINK:PAD, appended to a list. */
void sketch_append_link(GString *list, const Link *link);

/* The enabled mutable links. */
char *sketch_enabled(const Graph *graph);
