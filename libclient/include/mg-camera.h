/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgCamera:
 *
 * A sensor or a bridge, with the modes in which it streams.
 */
#define MG_TYPE_CAMERA (mg_camera_get_type())
GType mg_camera_get_type(void);
MgCamera *mg_camera_ref(MgCamera *self);
void mg_camera_unref(MgCamera *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgCamera, mg_camera_unref)

guint32 mg_camera_get_entity_id(MgCamera *self);

/**
 * mg_camera_get_name:
 *
 * Returns: the name of its entity, which is the source for mg_request_add_route()
 */
const char *mg_camera_get_name(MgCamera *self);

/**
 * mg_camera_get_modes:
 *
 * Returns: (transfer none) (element-type MgMode): its modes; none if it has no route or no signal
 */
GPtrArray *mg_camera_get_modes(MgCamera *self);

G_END_DECLS
