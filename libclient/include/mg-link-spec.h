/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgLinkSpec:
 *
 * A link as a request names it.
 */
#define MG_TYPE_LINK_SPEC (mg_link_spec_get_type())
GType mg_link_spec_get_type(void);
MgLinkSpec *mg_link_spec_ref(MgLinkSpec *self);
void mg_link_spec_unref(MgLinkSpec *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgLinkSpec, mg_link_spec_unref)

const char *mg_link_spec_get_source(MgLinkSpec *self);
guint32 mg_link_spec_get_source_pad(MgLinkSpec *self);
const char *mg_link_spec_get_sink(MgLinkSpec *self);
guint32 mg_link_spec_get_sink_pad(MgLinkSpec *self);

G_END_DECLS
