/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The calls of MgDevice that read wires and formats. */
#include "mg-private.h"

#include "sync-call.h"

static void start(MgDevice *self, Call call, GCancellable *cancellable, GAsyncReadyCallback callback,
                  gpointer user_data)
{
    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);

    call.path = mg_device_get_object_path(self);
    call.interface = DEVICE_INTERFACE;
    call_start(&client_mirror(mg_device_get_client(self))->channel, &call, task, reply_return_value);
}

void mg_device_read_wires_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));

    start(self, (Call){.method = "GetWires", .reply_type = "(a(usa(uuuuu)))"}, cancellable, callback,
          user_data);
}

GPtrArray *mg_device_read_wires_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    g_autoptr(GVariant) answer = g_task_propagate_pointer(G_TASK(result), error);
    g_autoptr(GVariant) rows = answer ? g_variant_get_child_value(answer, 0) : NULL;
    return rows ? rows_to_objects(rows, wiring_object_new, (GDestroyNotify)mg_wiring_unref) : NULL;
}

GPtrArray *mg_device_read_wires(MgDevice *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_read_wires_async(self, cancellable, sync_call_done, blocking);
    return mg_device_read_wires_finish(self, sync_call_wait(blocking), error);
}

void mg_device_read_formats_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));

    start(self, (Call){.method = "GetFormats", .reply_type = "(a(uuua{sv})a(ua{sv})a(uua{sv}))"}, cancellable,
          callback, user_data);
}

GVariant *mg_device_read_formats_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

GVariant *mg_device_read_formats(MgDevice *self, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_read_formats_async(self, cancellable, sync_call_done, blocking);
    return mg_device_read_formats_finish(self, sync_call_wait(blocking), error);
}
