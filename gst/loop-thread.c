/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "loop-thread.h"

struct LoopThread {
    GThread *thread;
    GMainContext *context;
    GMutex mutex;
    GCond finished;
    gboolean over;
};

typedef struct {
    LoopThread *thread;
    void (*function)(gpointer);
    gpointer data;
    gboolean done;
} Errand;

static gpointer run(gpointer data)
{
    LoopThread *thread = data;

    g_main_context_push_thread_default(thread->context);
    while (!thread->over)
        g_main_context_iteration(thread->context, TRUE);

    /* A source left behind would keep the context alive for ever. */
    while (g_main_context_iteration(thread->context, FALSE))
        continue;
    g_main_context_pop_thread_default(thread->context);
    return NULL;
}

LoopThread *loop_thread_new(void)
{
    LoopThread *thread = g_new0(LoopThread, 1);

    g_mutex_init(&thread->mutex);
    g_cond_init(&thread->finished);
    thread->context = g_main_context_new();
    thread->thread = g_thread_new("mediagraph", run, thread);
    return thread;
}

static void end_loop(gpointer thread)
{
    ((LoopThread *)thread)->over = TRUE;
}

void loop_thread_free(LoopThread *thread)
{
    loop_thread_call(thread, end_loop, thread);
    g_thread_join(thread->thread);
    g_main_context_unref(thread->context);
    g_cond_clear(&thread->finished);
    g_mutex_clear(&thread->mutex);
    g_free(thread);
}

static gboolean run_errand(gpointer data)
{
    Errand *errand = data;
    LoopThread *thread = errand->thread;

    errand->function(errand->data);
    g_mutex_lock(&thread->mutex);
    errand->done = TRUE;
    g_cond_broadcast(&thread->finished);
    g_mutex_unlock(&thread->mutex);
    return G_SOURCE_REMOVE;
}

void loop_thread_call(LoopThread *thread, void (*function)(gpointer), gpointer data)
{
    Errand errand = {thread, function, data};
    g_autoptr(GSource) source = g_idle_source_new();

    g_source_set_callback(source, run_errand, &errand, NULL);
    g_source_attach(source, thread->context);
    g_mutex_lock(&thread->mutex);
    while (!errand.done)
        g_cond_wait(&thread->finished, &thread->mutex);
    g_mutex_unlock(&thread->mutex);
}
