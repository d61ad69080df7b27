/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sync-call.h"

struct SyncCall {
    GMainContext *context;
    GAsyncResult *result;
};

SyncCall *sync_call_new(void)
{
    SyncCall *blocking = g_new0(SyncCall, 1);

    blocking->context = g_main_context_new();
    g_main_context_push_thread_default(blocking->context);
    return blocking;
}

void sync_call_free(SyncCall *blocking)
{
    g_clear_object(&blocking->result);

    /* A source left behind would keep its task, and so the context, alive for ever. */
    while (g_main_context_iteration(blocking->context, FALSE))
        continue;
    g_main_context_pop_thread_default(blocking->context);
    g_main_context_unref(blocking->context);
    g_free(blocking);
}

void sync_call_done(GObject *source, GAsyncResult *result, gpointer data)
{
    SyncCall *blocking = data;

    blocking->result = g_object_ref(result);
}

GAsyncResult *sync_call_wait(SyncCall *blocking)
{
    while (!blocking->result)
        g_main_context_iteration(blocking->context, TRUE);
    return blocking->result;
}
