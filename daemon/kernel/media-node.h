/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A /dev/mediaN node. Any call here may block on the driver, so only the device's worker makes them.
 *
 * An open node pins its driver in the kernel, so it is opened on demand and closed when idle.
 */
#pragma once

#include <sys/types.h>

#include "graph.h"
#include "plug.h"

typedef struct MediaNode MediaNode;

/* Whether another process has the device lock. */
typedef struct {
    gboolean held;
    guint32 pid; /* 0 if the kernel does not say */
} LockHolder;

struct MediaNode {
    char *path;
    char *store_name;
    int fd; /* -1 while closed */
    ino_t inode;
    gboolean writable;
    gboolean locked;
    gboolean stored;
    GError *lent; /* If set, the lock is left to a lease's holder, and this is why it cannot be taken. */

    /* If set, they are called in place of open() and close(), by whoever watches for other programs'. */
    int (*open)(MediaNode *node, int flags, void *data);
    void (*close)(MediaNode *node, void *data);
    void *watch_data;
};

/* Takes over the descriptor, and so the lock, that an earlier daemon left for @plug. Does not block. */
MediaNode *media_node_new(const Plug *plug);

/* A lock that media_node_keep_lock() left with systemd stays there. */
void media_node_free(MediaNode *node);

/* Locking needs @writable. Fails with DEVICE_GONE if the path now leads nowhere, or to another device. */
gboolean media_node_open(MediaNode *node, gboolean writable, GError **error);
void media_node_close(MediaNode *node);

/* Takes the lock that libcamera uses, or fails with LOCKED and the pid of the process that has it. */
gboolean media_node_lock(MediaNode *node, GError **error);

/* Takes no lock, so it gets in nobody's way. The node must be open. */
LockHolder media_node_lock_holder(const MediaNode *node);

/* Makes the lock outlive the daemon, until media_node_unlock(). */
void media_node_keep_lock(MediaNode *node);
void media_node_unlock(MediaNode *node);

/* Returns 0 or a positive errno. */
int media_node_ioctl(const MediaNode *node, unsigned long request, void *argument);

/* Sets @error for an errno from open() or a read: DEVICE_GONE or FAILED. Returns FALSE. */
gboolean media_node_fail(const MediaNode *node, int code, const char *verb, GError **error);

/* Returns 0 or a positive errno. */
int media_node_set_link(const MediaNode *node, const Link *link, gboolean enable);

/* Returns a new request descriptor, or -1. */
int media_node_allocate_request(const MediaNode *node, GError **error);
