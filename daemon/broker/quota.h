/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What each user has in flight, over all of its connections. Main thread only. */
#pragma once

#include <glib.h>

#define QUOTA_REQUESTS 32
#define QUOTA_LEASES 64

/*
 * Counts one more request, or fails with LIMITS_EXCEEDED. A request that @adds_lease also counts as a lease,
 * beside the @held ones.
 */
gboolean quota_charge(guint32 uid, gboolean adds_lease, guint held, GError **error);
void quota_refund(guint32 uid, gboolean adds_lease);
