/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How many leases each process holds, from the broker's signals. */
#pragma once

#include <gio/gio.h>

typedef struct LeaseCount LeaseCount;

/* Counts the leases that begin from now on, and calls @added with the holder of each. */
LeaseCount *lease_count_new(GDBusConnection *system_bus, void (*added)(guint32 pid, gpointer data),
                            gpointer data);
void lease_count_free(LeaseCount *count);

guint lease_count_of(const LeaseCount *count, guint32 pid);
