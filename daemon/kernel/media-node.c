/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "media-node.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "fd-store.h"
#include "graph-error.h"

MediaNode *media_node_new(const Plug *plug)
{
    MediaNode *node = g_new0(MediaNode, 1);

    node->path = g_strdup(plug->node);
    node->store_name = g_strconcat("media-", plug->stamp, NULL);
    node->fd = fd_store_take(node->store_name);
    node->stored = node->writable = node->fd >= 0;
    return node;
}

void media_node_free(MediaNode *node)
{
    media_node_close(node);
    g_clear_error(&node->lent);
    g_free(node->path);
    g_free(node->store_name);
    g_free(node);
}

gboolean media_node_fail(const MediaNode *node, int code, const char *verb, GError **error)
{
    gboolean gone = code == EIO || code == ENODEV || code == ENXIO || code == ENOENT;

    return graph_fail(error, gone ? GRAPH_ERROR_DEVICE_GONE : GRAPH_ERROR_FAILED, "Cannot %s %s: %s%s", verb,
                      node->path, g_strerror(code), gone ? "; the device has gone" : "");
}

gboolean media_node_open(MediaNode *node, gboolean writable, GError **error)
{
    if (node->fd >= 0 && (node->writable || !writable))
        return TRUE;
    media_node_close(node);

    struct stat status;
    int flags = (writable ? O_RDWR : O_RDONLY) | O_CLOEXEC | O_NOCTTY;
    int fd = node->open ? node->open(node, flags, node->watch_data) : open(node->path, flags);
    if (fd < 0)
        return media_node_fail(node, errno, "open", error);

    /* The next device may have been given this number before udev told us that ours left. */
    if (fstat(fd, &status) < 0 || (node->inode && node->inode != status.st_ino)) {
        close(fd);
        return media_node_fail(node, ENODEV, "open", error);
    }
    node->fd = fd;
    node->inode = status.st_ino;
    node->writable = writable;
    return TRUE;
}

void media_node_close(MediaNode *node)
{
    if (node->fd >= 0 && node->close)
        node->close(node, node->watch_data);
    else if (node->fd >= 0)
        close(node->fd);
    node->fd = -1;
    node->locked = FALSE;
}

LockHolder media_node_lock_holder(const MediaNode *node)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};

    if (node->locked || fcntl(node->fd, F_OFD_GETLK, &lock) < 0 || lock.l_type == F_UNLCK)
        return (LockHolder){0};
    return (LockHolder){TRUE, (guint32)MAX(lock.l_pid, 0)};
}

static gboolean fail_locked(const MediaNode *node, GError **error)
{
    LockHolder holder = media_node_lock_holder(node);

    if (holder.pid)
        return graph_fail(error, GRAPH_ERROR_LOCKED,
                          "%s is locked by pid %u, probably a program that uses libcamera", node->path,
                          holder.pid);
    return graph_fail(error, GRAPH_ERROR_LOCKED, "%s is locked by another process", node->path);
}

gboolean media_node_lock(MediaNode *node, GError **error)
{
    struct flock lock = {.l_type = F_WRLCK, .l_whence = SEEK_SET};

    if (node->lent) {
        g_propagate_error(error, g_error_copy(node->lent));
        return FALSE;
    }
    if (node->locked)
        return TRUE;
    if (!media_node_open(node, TRUE, error))
        return FALSE;
    if (fcntl(node->fd, F_OFD_SETLK, &lock) < 0)
        return errno == EAGAIN || errno == EACCES ? fail_locked(node, error)
                                                  : media_node_fail(node, errno, "lock", error);
    node->locked = TRUE;
    return TRUE;
}

void media_node_keep_lock(MediaNode *node)
{
    if (node->locked && !node->stored) {
        fd_store_add(node->store_name, node->fd);
        node->stored = TRUE;
    }
}

void media_node_unlock(MediaNode *node)
{
    struct flock lock = {.l_type = F_UNLCK, .l_whence = SEEK_SET};

    if (node->locked || node->stored)
        fcntl(node->fd, F_OFD_SETLK, &lock);
    if (node->stored)
        fd_store_remove(node->store_name);
    node->locked = node->stored = FALSE;
}

int media_node_ioctl(const MediaNode *node, unsigned long request, void *argument)
{
    /* Workers block all signals, so even EINTR is the driver's own answer and is not retried. */
    return ioctl(node->fd, request, argument) < 0 ? errno : 0;
}

int media_node_set_link(const MediaNode *node, const Link *link, gboolean enable)
{
    /* The kernel insists on getting every other flag back as it is. */
    Link wanted = *link;
    link_set_enabled(&wanted, enable);

    struct media_link_desc description = {
        .source = {.entity = link->source->id,
                   .index = link->source_pad->index,
                   .flags = MEDIA_PAD_FL_SOURCE},
        .sink = {.entity = link->sink->id, .index = link->sink_pad->index, .flags = MEDIA_PAD_FL_SINK},
        .flags = wanted.flags,
    };
    return media_node_ioctl(node, MEDIA_IOC_SETUP_LINK, &description);
}

int media_node_allocate_request(const MediaNode *node, GError **error)
{
    int fd = -1;
    int code = media_node_ioctl(node, MEDIA_IOC_REQUEST_ALLOC, &fd);

    if (code == 0 && fd >= 0)
        return fd;
    if (code == 0 || code == ENOTTY)
        graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED, "The driver of %s does not support requests",
                   node->path);
    else
        media_node_fail(node, code, "allocate a request on", error);
    return -1;
}
