/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The versioned JSON form of a graph, as docs/formats.md describes it. */
#pragma once

#include <json.h>

#include "graph.h"

/* Rises only when a reader of the version before would misread a file. New members do not raise it. */
#define GRAPH_JSON_VERSION 1

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_object, json_object_put)

/*
 * Returns an object with "format", "version", "device" (an object), "topology_version", and the arrays
 * "entities", "pads", "links" and "interfaces", each of objects in the order of @graph's own array.
 * Wires and formats are there if the graph has them. The caller may add members anywhere: the reader passes
 * over those that it does not know.
 */
json_object *graph_to_json(const Graph *graph);

/* Appends @wire to the array @rows, as an entity's "wires" has it. */
void graph_json_append_wire(json_object *rows, const Wire *wire);

/* Fails with NOT_SUPPORTED for a newer version, and otherwise with MALFORMED. */
Graph *graph_from_json(json_object *root, GError **error);
