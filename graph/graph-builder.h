/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one way to make a Graph, so that drivers, files and bus replies all pass the same checks. */
#pragma once

#include "graph.h"

typedef struct GraphBuilder GraphBuilder;

typedef enum {
    GRAPH_BUILD_STRICT,
    /* Leaves out links with a missing end, and formats and wires of a missing entity.
     * The kernel keeps a sensor's link to a lens that has gone. */
    GRAPH_BUILD_DROP_DANGLING,
} GraphBuildMode;

/* Objects may be added in any order. Strings are copied through text_make_valid(); NULL is empty. */
GraphBuilder *graph_builder_new(void);
void graph_builder_free(GraphBuilder *builder);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(GraphBuilder, graph_builder_free)

void graph_builder_set_info(GraphBuilder *builder, const DeviceInfo *info, guint64 topology_version);
void graph_builder_add_entity(GraphBuilder *builder, guint32 id, const char *name, guint32 function,
                              guint32 flags);
void graph_builder_add_pad(GraphBuilder *builder, guint32 id, guint32 entity, guint32 index, guint32 flags);
/* The type in @flags says whether @source and @sink are ids of pads, of an interface or of entities. */
void graph_builder_add_link(GraphBuilder *builder, guint32 id, guint32 source, guint32 sink, guint32 flags);
void graph_builder_add_interface(GraphBuilder *builder, guint32 id, guint32 type, guint32 flags,
                                 guint32 major, guint32 minor, const char *path);

/* For an entity that is added before or after. Any wire must be of an entity whose wiring is set. */
void graph_builder_set_wiring(GraphBuilder *builder, guint32 entity, Wiring wiring);
void graph_builder_add_wire(GraphBuilder *builder, const Wire *wire);

/* The formats that the graph will have, to append to. Those of a missing entity or pad are malformed. */
Formats *graph_builder_formats(GraphBuilder *builder);

/* Adds everything in @graph, and takes its device information. */
void graph_builder_add_graph(GraphBuilder *builder, const Graph *graph);

/*
 * Returns the graph, or NULL with GRAPH_ERROR_MALFORMED if an id repeats within its kind, an object refers
 * to one that is missing, or an entity's pads are not numbered from 0 without gaps. Either way @builder can
 * only be freed afterwards.
 */
Graph *graph_builder_end(GraphBuilder *builder, GraphBuildMode mode, GError **error);

Graph *graph_copy(const Graph *graph);
