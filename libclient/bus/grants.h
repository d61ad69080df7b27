/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Sees to it that a lease granted to a caller who has stopped waiting is released.
 *
 * Withdrawing a call can come too late, and the caller may never run a main loop again. So a filter in
 * GDBus's own thread pairs each request for a lease with its answer. Every such request that was sent ends
 * in grants_accept() or grants_abandon().
 */
#pragma once

#include <gio/gio.h>

void grants_track(GDBusConnection *connection);

/* The caller has taken the answer to the call with this serial. */
void grants_accept(GDBusConnection *connection, guint32 serial);

/* Releases whatever the call has been granted, or will be. */
void grants_abandon(GDBusConnection *connection, guint32 serial);

/* Whether this lease is in an answer that is still on its way to the caller. */
gboolean grants_contain(GDBusConnection *connection, const char *path);
