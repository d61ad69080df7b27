/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "quota.h"

#include "graph-error.h"

typedef struct {
    guint requests;
    guint leases;
} Usage;

static GHashTable *usages;

gboolean quota_charge(guint32 uid, gboolean adds_lease, guint held, GError **error)
{
    usages = usages ?: g_hash_table_new_full(NULL, NULL, NULL, g_free);

    Usage *usage = g_hash_table_lookup(usages, GUINT_TO_POINTER(uid));
    Usage now = usage ? *usage : (Usage){0};
    if (now.requests >= QUOTA_REQUESTS)
        return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "User %u already has %d requests in flight",
                          uid, QUOTA_REQUESTS);
    if (adds_lease && held + now.leases >= QUOTA_LEASES)
        return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "User %u already holds or awaits %d leases",
                          uid, QUOTA_LEASES);

    if (!usage) {
        usage = g_new0(Usage, 1);
        g_hash_table_insert(usages, GUINT_TO_POINTER(uid), usage);
    }
    usage->requests++;
    usage->leases += adds_lease;
    return TRUE;
}

void quota_refund(guint32 uid, gboolean adds_lease)
{
    Usage *usage = g_hash_table_lookup(usages, GUINT_TO_POINTER(uid));

    usage->leases -= adds_lease;
    if (--usage->requests == 0)
        g_hash_table_remove(usages, GUINT_TO_POINTER(uid));
}
