/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Taking a lease: the one call that must be neither repeated blindly nor forgotten. */
#include "mg-private.h"

#include "grants.h"
#include "sync-call.h"

typedef struct {
    MgClient *client;
    MgRequest *request;
    gint64 sent_at;
    guint attempts;
    MgLease *lease;
} Acquisition;

static void acquisition_free(gpointer data)
{
    Acquisition *acquisition = data;

    g_clear_object(&acquisition->lease);
    g_object_unref(acquisition->request);
    g_free(acquisition);
}

/* @failure, which may be NULL, is why the lease could not be read. */
static void acquisition_return(GTask *task, const GError *failure)
{
    Acquisition *acquisition = g_task_get_task_data(task);
    GError *error = NULL;

    if (!g_cancellable_set_error_if_cancelled(g_task_get_cancellable(task), &error) && !failure) {
        g_task_return_pointer(task, g_steal_pointer(&acquisition->lease), g_object_unref);
        return;
    }

    /* Now, as the program may keep the task for long. */
    lease_drop_claim(acquisition->lease);
    g_task_return_error(task, error ?: g_error_copy(failure));
}

static void on_lease_read(GTask *task, const Reply *reply)
{
    const Acquisition *acquisition = g_task_get_task_data(task);

    mirror_take_reply(client_mirror(acquisition->client), reply);
    acquisition_return(task, reply->error);
}

static void acquisition_send(GTask *task);

static void on_recovered(GObject *source, GAsyncResult *result, gpointer data)
{
    g_autoptr(GTask) task = data;
    Acquisition *acquisition = g_task_get_task_data(task);
    GError *error = NULL;

    if (!g_task_propagate_boolean(G_TASK(result), &error)) {
        g_task_return_error(task, error);
    } else if (acquisition->attempts == MOST_ATTEMPTS) {
        g_task_return_new_error(task, MG_ERROR, MG_ERROR_UNAVAILABLE,
                                _("The mediagraph service keeps stopping"));
    } else {
        request_deduct_wait(acquisition->request, (g_get_monotonic_time() - acquisition->sent_at) / 1000);
        acquisition_send(task);
    }
}

static void on_answer(GTask *task, const Reply *reply)
{
    Acquisition *acquisition = g_task_get_task_data(task);
    Mirror *mirror = client_mirror(acquisition->client);
    const char *path;

    if (reply->error && reply->serial)
        grants_abandon(mirror->channel.connection, reply->serial);

    /* The daemon may have granted the lease before it died. A refresh releases that one. */
    if (reply->unanswered) {
        mirror_refresh(mirror, TRUE, acquisition->client, g_task_get_cancellable(task), on_recovered,
                       g_object_ref(task));
        return;
    }
    if (reply_failed(reply, task))
        return;

    g_variant_get(reply->value, "(&o)", &path);
    acquisition->lease = lease_for_path(acquisition->client, path);
    lease_claim(acquisition->lease);
    grants_accept(mirror->channel.connection, reply->serial);

    /* The daemon announces a lease before it answers, so a client that follows signals may know it already.
     */
    if (remote_is_present(lease_remote(acquisition->lease)))
        acquisition_return(task, NULL);
    else
        call_get_all(&mirror->channel, path, task, on_lease_read);
}

static void acquisition_send(GTask *task)
{
    Acquisition *acquisition = g_task_get_task_data(task);
    Call call = {mg_device_get_object_path(g_task_get_source_object(task)), DEVICE_INTERFACE, .once = TRUE};
    GError *error = NULL;

    if (!request_to_call(acquisition->request, METHOD_ACQUIRE, &call, &error)) {
        g_task_return_error(task, error);
        return;
    }
    acquisition->attempts++;
    acquisition->sent_at = g_get_monotonic_time();
    call_start(&client_mirror(acquisition->client)->channel, &call, task, on_answer);
}

void mg_device_acquire_async(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data)
{
    g_return_if_fail(MG_IS_DEVICE(self));
    g_return_if_fail(MG_IS_REQUEST(request));

    g_autoptr(GTask) task = g_task_new(self, cancellable, callback, user_data);
    Acquisition *acquisition = g_new0(Acquisition, 1);
    acquisition->client = mg_device_get_client(self);
    acquisition->request = request_copy(request);
    g_task_set_task_data(task, acquisition, acquisition_free);
    acquisition_send(task);
}

MgLease *mg_device_acquire_finish(MgDevice *self, GAsyncResult *result, GError **error)
{
    g_return_val_if_fail(g_task_is_valid(result, self), NULL);

    return g_task_propagate_pointer(G_TASK(result), error);
}

MgLease *mg_device_acquire(MgDevice *self, MgRequest *request, GCancellable *cancellable, GError **error)
{
    g_return_val_if_fail(MG_IS_DEVICE(self), NULL);
    g_return_val_if_fail(MG_IS_REQUEST(request), NULL);

    g_autoptr(SyncCall) blocking = sync_call_new();
    mg_device_acquire_async(self, request, cancellable, sync_call_done, blocking);
    return mg_device_acquire_finish(self, sync_call_wait(blocking), error);
}
