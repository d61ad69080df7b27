/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgInterface:
 *
 * A device node that controls entities.
 */
#define MG_TYPE_INTERFACE (mg_interface_get_type())
GType mg_interface_get_type(void);
MgInterface *mg_interface_ref(MgInterface *self);
void mg_interface_unref(MgInterface *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgInterface, mg_interface_unref)

guint32 mg_interface_get_id(MgInterface *self);
guint32 mg_interface_get_interface_type(MgInterface *self);
guint32 mg_interface_get_flags(MgInterface *self);
guint32 mg_interface_get_major(MgInterface *self);
guint32 mg_interface_get_minor(MgInterface *self);

/**
 * mg_interface_get_type_name:
 *
 * Returns: "v4l-subdev" for MEDIA_INTF_T_V4L_SUBDEV, and so on; or "unknown"
 */
const char *mg_interface_get_type_name(MgInterface *self);

/**
 * mg_interface_get_device_node:
 *
 * Returns: the node's path, empty if it has none
 */
const char *mg_interface_get_device_node(MgInterface *self);

G_END_DECLS
