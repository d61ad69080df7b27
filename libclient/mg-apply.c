/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "sync-call.h"

#define IS_SETTINGS(value) ((value) && g_variant_is_of_type(value, G_VARIANT_TYPE_VARDICT))

static Call make_call(GVariant *settings)
{
    return (Call){
        .method = "Apply", .arguments = g_variant_new("(@a{sv})", settings), .reply_type = "(a{sv})"};
}

static Mirror *mirror_of_lease(GTask *task)
{
    return client_mirror(mg_device_get_client(mg_lease_get_device(g_task_get_source_object(task))));
}

static void on_lease_read(GTask *task, const Reply *reply)
{
    mirror_take_reply(mirror_of_lease(task), reply);
    g_task_return_pointer(task, g_variant_ref(g_task_get_task_data(task)), (GDestroyNotify)g_variant_unref);
}

/* The lease's format and wires may have changed, and a blocking caller would not yet have had the signal. */
static void on_lease_applied(GTask *task, const Reply *reply)
{
    if (reply_failed(reply, task))
        return;
    g_task_set_task_data(task, g_variant_ref(reply->value), (GDestroyNotify)g_variant_unref);
    call_get_all(&mirror_of_lease(task)->channel, mg_lease_get_object_path(g_task_get_source_object(task)),
                 task, on_lease_read);
}

static GVariant *finish(GAsyncResult *result, GError **error)
{
    g_autoptr(GVariant) answer = g_task_propagate_pointer(G_TASK(result), error);

    return answer ? g_variant_get_child_value(answer, 0) : NULL;
}

void mg_device_apply_async(MgDevice *self, GVariant *settings, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self) && IS_SETTINGS(settings));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    Call call = make_call(settings);
    call.path = mg_device_get_object_path(self);
    call.interface = DEVICE_INTERFACE;
    call_start(&client_mirror(mg_device_get_client(self))->channel, &call, task, reply_return_value);
}

GVariant *mg_device_apply_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return finish(result, error);
}

GVariant *mg_device_apply(MgDevice *self, GVariant *settings, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self) && IS_SETTINGS(settings), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_apply_async(self, settings, cancellable, sync_call_done, blocking);
    return mg_device_apply_finish(self, sync_call_wait(blocking), error);
}

void mg_lease_apply_async(MgLease *self, GVariant *settings, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self) && IS_SETTINGS(settings));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    lease_call(self, make_call(settings), task, on_lease_applied);
}

GVariant *mg_lease_apply_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return finish(result, error);
}

GVariant *mg_lease_apply(MgLease *self, GVariant *settings, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self) && IS_SETTINGS(settings), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_apply_async(self, settings, cancellable, sync_call_done, blocking);
    return mg_lease_apply_finish(self, sync_call_wait(blocking), error);
}
