/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgEntity:
 *
 * A sensor, a processing block, a video node or another part of a graph.
 */
#define MG_TYPE_ENTITY (mg_entity_get_type())
GType mg_entity_get_type(void);
MgEntity *mg_entity_ref(MgEntity *self);
void mg_entity_unref(MgEntity *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgEntity, mg_entity_unref)

guint32 mg_entity_get_id(MgEntity *self);
const char *mg_entity_get_name(MgEntity *self);
guint32 mg_entity_get_function(MgEntity *self);
guint32 mg_entity_get_flags(MgEntity *self);

/**
 * mg_entity_get_function_name:
 *
 * Returns: "cam-sensor" for MEDIA_ENT_F_CAM_SENSOR, and so on; or "unknown"
 */
const char *mg_entity_get_function_name(MgEntity *self);

/**
 * mg_entity_get_device_node:
 *
 * Returns: (nullable): the path of its V4L2 node, which a sandbox cannot open
 */
const char *mg_entity_get_device_node(MgEntity *self);

/**
 * mg_entity_get_pads:
 *
 * Returns: (transfer none) (element-type MgPad): its pads, in order of index
 */
GPtrArray *mg_entity_get_pads(MgEntity *self);

/**
 * mg_entity_get_links:
 *
 * Returns: (transfer none) (element-type MgLink): the links of every type that start or end here
 */
GPtrArray *mg_entity_get_links(MgEntity *self);

/**
 * mg_entity_get_interfaces:
 *
 * Returns: (transfer none) (element-type MgInterface): the interfaces that control it
 */
GPtrArray *mg_entity_get_interfaces(MgEntity *self);

G_END_DECLS
