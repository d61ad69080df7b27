/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "sync-call.h"

struct _MgLease {
    GObject parent;
    MgClient *client;
    RemoteObject *remote;
    MgDevice *device; /* made on demand */
};

static const RemoteProperty properties[] = {
    {"owner", "Owner", G_TYPE_STRING},   {"uid", "Uid", G_TYPE_UINT},
    {"pid", "Pid", G_TYPE_UINT},         {"application", "Application", G_TYPE_STRING},
    {"reason", "Reason", G_TYPE_STRING}, {"since", "Since", G_TYPE_UINT64},
    {"lent", "Lent", G_TYPE_BOOLEAN},
};

G_DEFINE_FINAL_TYPE(MgLease, mg_lease, G_TYPE_OBJECT)

static void mg_lease_init(MgLease *self)
{
}

static void mg_lease_finalize(GObject *object)
{
    MgLease *self = MG_LEASE(object);

    if (self->remote) {
        lease_drop_claim(self);
        self->remote->view = NULL;
        mirror_prune(client_mirror(self->client), self->remote);
    }
    g_clear_object(&self->device);
    g_clear_object(&self->client);
    G_OBJECT_CLASS(mg_lease_parent_class)->finalize(object);
}

static void mg_lease_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    remote_get_property(MG_LEASE(object)->remote, &properties[id - 1], value);
}

static void mg_lease_class_init(MgLeaseClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);

    object_class->finalize = mg_lease_finalize;
    object_class->get_property = mg_lease_get_property;
    remote_install_properties(object_class, properties, G_N_ELEMENTS(properties));
    DEFINE_SIGNAL(klass, "release-requested", 1, G_TYPE_STRING);
    DEFINE_SIGNAL(klass, "disturbed", 1, G_TYPE_VARIANT);
    DEFINE_SIGNAL(klass, "ended", 1, G_TYPE_STRING);
}

MgLease *lease_for_path(MgClient *client, const char *path)
{
    RemoteObject *remote = mirror_ensure(client_mirror(client), path);

    if (remote->view)
        return g_object_ref(MG_LEASE(remote->view));

    MgLease *self = g_object_new(MG_TYPE_LEASE, NULL);
    self->client = g_object_ref(client);
    self->remote = remote;
    remote->view = G_OBJECT(self);
    return self;
}

static void lease_mark_ended(MgLease *self, const char *reason)
{
    if (!self->remote->gone)
        self->remote->end_reason = reason;
    self->remote->gone = TRUE;
}

void lease_claim(MgLease *lease)
{
    lease->remote->claimed = TRUE;
}

void lease_drop_claim(MgLease *lease)
{
    if (!lease->remote->claimed || lease->remote->gone)
        return;
    call_release(client_mirror(lease->client)->channel.connection, lease->remote->path);
    lease_mark_ended(lease, "released");
}

RemoteObject *lease_remote(MgLease *lease)
{
    return lease->remote;
}

MgDevice *mg_lease_get_device(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    if (!self->device)
        self->device = device_for_path(self->client, remote_string(self->remote, "Device"));
    return self->device;
}

const char *mg_lease_get_object_path(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    return self->remote->path;
}

guint64 mg_lease_get_id(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), 0);

    return g_ascii_strtoull(strrchr(self->remote->path, '/') + 1, NULL, 10);
}

const char *mg_lease_get_owner(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    return remote_string(self->remote, "Owner");
}

guint32 mg_lease_get_uid(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), 0);

    return remote_uint32(self->remote, "Uid");
}

guint32 mg_lease_get_pid(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), 0);

    return remote_uint32(self->remote, "Pid");
}

const char *mg_lease_get_application(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    return remote_string(self->remote, "Application");
}

const char *mg_lease_get_reason(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    return remote_string(self->remote, "Reason");
}

gboolean mg_lease_get_lent(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), FALSE);

    return remote_boolean(self->remote, "Lent");
}

guint64 mg_lease_get_since(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), 0);

    return remote_uint64(self->remote, "Since");
}

static const guint32 *lease_ids(MgLease *self, const char *property, gsize *n_ids)
{
    GVariant *ids = remote_value(self->remote, property, "au");

    *n_ids = 0;
    return ids ? g_variant_get_fixed_array(ids, n_ids, sizeof(guint32)) : NULL;
}

const guint32 *mg_lease_get_entity_ids(MgLease *self, gsize *n_ids)
{
    g_return_val_if_fail(MG_IS_LEASE(self) && n_ids, NULL);

    return lease_ids(self, "Entities", n_ids);
}

const guint32 *mg_lease_get_link_ids(MgLease *self, gsize *n_ids)
{
    g_return_val_if_fail(MG_IS_LEASE(self) && n_ids, NULL);

    return lease_ids(self, "Links", n_ids);
}

const guint32 *mg_lease_get_pad_ids(MgLease *self, gsize *n_ids)
{
    g_return_val_if_fail(MG_IS_LEASE(self) && n_ids, NULL);

    return lease_ids(self, "Pads", n_ids);
}

GArray *lease_wires(MgLease *lease)
{
    GVariant *rows = remote_value(lease->remote, "Wires", "a(uuuuu)");
    GArray *wires = wires_new();

    for (gsize i = 0; rows && i < g_variant_n_children(rows); i++) {
        Wire wire = {.flags = WIRE_ACTIVE};

        g_variant_get_child(rows, i, "(uuuuu)", &wire.entity, &wire.sink_pad, &wire.sink_stream,
                            &wire.source_pad, &wire.source_stream);
        g_array_append_val(wires, wire);
    }
    return wires;
}

GPtrArray *mg_lease_list_wires(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    g_autoptr(GArray) wires = lease_wires(self);
    GPtrArray *objects = g_ptr_array_new_with_free_func((GDestroyNotify)mg_wire_unref);
    WIRES_FOREACH(wire, wires)
        g_ptr_array_add(objects, wire_object_new(wire));
    return objects;
}

gboolean mg_lease_is_own(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), FALSE);

    return mirror_owns(client_mirror(self->client), self->remote);
}

const char *mg_lease_get_end_reason(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    if (!self->remote->gone)
        return NULL;
    return self->remote->end_reason ?: "lost";
}

void lease_call(MgLease *lease, Call call, GTask *task, ReplyHandler handler)
{
    call.path = lease->remote->path;
    call.interface = LEASE_INTERFACE;
    call_start(&client_mirror(lease->client)->channel, &call, task, handler);
}

static void on_released(GTask *task, const Reply *reply)
{
    MgLease *self = g_task_get_source_object(task);

    if (g_error_matches(reply->error, MG_ERROR, MG_ERROR_LEASE_ENDED))
        lease_mark_ended(self, NULL);
    else if (g_dbus_connection_is_closed(client_mirror(self->client)->channel.connection))
        lease_mark_ended(self, "disconnected");
    else if (reply_failed(reply, task))
        return;
    else
        lease_mark_ended(self, "released");
    g_task_return_boolean(task, TRUE);
}

void mg_lease_release_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                            gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    lease_call(self, (Call){.method = "Release", .reply_type = "()"}, task, on_released);
}

gboolean mg_lease_release_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), FALSE);

    return g_task_propagate_boolean(G_TASK(result), error);
}

gboolean mg_lease_release(MgLease *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), FALSE);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_release_async(self, cancellable, sync_call_done, blocking);
    return mg_lease_release_finish(self, sync_call_wait(blocking), error);
}

static void on_revoked(GTask *task, const Reply *reply)
{
    if (reply_failed(reply, task))
        return;
    lease_mark_ended(g_task_get_source_object(task), "revoked");
    g_task_return_boolean(task, TRUE);
}

void mg_lease_revoke_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                           gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    lease_call(self, (Call){.method = "Revoke", .reply_type = "()"}, task, on_revoked);
}

gboolean mg_lease_revoke_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), FALSE);

    return g_task_propagate_boolean(G_TASK(result), error);
}

gboolean mg_lease_revoke(MgLease *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), FALSE);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_revoke_async(self, cancellable, sync_call_done, blocking);
    return mg_lease_revoke_finish(self, sync_call_wait(blocking), error);
}

void lease_call_open_node(MgLease *lease, const char *entity, GTask *task, ReplyHandler handler)
{
    Call call = {
        .method = "OpenNode", .arguments = g_variant_new("(@s)", call_string(entity)), .reply_type = "(h)"};

    lease_call(lease, call, task, handler);
}

void mg_lease_open_node_async(MgLease *self, const char *entity, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    lease_call_open_node(self, entity, task, reply_return_descriptor);
}

int mg_lease_open_node_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), -1);

    return call_finish_descriptor(result, error);
}

int mg_lease_open_node(MgLease *self, const char *entity, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), -1);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_open_node_async(self, entity, cancellable, sync_call_done, blocking);
    return mg_lease_open_node_finish(self, sync_call_wait(blocking), error);
}

void mg_lease_allocate_request_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                     gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    lease_call(self, (Call){.method = "AllocateRequest", .reply_type = "(h)"}, task, reply_return_descriptor);
}

int mg_lease_allocate_request_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), -1);

    return call_finish_descriptor(result, error);
}

int mg_lease_allocate_request(MgLease *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), -1);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_allocate_request_async(self, cancellable, sync_call_done, blocking);
    return mg_lease_allocate_request_finish(self, sync_call_wait(blocking), error);
}
