/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The formats along a lease's pipeline, which the daemon sets. */
#include "mg-private.h"

#include "sync-call.h"

MgFormat *mg_lease_get_format(MgLease *self)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);

    GVariant *values = remote_value(lease_remote(self), "Format", "a{sv}");
    return values && g_variant_n_children(values) > 0 ? format_object_new(values) : NULL;
}

static void on_configured(GTask *task, const Reply *reply)
{
    if (reply_failed(reply, task))
        return;

    g_autoptr(GVariant) values = g_variant_get_child_value(reply->value, 0);
    remote_set(lease_remote(g_task_get_source_object(task)), "Format", values);
    g_task_return_pointer(task, format_object_new(values), (GDestroyNotify)mg_format_unref);
}

void mg_lease_configure_async(MgLease *self, MgRequest *request, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_LEASE(self));
    g_return_if_fail(!request || MG_IS_REQUEST(request));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    GVariant *format = request_format(request) ?: g_variant_new("a{sv}", NULL);
    Call call = {.method = "Configure", .arguments = g_variant_new("(*)", format), .reply_type = "(a{sv})"};
    lease_call(self, call, task, on_configured);
}

MgFormat *mg_lease_configure_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

MgFormat *mg_lease_configure(MgLease *self, MgRequest *request, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_LEASE(self), NULL);
    g_return_val_if_fail(!request || MG_IS_REQUEST(request), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_lease_configure_async(self, request, cancellable, sync_call_done, blocking);
    return mg_lease_configure_finish(self, sync_call_wait(blocking), error);
}

void mg_lease_set_format_async(MgLease *self, guint32 width, guint32 height, guint32 bus_code,
                               guint32 pixel_format, GCancellable *cancellable, GAsyncReadyCallback callback,
                               gpointer user_data)
{
    g_autoptr(MgRequest) request = mg_request_new();

    mg_request_set_format(request, width, height, bus_code, pixel_format);
    mg_lease_configure_async(self, request, cancellable, callback, user_data);
}

MgFormat *mg_lease_set_format_finish(MgLease *self, GAsyncResult *result, GError **error)
{
    return mg_lease_configure_finish(self, result, error);
}

MgFormat *mg_lease_set_format(MgLease *self, guint32 width, guint32 height, guint32 bus_code,
                              guint32 pixel_format, GCancellable *cancellable, GError **error)
{
    g_autoptr(MgRequest) request = mg_request_new();

    mg_request_set_format(request, width, height, bus_code, pixel_format);
    return mg_lease_configure(self, request, cancellable, error);
}
