/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The kernel tells nobody of a changed link or of a lock, but inotify reports opens and closes. A close calls
 * for one look. libcamera locks some time after it opens, so an open calls for several, further and further
 * apart, until that program has closed the node or has had time enough. A later lock is left to the timer.
 *
 * inotify says neither who it was nor, for equal events in a row, how many there were. So what it reports
 * around our own open or close is taken for ours, and the count of others is only a guess. A wrong guess
 * leaves something to the timer, or costs a few looks.
 */
#include "node-watch.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/inotify.h>
#include <unistd.h>

#include "log.h"

/* The least time between two looks, which anyone who can open the node can cause at will. */
#define LEAST_GAP_USEC ((gint64)20 * 1000)
#define LONGEST_GAP_USEC ((gint64)G_USEC_PER_SEC)
#define FOLLOW_USEC ((gint64)10 * G_USEC_PER_SEC)
#define MOST_EVENTS 1024

struct NodeWatch {
    MediaNode *node;
    int inotify;
    gboolean watching;
    gboolean closed;
    guint openers; /* programs that have opened it lately, and have yet to close it */
    gint64 opened_at;
    gint64 looked_at;
};

/* Takes in the events that are waiting, but for the first of the kind @own. */
static void drain(NodeWatch *watch, guint32 own)
{
    /* Events on a file carry no name. */
    struct inotify_event event;

    for (guint i = 0; watch->watching && i < MOST_EVENTS; i++) {
        if (read(watch->inotify, &event, sizeof(event)) != sizeof(event))
            return;
        if (event.mask & own) {
            own = 0;
        } else if (event.mask & IN_OPEN) {
            watch->openers++;
            watch->opened_at = g_get_monotonic_time();
        } else {
            watch->openers -= watch->openers > 0;
            watch->closed = TRUE;
        }
    }
}

static int open_quietly(MediaNode *node, int flags, void *data)
{
    drain(data, 0);

    int fd = open(node->path, flags);
    if (fd >= 0)
        drain(data, IN_OPEN);
    return fd;
}

static void close_quietly(MediaNode *node, void *data)
{
    drain(data, 0);
    close(node->fd);
    drain(data, IN_CLOSE);
}

NodeWatch *node_watch_new(MediaNode *node)
{
    NodeWatch *watch = g_new0(NodeWatch, 1);

    watch->node = node;
    watch->inotify = inotify_init1(IN_CLOEXEC | IN_NONBLOCK);
    if (watch->inotify < 0)
        log_device(LOG_WARNING, NULL, "Cannot watch %s, so outside changes will be seen late: %s", node->path,
                   g_strerror(errno));
    node->open = open_quietly;
    node->close = close_quietly;
    node->watch_data = watch;
    return watch;
}

void node_watch_free(NodeWatch *watch)
{
    watch->node->open = NULL;
    watch->node->close = NULL;
    if (watch->inotify >= 0)
        close(watch->inotify);
    g_free(watch);
}

int node_watch_fd(const NodeWatch *watch)
{
    return watch->watching && !watch->closed ? watch->inotify : -1;
}

void node_watch_read(NodeWatch *watch)
{
    drain(watch, 0);
}

gint64 node_watch_next_look(const NodeWatch *watch)
{
    if (watch->closed)
        return watch->looked_at + LEAST_GAP_USEC;
    if (watch->openers == 0)
        return G_MAXINT64;

    gint64 gap = (watch->looked_at - watch->opened_at) / 2;
    return watch->looked_at + CLAMP(gap, LEAST_GAP_USEC, LONGEST_GAP_USEC);
}

gboolean node_watch_saw_close(const NodeWatch *watch)
{
    return watch->closed;
}

void node_watch_begin_look(NodeWatch *watch)
{
    if (!watch->watching && watch->inotify >= 0)
        watch->watching = inotify_add_watch(watch->inotify, watch->node->path, IN_OPEN | IN_CLOSE) >= 0;
    watch->closed = FALSE;
}

void node_watch_end_look(NodeWatch *watch)
{
    watch->looked_at = g_get_monotonic_time();
    if (watch->looked_at - watch->opened_at > FOLLOW_USEC)
        watch->openers = 0;
}
