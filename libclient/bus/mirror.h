/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A client's copy of the daemon's devices and leases. It emits nothing: see mg-client-signals.h. */
#pragma once

#include "call.h"
#include "remote-object.h"

typedef struct {
    Channel channel;
    RemoteObject *manager;
    GHashTable *remotes; /* of devices and leases, by path */
} Mirror;

/* Takes over @connection, and closes it when freed. */
Mirror *mirror_new(GDBusConnection *connection);
void mirror_free(Mirror *mirror);

RemoteObject *mirror_lookup(Mirror *mirror, const char *path);
RemoteObject *mirror_ensure(Mirror *mirror, const char *path);

/* Frees @remote unless it is present, has a view, or has yet to be announced as gone. */
void mirror_prune(Mirror *mirror, RemoteObject *remote);

/* The paths of all remote objects that start with @prefix: devices in order of id, leases oldest first. */
GStrv mirror_paths(Mirror *mirror, const char *prefix);

/* Takes in the answer to call_get_all(). Returns the object's remote object, or NULL if the answer is an
 * error. */
RemoteObject *mirror_take_reply(Mirror *mirror, const Reply *reply);

gboolean mirror_owns(Mirror *mirror, const RemoteObject *lease);

/*
 * Reads the devices afresh, and with @leases those too. On the way it releases any lease of this connection
 * that nobody here was given, as happens when the daemon dies between granting and answering.
 *
 * @owner, the result's source object, must keep @mirror alive. Finish with g_task_propagate_boolean().
 */
void mirror_refresh(Mirror *mirror, gboolean leases, gpointer owner, GCancellable *cancellable,
                    GAsyncReadyCallback callback, gpointer user_data);
