/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "sync-call.h"

struct _MgDevice {
    GObject parent;
    MgClient *client;
    RemoteObject *remote;
};

static const RemoteProperty properties[] = {
    {"id", "Id", G_TYPE_STRING},
    {"device-node", "DeviceNode", G_TYPE_STRING},
    {"driver", "Driver", G_TYPE_STRING},
    {"model", "Model", G_TYPE_STRING},
    {"serial", "Serial", G_TYPE_STRING},
    {"bus-info", "BusInfo", G_TYPE_STRING},
    {"hardware-revision", "HardwareRevision", G_TYPE_UINT},
    {"driver-version", "DriverVersion", G_TYPE_UINT},
    {"media-version", "MediaVersion", G_TYPE_UINT},
    {"topology-version", "TopologyVersion", G_TYPE_UINT64},
    {"generation", "Generation", G_TYPE_UINT64},
    {"locked", "Locked", G_TYPE_BOOLEAN},
    {"lock-pid", "LockPid", G_TYPE_UINT},
};

G_DEFINE_FINAL_TYPE(MgDevice, mg_device, G_TYPE_OBJECT)

static void mg_device_init(MgDevice *self)
{
}

static void mg_device_finalize(GObject *object)
{
    MgDevice *self = MG_DEVICE(object);

    if (self->remote) {
        self->remote->view = NULL;
        mirror_prune(client_mirror(self->client), self->remote);
    }
    g_clear_object(&self->client);
    G_OBJECT_CLASS(mg_device_parent_class)->finalize(object);
}

static void mg_device_get_property(GObject *object, guint id, GValue *value, GParamSpec *spec)
{
    remote_get_property(MG_DEVICE(object)->remote, &properties[id - 1], value);
}

static void mg_device_class_init(MgDeviceClass *klass)
{
    GObjectClass *object_class = G_OBJECT_CLASS(klass);

    object_class->finalize = mg_device_finalize;
    object_class->get_property = mg_device_get_property;
    remote_install_properties(object_class, properties, G_N_ELEMENTS(properties));
    DEFINE_SIGNAL(klass, "graph-changed", 0);
    DEFINE_SIGNAL(klass, "removed", 0);
}

MgDevice *device_for_path(MgClient *client, const char *path)
{
    RemoteObject *remote = mirror_ensure(client_mirror(client), path);

    if (remote->view)
        return g_object_ref(MG_DEVICE(remote->view));

    MgDevice *self = g_object_new(MG_TYPE_DEVICE, NULL);
    self->client = g_object_ref(client);
    self->remote = remote;
    remote->view = G_OBJECT(self);
    return self;
}

MgClient *mg_device_get_client(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return self->client;
}

const char *mg_device_get_object_path(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return self->remote->path;
}

const char *mg_device_get_id(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return remote_string(self->remote, "Id");
}

const char *mg_device_get_device_node(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return remote_string(self->remote, "DeviceNode");
}

const char *mg_device_get_driver(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return remote_string(self->remote, "Driver");
}

const char *mg_device_get_model(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return remote_string(self->remote, "Model");
}

const char *mg_device_get_serial(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return remote_string(self->remote, "Serial");
}

const char *mg_device_get_bus_info(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    return remote_string(self->remote, "BusInfo");
}

guint32 mg_device_get_hardware_revision(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), 0);

    return remote_uint32(self->remote, "HardwareRevision");
}

guint32 mg_device_get_driver_version(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), 0);

    return remote_uint32(self->remote, "DriverVersion");
}

guint32 mg_device_get_media_version(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), 0);

    return remote_uint32(self->remote, "MediaVersion");
}

guint64 mg_device_get_topology_version(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), 0);

    return remote_uint64(self->remote, "TopologyVersion");
}

guint64 mg_device_get_generation(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), 0);

    return remote_uint64(self->remote, "Generation");
}

gboolean mg_device_get_locked(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), FALSE);

    return remote_boolean(self->remote, "Locked");
}

guint32 mg_device_get_lock_pid(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), 0);

    return remote_uint32(self->remote, "LockPid");
}

gboolean mg_device_is_present(MgDevice *self)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), FALSE);

    return remote_is_present(self->remote);
}

static void device_call(MgDevice *self, Call *call, GTask *task)
{
    call->path = self->remote->path;
    call->interface = DEVICE_INTERFACE;
    call_start(&client_mirror(self->client)->channel, call, task, reply_return_value);
}

static void device_request(MgDevice *self, MgRequest *request, DeviceMethod method, GTask *task)
{
    Call call = {0};
    GError *error = NULL;

    if (request_to_call(request, method, &call, &error))
        device_call(self, &call, task);
    else
        g_task_return_error(task, error);
}

static GPtrArray *finish_rows(GAsyncResult *result, gpointer (*row_new)(GVariant *), GDestroyNotify row_free,
                              GError **error)
{
    g_autoptr(GVariant) answer = g_task_propagate_pointer(G_TASK(result), error);

    if (!answer)
        return NULL;

    g_autoptr(GVariant) rows = g_variant_get_child_value(answer, 0);
    return rows_to_objects(rows, row_new, row_free);
}

void mg_device_read_graph_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    Call call = {.method = "GetTopology", .reply_type = "(ta(usuu)a(uuuu)a(uuuu)a(uuuuus))"};
    device_call(self, &call, task);
}

MgGraph *mg_device_read_graph_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    g_autoptr(GVariant) topology = g_task_propagate_pointer(G_TASK(result), error);
    return topology ? graph_object_new(topology, error) : NULL;
}

MgGraph *mg_device_read_graph(MgDevice *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_read_graph_async(self, cancellable, sync_call_done, blocking);
    return mg_device_read_graph_finish(self, sync_call_wait(blocking), error);
}

void mg_device_list_cameras_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    Call call = {.method = "ListCameras", .reply_type = "(a(usaa{sv}))"};
    device_call(self, &call, task);
}

GPtrArray *mg_device_list_cameras_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return finish_rows(result, camera_object_new, (GDestroyNotify)mg_camera_unref, error);
}

GPtrArray *mg_device_list_cameras(MgDevice *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_list_cameras_async(self, cancellable, sync_call_done, blocking);
    return mg_device_list_cameras_finish(self, sync_call_wait(blocking), error);
}

void mg_device_find_routes_async(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));
    g_return_if_fail(MG_IS_REQUEST(request));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    device_request(self, request, METHOD_FIND_ROUTES, task);
}

GPtrArray *mg_device_find_routes_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return finish_rows(result, link_spec_object_new, (GDestroyNotify)mg_link_spec_unref, error);
}

GPtrArray *mg_device_find_routes(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);
    g_return_val_if_fail(MG_IS_REQUEST(request), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_find_routes_async(self, request, cancellable, sync_call_done, blocking);
    return mg_device_find_routes_finish(self, sync_call_wait(blocking), error);
}

void mg_device_setup_links_async(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));
    g_return_if_fail(MG_IS_REQUEST(request));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    device_request(self, request, METHOD_SETUP_LINKS, task);
}

GPtrArray *mg_device_setup_links_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return finish_rows(result, link_change_object_new, (GDestroyNotify)mg_link_change_unref, error);
}

GPtrArray *mg_device_setup_links(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);
    g_return_val_if_fail(MG_IS_REQUEST(request), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_setup_links_async(self, request, cancellable, sync_call_done, blocking);
    return mg_device_setup_links_finish(self, sync_call_wait(blocking), error);
}
