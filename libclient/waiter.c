/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "waiter.h"

struct Waiter {
    GMainContext *context;
    GAsyncResult *result;
};

Waiter *waiter_new(void)
{
    Waiter *waiter = g_new0(Waiter, 1);

    waiter->context = g_main_context_new();
    g_main_context_push_thread_default(waiter->context);
    return waiter;
}

void waiter_free(Waiter *waiter)
{
    g_clear_object(&waiter->result);

    /* A source left behind would keep its task, and so the context, alive for ever. */
    while (g_main_context_iteration(waiter->context, FALSE))
        continue;
    g_main_context_pop_thread_default(waiter->context);
    g_main_context_unref(waiter->context);
    g_free(waiter);
}

void waiter_wake(GObject *source, GAsyncResult *result, gpointer data)
{
    Waiter *waiter = data;

    waiter->result = g_object_ref(result);
}

GAsyncResult *waiter_wait(Waiter *waiter)
{
    while (!waiter->result)
        g_main_context_iteration(waiter->context, TRUE);
    return waiter->result;
}
