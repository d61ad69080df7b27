/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgWiring:
 *
 * The wires of one entity.
 */
#define MG_TYPE_WIRING (mg_wiring_get_type())
GType mg_wiring_get_type(void);
MgWiring *mg_wiring_ref(MgWiring *self);
void mg_wiring_unref(MgWiring *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgWiring, mg_wiring_unref)

guint32 mg_wiring_get_entity_id(MgWiring *self);

/**
 * mg_wiring_get_origin:
 *
 * Returns: where the wires come from: "table", "quirk" or "probe". Only a table can be rewritten.
 */
const char *mg_wiring_get_origin(MgWiring *self);

/**
 * mg_wiring_get_wires:
 *
 * Returns: (transfer none) (element-type MgWire): the wires, inactive ones too
 */
GPtrArray *mg_wiring_get_wires(MgWiring *self);

G_END_DECLS
