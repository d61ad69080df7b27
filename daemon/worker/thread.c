/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "thread.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>

#include "graph-error.h"
#include "mailbox.h"
#include "node-watch.h"

#define STACK_SIZE ((gsize)512 * 1024)

/* How long the node stays open after a job, since jobs come in bursts. */
#define LINGER_USEC ((gint64)50 * 1000)

struct Thread {
    MediaNode *node;
    const ThreadCalls *calls;
    void *data;
    Mailbox *mailbox;
    pthread_t handle;
    NodeWatch *watch;
    gint64 checked_at;
    gint64 close_at;
};

/* Their addresses travel through the mailbox between jobs. */
static char poke_mark, stop_mark;

static void close_if_idle(const Thread *thread, gint64 now)
{
    if (!thread->node->locked && !thread->node->stored && now >= thread->close_at)
        media_node_close(thread->node);
}

/* On a multiple of the interval, so that the workers of all devices wake together. */
static gint64 next_tick(const Thread *thread)
{
    gint64 interval = thread->calls->interval(thread->data);

    return (thread->checked_at / interval + 1) * interval;
}

static gint64 next_check(const Thread *thread)
{
    return MIN(next_tick(thread), node_watch_next_look(thread->watch));
}

static CheckCause cause_at(const Thread *thread, gint64 now)
{
    if (node_watch_saw_close(thread->watch))
        return CHECK_CLOSE;
    return now >= next_tick(thread) ? CHECK_TIMER : CHECK_LOCK;
}

static void check(Thread *thread, CheckCause cause)
{
    node_watch_begin_look(thread->watch);
    thread->calls->check(cause, thread->data);
    node_watch_end_look(thread->watch);
    if (cause != CHECK_LOCK)
        thread->checked_at = g_get_monotonic_time();
}

/* Returns whether there is mail. */
static gboolean wait_for_work(Thread *thread, gint64 now)
{
    struct pollfd fds[] = {
        {.fd = mailbox_fd(thread->mailbox), .events = POLLIN},
        {.fd = node_watch_fd(thread->watch), .events = POLLIN},
    };
    gint64 until = next_check(thread);

    if (thread->close_at > now)
        until = MIN(until, thread->close_at);

    /* Unlike a bare timeout, which rounds down, this never returns early and then needs a second wait. */
    int timeout_ms = (int)((MAX(until - now, 0) + 999) / 1000);
    if (poll(fds, G_N_ELEMENTS(fds), timeout_ms) <= 0)
        return FALSE;
    if (fds[1].revents)
        node_watch_read(thread->watch);
    return fds[0].revents != 0;
}

/* Returns whether to go on. */
static gboolean read_mail(Thread *thread)
{
    g_autoptr(GSList) items = mailbox_take(thread->mailbox);
    gboolean poked = FALSE;

    for (const GSList *item = items; item; item = item->next) {
        if (item->data == &stop_mark)
            return FALSE;
        if (item->data == &poke_mark) {
            poked = TRUE;
            continue;
        }
        thread->calls->run(item->data, thread->data);
        thread->close_at = g_get_monotonic_time() + LINGER_USEC;
    }
    if (poked)
        check(thread, CHECK_UDEV);
    return TRUE;
}

static void *work(void *data)
{
    Thread *thread = data;

    pthread_setname_np(pthread_self(), "device");
    thread->watch = node_watch_new(thread->node);
    check(thread, CHECK_TIMER);
    for (;;) {
        gint64 now = g_get_monotonic_time();
        if (now >= next_check(thread)) {
            check(thread, cause_at(thread, now));
            now = g_get_monotonic_time();
        }
        close_if_idle(thread, now);
        if (wait_for_work(thread, now) && !read_mail(thread))
            break;
    }

    /* Closing an inotify instance waits on the kernel, so it is not left to the main thread. */
    node_watch_free(thread->watch);
    thread->calls->stopped(thread->data);
    return NULL;
}

static int spawn(Thread *thread)
{
    pthread_attr_t attributes;

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int code = pthread_create(&thread->handle, &attributes, work, thread);
    pthread_attr_destroy(&attributes);
    return code;
}

Thread *thread_start(MediaNode *node, const ThreadCalls *calls, void *data, GError **error)
{
    Thread *thread = g_new0(Thread, 1);

    thread->node = node;
    thread->calls = calls;
    thread->data = data;
    thread->mailbox = mailbox_new();

    int code = thread->mailbox ? spawn(thread) : errno;
    if (thread->mailbox && code == 0)
        return thread;

    graph_fail(error, GRAPH_ERROR_FAILED, "Cannot start a worker for %s: %s", node->path, g_strerror(code));
    g_clear_pointer(&thread->mailbox, mailbox_free);
    g_free(thread);
    return NULL;
}

void thread_push(Thread *thread, void *job)
{
    mailbox_post(thread->mailbox, job);
}

void thread_poke(Thread *thread)
{
    mailbox_post(thread->mailbox, &poke_mark);
}

void thread_stop(Thread *thread)
{
    mailbox_post(thread->mailbox, &stop_mark);
}

void thread_join(Thread *thread)
{
    pthread_join(thread->handle, NULL);
    mailbox_free(thread->mailbox);
    g_free(thread);
}
