/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One method call to the daemon, as a step of a GTask. */
#pragma once

#include "common.h"

#include <gio/gunixfdlist.h>

typedef struct {
    GDBusConnection *connection;
    gboolean interactive;
} Channel;

void channel_init(Channel *channel, GDBusConnection *connection);

typedef struct {
    const char *path;
    const char *interface;
    const char *method;
    GVariant *arguments; /* floating, or NULL */
    const char *reply_type;
    gboolean once; /* Otherwise the call is made again if the daemon dies before it answers. */
} Call;

typedef struct {
    const char *path;
    guint32 serial; /* of the call, or 0 if it was never sent */
    GVariant *value;
    GUnixFDList *descriptors;
    GError *error;       /* an MgError, or G_IO_ERROR_CANCELLED */
    gboolean unanswered; /* The daemon left the bus, and may or may not have acted. */
} Reply;

/* How often a request is made before a daemon that keeps dying is given up. */
#define MOST_ATTEMPTS 3

typedef void (*ReplyHandler)(GTask *task, const Reply *reply);

/* A floating string that the bus will carry, whatever bytes @text holds. NULL is empty. */
GVariant *call_string(const char *text);

/* Calls @handler exactly once, never from inside this function. There is no time limit. Cancelling the task
 * withdraws the call. */
void call_start(const Channel *channel, const Call *call, GTask *task, ReplyHandler handler);

/* Asks for the properties of the manager, a device or a lease. */
void call_get_all(const Channel *channel, const char *path, GTask *task, ReplyHandler handler);

/* Releases a lease without waiting for the answer. Any thread may call this. */
void call_release(GDBusConnection *connection, const char *path);

/* If @reply is an error, returns it from @task. */
gboolean reply_failed(const Reply *reply, GTask *task);

/* A ReplyHandler that returns the value from the task, for g_task_propagate_pointer(). */
void reply_return_value(GTask *task, const Reply *reply);

/* A ReplyHandler for "(h)" that returns the descriptor from the task, for call_finish_descriptor(). */
void reply_return_descriptor(GTask *task, const Reply *reply);
int call_finish_descriptor(GAsyncResult *result, GError **error);
