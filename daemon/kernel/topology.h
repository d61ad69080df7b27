/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads a device's graph, and tells cheaply whether its shape is still the same. */
#pragma once

#include "media-node.h"

typedef struct Topology Topology;

Topology *topology_new(void);
void topology_free(Topology *topology);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Topology, topology_free)

/*
 * Reads the graph from an open @node. @known is the graph of the last successful call, or NULL at first.
 *
 * If the shape differs from @known's, *@fresh is the new graph. Otherwise *@fresh is NULL, and @enabled
 * receives the state of each of @known's links, by position.
 */
gboolean topology_read(Topology *topology, const MediaNode *node, Graph *known, guint8 *enabled,
                       Graph **fresh, GError **error);

/* Makes the next read look up the interfaces' device nodes again. */
void topology_forget_nodes(Topology *topology);
