/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Numbers that are never reused within a boot, across restarts too. Safe from any thread. */
#pragma once

#include <glib.h>

/* Reads where the last daemon stopped counting leases. */
void serial_init(const char *directory);

guint64 serial_next_lease(void);

/* Notes the serial of a lease that was taken back. */
void serial_seen_lease(guint64 serial);

guint64 serial_next_generation(void);
