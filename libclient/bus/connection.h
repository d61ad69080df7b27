/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Opens the connection on which the daemon can be reached. */
#pragma once

#include <gio/gio.h>

/*
 * Returns a new message bus connection that nothing else shares, made in the caller's thread-default main
 * context so that "closed" is emitted there. The client turns errors into MgError: a remote D-Bus error by
 * its name, any other but G_IO_ERROR_CANCELLED into MG_ERROR_UNAVAILABLE. An MgError is kept as it is.
 */
GDBusConnection *connection_open(GCancellable *cancellable, GError **error);

void connection_open_async(GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data);
GDBusConnection *connection_open_finish(GAsyncResult *result, GError **error);
