/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a client knows of the manager, a device or a lease.
 *
 * The client owns the remote objects. An MgDevice or an MgLease is a view of one, made on demand; it keeps
 * the client alive, and the remote object only points back at it, so there is no cycle.
 *
 * A blocking call can learn of a change before the signal for it is dispatched. So a remote object holds both
 * what is so (loaded, gone) and what the program has been told (announced, end_announced).
 */
#pragma once

#include "common.h"

typedef struct {
    char *path;
    GHashTable *values; /* D-Bus property name to GVariant */
    GObject *view;      /* weak */
    gboolean loaded;
    gboolean gone;
    gboolean announced; /* "added" was emitted, or it was there from the start, and it has not gone since */
    gboolean end_announced; /* "ended" was emitted */
    gboolean claimed;       /* This lease was handed to the program by mg_device_acquire(). */
    const char *end_reason; /* interned */
    guint64 announced_generation;
    gboolean announced_locked;
    guint32 announced_lock_pid;
} RemoteObject;

RemoteObject *remote_new(const char *path);
void remote_free(RemoteObject *remote);

gboolean remote_is_device(const RemoteObject *remote);
gboolean remote_is_lease(const RemoteObject *remote);
gboolean remote_is_present(const RemoteObject *remote);

/* Takes in an a{sv}. Values that did not change keep their addresses. */
void remote_update(RemoteObject *remote, GVariant *properties);

/* Takes in one property, which an answer has told of. */
void remote_set(RemoteObject *remote, const char *name, GVariant *value);

/* Takes in the whole a{sv} of an object that exists. */
void remote_load(RemoteObject *remote, GVariant *properties);

/* A property that is missing or of another type reads as NULL, "" or 0. */
GVariant *remote_value(const RemoteObject *remote, const char *name, const char *type);
const char *remote_string(const RemoteObject *remote, const char *name);
gboolean remote_boolean(const RemoteObject *remote, const char *name);
guint32 remote_uint32(const RemoteObject *remote, const char *name);
guint64 remote_uint64(const RemoteObject *remote, const char *name);

/* A read-only GObject property that shows a D-Bus property of type s, b, u or t. */
typedef struct {
    const char *name;
    const char *remote_name;
    GType type;
} RemoteProperty;

/* The property at position N gets the id N + 1. */
void remote_install_properties(GObjectClass *klass, const RemoteProperty *properties, gsize count);
void remote_get_property(const RemoteObject *remote, const RemoteProperty *property, GValue *value);
