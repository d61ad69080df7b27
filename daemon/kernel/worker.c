/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "worker.h"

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

struct Worker {
    Node *node;
    const WorkerCalls *calls;
    void *data;
    Mailbox *mailbox;
    pthread_t thread;
    int inotify;
    gboolean watching;
    gboolean closed_by_other;
    gint64 checked_at;
    gint64 close_at;
};

/* Their addresses travel through the mailbox between jobs. */
static char poke_mark, stop_mark;

static void watch_node(Worker *worker)
{
    if (worker->watching || worker->inotify < 0)
        return;
    worker->watching = inotify_add_watch(worker->inotify, worker->node->path, IN_CLOSE) >= 0;
}

/* Returns the kinds of event that were waiting. */
static guint32 drain_closes(const Worker *worker)
{
    /* Events on a file carry no name. */
    struct inotify_event event;
    guint32 mask = 0;

    while (worker->watching && read(worker->inotify, &event, sizeof(event)) == sizeof(event))
        mask |= event.mask;
    return mask;
}

/*
 * inotify does not say who closed the node. Checks open it for reading only, and programs that change links
 * open it for writing, so ignoring a reader's close at this moment breaks the loop and loses nothing.
 */
static void close_if_idle(Worker *worker, gint64 now)
{
    if (worker->node->fd < 0 || worker->node->locked || worker->node->stored || now < worker->close_at)
        return;
    node_close(worker->node);
    worker->closed_by_other |= (drain_closes(worker) & ~(guint32)IN_CLOSE_NOWRITE) != 0;
}

/* On a multiple of the interval, so that the workers of all devices wake together. */
static gint64 next_check(const Worker *worker)
{
    gint64 interval = worker->calls->interval(worker->data);
    gint64 tick = (worker->checked_at / interval + 1) * interval;

    return worker->closed_by_other ? MIN(tick, worker->checked_at + CLOSE_GAP_USEC) : tick;
}

static void check(Worker *worker, gboolean nodes_too)
{
    watch_node(worker);
    worker->closed_by_other = FALSE;
    worker->calls->check(nodes_too, worker->data);
    worker->checked_at = g_get_monotonic_time();
}

/* Returns whether there is mail. */
static gboolean wait_for_work(Worker *worker, gint64 now)
{
    struct pollfd fds[] = {
        {.fd = mailbox_fd(worker->mailbox), .events = POLLIN},
        {.fd = worker->watching && !worker->closed_by_other ? worker->inotify : -1, .events = POLLIN},
    };
    gint64 until = next_check(worker);

    if (worker->close_at > now)
        until = MIN(until, worker->close_at);

    /* Unlike a bare timeout, which rounds down, this never returns early and then needs a second wait. */
    int timeout_ms = (int)((MAX(until - now, 0) + 999) / 1000);
    if (poll(fds, G_N_ELEMENTS(fds), timeout_ms) <= 0)
        return FALSE;
    if (fds[1].revents)
        worker->closed_by_other = drain_closes(worker) != 0;
    return fds[0].revents != 0;
}

/* Returns whether to go on. */
static gboolean read_mail(Worker *worker)
{
    g_autoptr(GSList) items = mailbox_take(worker->mailbox);
    gboolean poked = FALSE;

    for (const GSList *item = items; item; item = item->next) {
        if (item->data == &stop_mark)
            return FALSE;
        if (item->data == &poke_mark) {
            poked = TRUE;
            continue;
        }
        worker->calls->run(item->data, worker->data);
        worker->close_at = g_get_monotonic_time() + LINGER_USEC;
    }
    if (poked)
        check(worker, TRUE);
    return TRUE;
}

static void *work(void *data)
{
    Worker *worker = data;

    pthread_setname_np(pthread_self(), "device");
    check(worker, FALSE);
    for (;;) {
        gint64 now = g_get_monotonic_time();
        if (now >= next_check(worker)) {
            check(worker, FALSE);
            now = worker->checked_at;
        }
        close_if_idle(worker, now);
        if (wait_for_work(worker, now) && !read_mail(worker))
            break;
    }
    /* Closing an inotify instance waits on the kernel, so it is not left to the main thread. */
    if (worker->inotify >= 0)
        close(worker->inotify);
    worker->calls->stopped(worker->data);
    return NULL;
}

static int start_thread(Worker *worker)
{
    pthread_attr_t attributes;

    worker->inotify = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    if (worker->inotify < 0)
        log_device(LOG_WARNING, NULL, "Cannot watch %s, so outside changes will be seen late: %s",
                   worker->node->path, g_strerror(errno));

    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    int code = pthread_create(&worker->thread, &attributes, work, worker);
    pthread_attr_destroy(&attributes);
    if (code != 0 && worker->inotify >= 0)
        close(worker->inotify);
    return code;
}

Worker *worker_start(Node *node, const WorkerCalls *calls, void *data, GError **error)
{
    Worker *worker = g_new0(Worker, 1);

    worker->node = node;
    worker->calls = calls;
    worker->data = data;
    worker->mailbox = mailbox_new();

    int code = worker->mailbox ? start_thread(worker) : errno;
    if (worker->mailbox && code == 0)
        return worker;

    graph_fail(error, GRAPH_ERROR_FAILED, "Cannot start a worker for %s: %s", node->path, g_strerror(code));
    g_clear_pointer(&worker->mailbox, mailbox_free);
    g_free(worker);
    return NULL;
}

void worker_push(Worker *worker, void *job)
{
    mailbox_post(worker->mailbox, job);
}

void worker_poke(Worker *worker)
{
    mailbox_post(worker->mailbox, &poke_mark);
}

void worker_stop(Worker *worker)
{
    mailbox_post(worker->mailbox, &stop_mark);
}

void worker_join(Worker *worker)
{
    pthread_join(worker->thread, NULL);
    mailbox_free(worker->mailbox);
    g_free(worker);
}
