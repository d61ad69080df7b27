/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "connection.h"
#include "mg-client-signals.h"
#include "sync-call.h"

struct _MgClient {
    GObject parent;
    Mirror *mirror;
    ClientSignals *signals;
    gboolean available;
};

enum {
    PROP_AVAILABLE = 1,
    PROP_INTERACTIVE,
};

G_DEFINE_FINAL_TYPE(MgClient, mg_client, G_TYPE_OBJECT)
G_DEFINE_FLAGS_TYPE(MgClientFlags, mg_client_flags, G_DEFINE_ENUM_VALUE(MG_CLIENT_FLAGS_NONE, "none"),
                    G_DEFINE_ENUM_VALUE(MG_CLIENT_FLAGS_NO_SIGNALS, "no-signals"))

static void mg_client_init(MgClient *self)
{
}

static void mg_client_finalize(GObject *object)
{
    MgClient *self = MG_CLIENT(object);

    g_clear_pointer(&self->signals, client_signals_free);
    g_clear_pointer(&self->mirror, mirror_free);
    G_OBJECT_CLASS(mg_client_parent_class)->finalize(object);
}

static void mg_client_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    MgClient *self = MG_CLIENT(object);

    g_value_set_boolean(value, id == PROP_AVAILABLE ? self->available : mg_client_get_interactive(self));
}

static void mg_client_set_property(GObject *object, guint id, const GValue *value, GParamSpec *spec)
{
    mg_client_set_interactive(MG_CLIENT(object), g_value_get_boolean(value));
}

static void mg_client_class_init(MgClientClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);

    object_class->finalize = mg_client_finalize;
    object_class->get_property = mg_client_get_property;
    object_class->set_property = mg_client_set_property;
    g_object_class_install_property(object_class, PROP_AVAILABLE,
                                    g_param_spec_boolean("available", NULL, NULL, FALSE, READ_ONLY));
    g_object_class_install_property(
        object_class, PROP_INTERACTIVE,
        g_param_spec_boolean("interactive", NULL, NULL, FALSE,
                             READ_ONLY | G_PARAM_WRITABLE | G_PARAM_EXPLICIT_NOTIFY));

    DEFINE_SIGNAL(klass, "device-added", 1, MG_TYPE_DEVICE);
    DEFINE_SIGNAL(klass, "device-removed", 1, MG_TYPE_DEVICE);
    DEFINE_SIGNAL(klass, "graph-changed", 1, MG_TYPE_DEVICE);
    DEFINE_SIGNAL(klass, "lock-changed", 1, MG_TYPE_DEVICE);
    DEFINE_SIGNAL(klass, "lease-added", 1, MG_TYPE_LEASE);
    DEFINE_SIGNAL(klass, "lease-ended", 2, MG_TYPE_LEASE, G_TYPE_STRING);
    DEFINE_SIGNAL(klass, "closed", 0);
}

Mirror *client_mirror(MgClient *client)
{
    return client->mirror;
}

void client_set_available(MgClient *client, gboolean available)
{
    if (client->available == available)
        return;
    client->available = available;
    g_object_notify(G_OBJECT(client), "available");
}

static MgClient *client_new(GDBusConnection *connection, MgClientFlags flags)
{
    MgClient *self = g_object_new(MG_TYPE_CLIENT, NULL);

    self->mirror = mirror_new(connection);
    self->signals = client_signals_new(self, !(flags & MG_CLIENT_FLAGS_NO_SIGNALS));
    self->available = TRUE;
    return self;
}

static gboolean client_finish_loading(MgClient *self, GAsyncResult *result, GError **error)
{
    client_signals_begin(self->signals);
    return g_task_propagate_boolean(G_TASK(result), error);
}

/* Not built on its twin: the connection and its signals must be made in the caller's own main context. */
MgClient *mg_client_new(MgClientFlags flags, GCancellable *cancellable, GError **error)
{
    GError *failure = NULL;
    GDBusConnection *connection = connection_open(cancellable, &failure);

    if (!connection) {
        g_propagate_error(error, error_translate(failure, NULL));
        return NULL;
    }

    g_autoptr(MgClient) self = client_new(connection, flags);
    if (flags & MG_CLIENT_FLAGS_NO_SIGNALS)
        return g_steal_pointer(&self);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mirror_refresh(self->mirror, TRUE, self, cancellable, sync_call_done, blocking);
    return client_finish_loading(self, sync_call_wait(blocking), error) ? g_steal_pointer(&self) : NULL;
}

static void on_loaded(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;

    if (client_finish_loading(MG_CLIENT(source), result, &error))
        g_task_return_pointer(task, g_object_ref(source), g_object_unref);
    else
        g_task_return_error(task, error);
}

static void on_connected(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    MgClientFlags flags = *(MgClientFlags *)g_task_get_task_data(task);
    GError *error = NULL;
    GDBusConnection *connection = connection_open_finish(result, &error);

    if (!connection) {
        g_task_return_error(task, error_translate(error, NULL));
        return;
    }

    g_autoptr(MgClient) self = client_new(connection, flags);
    if (flags & MG_CLIENT_FLAGS_NO_SIGNALS)
        g_task_return_pointer(task, g_steal_pointer(&self), g_object_unref);
    else
        mirror_refresh(self->mirror, TRUE, self, g_task_get_cancellable(task), on_loaded, g_object_ref(task));
}

void mg_client_new_async(MgClientFlags flags, GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data)
{
    GTask *task = g_task_new(NULL, cancellable, callback, user_data);

    g_task_set_task_data(task, g_memdup2(&flags, sizeof(flags)), g_free);
    connection_open_async(cancellable, on_connected, task);
}

MgClient *mg_client_new_finish(GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, NULL), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

void mg_client_set_interactive(MgClient *self, gboolean interactive)
{
    g_return_if_fail(IS_CONNECTED_CLIENT(self));

    if (self->mirror->channel.interactive == !!interactive)
        return;
    self->mirror->channel.interactive = !!interactive;
    g_object_notify(G_OBJECT(self), "interactive");
}

gboolean mg_client_get_interactive(MgClient *self)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), FALSE);

    return self->mirror->channel.interactive;
}

gboolean mg_client_get_available(MgClient *self)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), FALSE);

    return self->available;
}

const char *mg_client_get_version(MgClient *self)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), "");

    return remote_string(self->mirror->manager, "Version");
}
