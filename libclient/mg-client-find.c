/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How a client lists and finds devices and leases. */
#include "mg-private.h"

#include "safe-text.h"
#include "sync-call.h"

GPtrArray *mg_client_list_known_devices(MgClient *self)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), NULL);

    g_auto(GStrv) paths = mirror_paths(client_mirror(self), DEVICES_PATH);
    GPtrArray *devices = g_ptr_array_new_with_free_func(g_object_unref);

    for (char **path = paths; *path; path++)
        if (remote_is_present(mirror_lookup(client_mirror(self), *path)))
            g_ptr_array_add(devices, device_for_path(self, *path));
    return devices;
}

void mg_client_list_devices_async(MgClient *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data)
{
    g_return_if_fail(IS_CONNECTED_CLIENT(self));

    mirror_refresh(client_mirror(self), FALSE, self, cancellable, callback, user_data);
}

GPtrArray *mg_client_list_devices_finish(MgClient *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_boolean(G_TASK(result), error) ? mg_client_list_known_devices(self) : NULL;
}

GPtrArray *mg_client_list_devices(MgClient *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_client_list_devices_async(self, cancellable, sync_call_done, blocking);
    return mg_client_list_devices_finish(self, sync_call_wait(blocking), error);
}

static void return_no_single_device(GTask *task, const GPtrArray *devices)
{
    if (devices->len == 0) {
        g_task_return_new_error(task, MG_ERROR, MG_ERROR_NOT_FOUND, _("There is no media device"));
        return;
    }

    g_autoptr(GString) list = g_string_new("");
    for (guint i = 0; i < devices->len; i++) {
        g_autofree char *id = text_escape(mg_device_get_id(devices->pdata[i]));
        g_string_append_printf(list, "%s%s", i ? ", " : "", id);
    }
    g_task_return_new_error(task, MG_ERROR, MG_ERROR_AMBIGUOUS, _("There are several media devices: %s"),
                            list->str);
}

static void on_listed_for_only_device(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    GError *error = NULL;
    g_autoptr(GPtrArray) devices = mg_client_list_devices_finish(MG_CLIENT(source), result, &error);

    if (!devices)
        g_task_return_error(task, error);
    else if (devices->len == 1)
        g_task_return_pointer(task, g_object_ref(devices->pdata[0]), g_object_unref);
    else
        return_no_single_device(task, devices);
}

static void on_device_read(GTask *task, const Reply *reply)
{
    MgClient *self = g_task_get_source_object(task);

    mirror_take_reply(client_mirror(self), reply);
    if (!reply_failed(reply, task))
        g_task_return_pointer(task, device_for_path(self, reply->path), g_object_unref);
}

static void on_device_found(GTask *task, const Reply *reply)
{
    const char *path;

    if (reply_failed(reply, task))
        return;
    g_variant_get(reply->value, "(&o)", &path);
    call_get_all(&client_mirror(g_task_get_source_object(task))->channel, path, task, on_device_read);
}

void mg_client_find_device_async(MgClient *self, const char *selector, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(IS_CONNECTED_CLIENT(self));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    if (!selector) {
        mg_client_list_devices_async(self, cancellable, on_listed_for_only_device, g_steal_pointer(&task));
        return;
    }

    Call call = {MANAGER_PATH, MANAGER_INTERFACE, "FindDevice", g_variant_new("(@s)", call_string(selector)),
                 "(o)"};
    call_start(&client_mirror(self)->channel, &call, task, on_device_found);
}

MgDevice *mg_client_find_device_finish(MgClient *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

MgDevice *mg_client_find_device(MgClient *self, const char *selector, GCancellable *cancellable,
                                GError **error)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_client_find_device_async(self, selector, cancellable, sync_call_done, blocking);
    return mg_client_find_device_finish(self, sync_call_wait(blocking), error);
}

static void on_leases_read(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    MgClient *self = MG_CLIENT(source);
    const char *device = g_task_get_task_data(task);
    GError *error = NULL;

    if (!g_task_propagate_boolean(G_TASK(result), &error)) {
        g_task_return_error(task, error);
        return;
    }

    g_auto(GStrv) paths = mirror_paths(client_mirror(self), LEASES_PATH);
    GPtrArray *leases = g_ptr_array_new_with_free_func(g_object_unref);
    for (char **path = paths; *path; path++) {
        const RemoteObject *remote = mirror_lookup(client_mirror(self), *path);
        if (remote_is_present(remote) && (!device || g_str_equal(device, remote_string(remote, "Device"))))
            g_ptr_array_add(leases, lease_for_path(self, *path));
    }
    g_task_return_pointer(task, leases, (GDestroyNotify)g_ptr_array_unref);
}

void mg_client_list_leases_async(MgClient *self, MgDevice *device, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(IS_CONNECTED_CLIENT(self));
    g_return_if_fail(!device || MG_IS_DEVICE(device));

    GTask *task = g_task_new(self, cancellable, callback, user_data);
    if (device)
        g_task_set_task_data(task, g_strdup(mg_device_get_object_path(device)), g_free);
    mirror_refresh(client_mirror(self), TRUE, self, cancellable, on_leases_read, task);
}

GPtrArray *mg_client_list_leases_finish(MgClient *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

GPtrArray *mg_client_list_leases(MgClient *self, MgDevice *device, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(IS_CONNECTED_CLIENT(self), NULL);
    g_return_val_if_fail(!device || MG_IS_DEVICE(device), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_client_list_leases_async(self, device, cancellable, sync_call_done, blocking);
    return mg_client_list_leases_finish(self, sync_call_wait(blocking), error);
}
