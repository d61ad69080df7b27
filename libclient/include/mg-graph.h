/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgGraph:
 *
 * A snapshot of a device's topology, which never changes. Ids, functions, types and flags are those of
 * `<linux/media.h>`. A reference to an entity, pad, link or interface keeps the whole graph alive.
 */
#define MG_TYPE_GRAPH (mg_graph_get_type())
G_DECLARE_FINAL_TYPE(MgGraph, mg_graph, MG, GRAPH, GObject)

/**
 * mg_graph_get_generation:
 *
 * Returns: the generation of the snapshot, for mg_request_set_generation()
 */
guint64 mg_graph_get_generation(MgGraph *self);

/**
 * mg_graph_get_entities:
 *
 * Returns: (transfer none) (element-type MgEntity): the entities, in order of id
 */
GPtrArray *mg_graph_get_entities(MgGraph *self);

/**
 * mg_graph_get_pads:
 *
 * Returns: (transfer none) (element-type MgPad): the pads, in order of id
 */
GPtrArray *mg_graph_get_pads(MgGraph *self);

/**
 * mg_graph_get_links:
 *
 * Returns: (transfer none) (element-type MgLink): the links, in order of id
 */
GPtrArray *mg_graph_get_links(MgGraph *self);

/**
 * mg_graph_get_interfaces:
 *
 * Returns: (transfer none) (element-type MgInterface): the interfaces, in order of id
 */
GPtrArray *mg_graph_get_interfaces(MgGraph *self);

/**
 * mg_graph_lookup_entity:
 *
 * Returns: (transfer none) (nullable): the entity with this id
 */
MgEntity *mg_graph_lookup_entity(MgGraph *self, guint32 id);

/**
 * mg_graph_lookup_pad:
 *
 * Returns: (transfer none) (nullable): the pad with this id
 */
MgPad *mg_graph_lookup_pad(MgGraph *self, guint32 id);

/**
 * mg_graph_lookup_link:
 *
 * Returns: (transfer none) (nullable): the link with this id
 */
MgLink *mg_graph_lookup_link(MgGraph *self, guint32 id);

/**
 * mg_graph_lookup_interface:
 *
 * Returns: (transfer none) (nullable): the interface with this id
 */
MgInterface *mg_graph_lookup_interface(MgGraph *self, guint32 id);

/**
 * mg_graph_find_entity:
 *
 * Returns: (transfer none): the one entity that @name stands for in a request, or %NULL on error
 */
MgEntity *mg_graph_find_entity(MgGraph *self, const char *name, GError **error);

G_END_DECLS
