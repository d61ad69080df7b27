/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* inotify reports the last close of a socket as of any file, and reaches its inode through /proc/self/fd. */
#include "close-watch.h"

#include <errno.h>
#include <glib-unix.h>
#include <sys/inotify.h>
#include <unistd.h>

struct CloseWatch {
    int id;
    void (*closed)(gpointer data);
    gpointer data;
};

/* A user may have few inotify instances, so all watches share one. */
static int inotify_fd = -1;
static GHashTable *watches; /* by id */

static gboolean on_event(int fd, GIOCondition condition, gpointer data)
{
    /* Only a directory's events have a name after them. */
    struct inotify_event event;

    while (read(fd, &event, sizeof(event)) == sizeof(event)) {
        CloseWatch *watch = g_hash_table_lookup(watches, &event.wd);

        if (watch && (event.mask & IN_CLOSE))
            watch->closed(watch->data);
    }
    return G_SOURCE_CONTINUE;
}

static gboolean start_inotify(void)
{
    inotify_fd = inotify_init1(IN_NONBLOCK | IN_CLOEXEC);
    if (inotify_fd < 0)
        return FALSE;
    watches = g_hash_table_new(g_int_hash, g_int_equal);
    g_unix_fd_add(inotify_fd, G_IO_IN, on_event, NULL);
    return TRUE;
}

CloseWatch *close_watch_new(int fd, void (*closed)(gpointer data), gpointer data, GError **error)
{
    g_autofree char *path = g_strdup_printf("/proc/self/fd/%d", fd);
    int id = inotify_fd >= 0 || start_inotify() ? inotify_add_watch(inotify_fd, path, IN_CLOSE) : -1;

    if (id < 0) {
        g_set_error(error, G_FILE_ERROR, G_FILE_ERROR_FAILED, "inotify: %s", g_strerror(errno));
        return NULL;
    }

    CloseWatch *watch = g_new(CloseWatch, 1);

    *watch = (CloseWatch){.id = id, .closed = closed, .data = data};
    g_hash_table_insert(watches, &watch->id, watch);
    return watch;
}

void close_watch_free(CloseWatch *watch)
{
    g_hash_table_remove(watches, &watch->id);
    inotify_rm_watch(inotify_fd, watch->id);
    g_free(watch);
}
