/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgWire:
 *
 * A way through an entity, from a sink pad and stream to a source pad and stream.
 *
 * V4L2 calls it a route. Pads are named by their indexes.
 */
#define MG_TYPE_WIRE (mg_wire_get_type())
GType mg_wire_get_type(void);
MgWire *mg_wire_ref(MgWire *self);
void mg_wire_unref(MgWire *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgWire, mg_wire_unref)

guint32 mg_wire_get_entity_id(MgWire *self);
guint32 mg_wire_get_sink_pad(MgWire *self);
guint32 mg_wire_get_sink_stream(MgWire *self);
guint32 mg_wire_get_source_pad(MgWire *self);
guint32 mg_wire_get_source_stream(MgWire *self);

/**
 * mg_wire_get_flags:
 *
 * Returns: the V4L2_SUBDEV_ROUTE_FL flags, of which the lowest means that the wire is active
 */
guint32 mg_wire_get_flags(MgWire *self);

G_END_DECLS
