/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One file each. A verb parses its own options, and @error is never NULL. */
#pragma once

#include "ctl.h"

gboolean verb_list(Ctl *ctl, GError **error);
gboolean verb_cameras(Ctl *ctl, GError **error);
gboolean verb_show(Ctl *ctl, GError **error);
gboolean verb_check(Ctl *ctl, GError **error);
gboolean verb_link(Ctl *ctl, GError **error);
gboolean verb_route(Ctl *ctl, GError **error);
gboolean verb_run(Ctl *ctl, GError **error);
gboolean verb_media_ctl(Ctl *ctl, GError **error);
gboolean verb_save(Ctl *ctl, GError **error);
gboolean verb_apply(Ctl *ctl, GError **error);
gboolean verb_leases(Ctl *ctl, GError **error);
gboolean verb_revoke(Ctl *ctl, GError **error);
gboolean verb_monitor(Ctl *ctl, GError **error);
gboolean verb_complete(Ctl *ctl, GError **error);
