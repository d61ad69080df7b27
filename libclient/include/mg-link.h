/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgLink:
 *
 * A link from pad to pad (data), from interface to entity, or from entity to entity (ancillary).
 */
#define MG_TYPE_LINK (mg_link_get_type())
GType mg_link_get_type(void);
MgLink *mg_link_ref(MgLink *self);
void mg_link_unref(MgLink *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgLink, mg_link_unref)

guint32 mg_link_get_id(MgLink *self);
guint32 mg_link_get_flags(MgLink *self);
gboolean mg_link_get_enabled(MgLink *self);

/**
 * mg_link_get_source_id:
 *
 * Returns: the id of a pad, an interface or an entity, as the link's type has it
 */
guint32 mg_link_get_source_id(MgLink *self);

/**
 * mg_link_get_sink_id:
 *
 * Returns: the id of a pad or an entity, as the link's type has it
 */
guint32 mg_link_get_sink_id(MgLink *self);

/**
 * mg_link_get_type_name:
 *
 * Returns: "data", "interface", "ancillary" or "unknown"
 */
const char *mg_link_get_type_name(MgLink *self);

/**
 * mg_link_get_source_pad:
 *
 * Returns: (transfer none) (nullable): where a data link starts
 */
MgPad *mg_link_get_source_pad(MgLink *self);

/**
 * mg_link_get_sink_pad:
 *
 * Returns: (transfer none) (nullable): where a data link ends
 */
MgPad *mg_link_get_sink_pad(MgLink *self);

G_END_DECLS
