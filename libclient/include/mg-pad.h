/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgPad:
 *
 * Where data enters or leaves an entity.
 */
#define MG_TYPE_PAD (mg_pad_get_type())
GType mg_pad_get_type(void);
MgPad *mg_pad_ref(MgPad *self);
void mg_pad_unref(MgPad *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgPad, mg_pad_unref)

guint32 mg_pad_get_id(MgPad *self);
guint32 mg_pad_get_index(MgPad *self);
guint32 mg_pad_get_flags(MgPad *self);

/**
 * mg_pad_get_direction:
 *
 * Returns: "sink", "source" or "unknown"
 */
const char *mg_pad_get_direction(MgPad *self);

/**
 * mg_pad_get_entity:
 *
 * Returns: (transfer none): the entity that has this pad
 */
MgEntity *mg_pad_get_entity(MgPad *self);

G_END_DECLS
