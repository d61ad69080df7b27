/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "thread.h"

#include <errno.h>
#include <poll.h>
#include <pthread.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "graph-error.h"
#include "log.h"
#include "mailbox.h"

#define STACK_SIZE ((gsize)512 * 1024)

/* How long the node stays open after a job, since jobs come in bursts. */
#define LINGER_USEC ((gint64)50 * 1000)

/* The least time between two checks for closes, which anyone who can open the node can cause at will. */
#define CLOSE_GAP_USEC ((gint64)20 * 1000)

struct Thread {
    MediaNode *node;
    const ThreadCalls *calls;
    void *data;
    Mailbox *mailbox;
    pthread_t handle;
    int inotify;
    gboolean watching;
    gboolean closed_by_other;
    gint64 checked_at;
    gint64 close_at;
};

/* Their addresses travel through the mailbox between jobs. */
static char poke_mark, stop_mark;

static void watch_node(Thread *thread)
{
    if (thread->watching || thread->inotify < 0)
        return;
    thread->watching = inotify_add_watch(thread->inotify, thread->node->path, IN_CLOSE) >= 0;
}

/* Returns whether any event was waiting. */
static gboolean drain_closes(const Thread *thread)
{
    /* Events on a file carry no name. */
    struct inotify_event event;
    gboolean any = FALSE;

    while (thread->watching && read(thread->inotify, &event, sizeof(event)) == sizeof(event))
        any = TRUE;
    return any;
}

/*
 * inotify does not say who closed the node, so what it reports around our own close is taken for ours. A
 * close by someone else within these microseconds is left to the timer.
 */
static void close_quietly(MediaNode *node, void *data)
{
    Thread *thread = data;

    thread->closed_by_other |= drain_closes(thread);
    close(node->fd);
    drain_closes(thread);
}

static void close_if_idle(const Thread *thread, gint64 now)
{
    if (!thread->node->locked && !thread->node->stored && now >= thread->close_at)
        media_node_close(thread->node);
}

/* On a multiple of the interval, so that the workers of all devices wake together. */
static gint64 next_check(const Thread *thread)
{
    gint64 interval = thread->calls->interval(thread->data);
    gint64 tick = (thread->checked_at / interval + 1) * interval;

    return thread->closed_by_other ? MIN(tick, thread->checked_at + CLOSE_GAP_USEC) : tick;
}

static void check(Thread *thread, CheckCause cause)
{
    watch_node(thread);
    thread->closed_by_other = FALSE;
    thread->calls->check(cause, thread->data);
    thread->checked_at = g_get_monotonic_time();
}

/* Returns whether there is mail. */
static gboolean wait_for_work(Thread *thread, gint64 now)
{
    struct pollfd fds[] = {
        {.fd = mailbox_fd(thread->mailbox), .events = POLLIN},
        {.fd = thread->watching && !thread->closed_by_other ? thread->inotify : -1, .events = POLLIN},
    };
    gint64 until = next_check(thread);

    if (thread->close_at > now)
        until = MIN(until, thread->close_at);

    /* Unlike a bare timeout, which rounds down, this never returns early and then needs a second wait. */
    int timeout_ms = (int)((MAX(until - now, 0) + 999) / 1000);
    if (poll(fds, G_N_ELEMENTS(fds), timeout_ms) <= 0)
        return FALSE;
    if (fds[1].revents)
        thread->closed_by_other = drain_closes(thread);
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
    thread->node->close = close_quietly;
    thread->node->close_data = thread;
    check(thread, CHECK_TIMER);
    for (;;) {
        gint64 now = g_get_monotonic_time();
        if (now >= next_check(thread)) {
            check(thread, thread->closed_by_other ? CHECK_CLOSE : CHECK_TIMER);
            now = thread->checked_at;
        }
        close_if_idle(thread, now);
        if (wait_for_work(thread, now) && !read_mail(thread))
            break;
    }
    thread->node->close = NULL;

    /* Closing an inotify instance waits on the kernel, so it is not left to the main thread. */
    if (thread->inotify >= 0)
        close(thread->inotify);
    thread->calls->stopped(thread->data);
    return NULL;
}

static int spawn(Thread *thread)
{
    pthread_attr_t attributes;

    thread->inotify = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    if (thread->inotify < 0)
        log_device(LOG_WARNING, NULL, "Cannot watch %s, so outside changes will be seen late: %s",
                   thread->node->path, g_strerror(errno));

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int code = pthread_create(&thread->handle, &attributes, work, thread);
    pthread_attr_destroy(&attributes);
    if (code != 0 && thread->inotify >= 0)
        close(thread->inotify);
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
