/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgLinkChange:
 *
 * A link that mg_device_setup_links() changed, and its new state.
 */
#define MG_TYPE_LINK_CHANGE (mg_link_change_get_type())
GType mg_link_change_get_type(void);
MgLinkChange *mg_link_change_ref(MgLinkChange *self);
void mg_link_change_unref(MgLinkChange *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgLinkChange, mg_link_change_unref)

guint32 mg_link_change_get_link_id(MgLinkChange *self);
gboolean mg_link_change_get_enabled(MgLinkChange *self);

G_END_DECLS
