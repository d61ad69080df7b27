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

struct MediaNode {
    char *path;
    char *store_name;
    int fd; /* -1 while closed */
    ino_t inode;
    gboolean writable;
    gboolean locked;
    gboolean stored;

    /* If set, it is called in place of close(), by whoever watches the node for other programs' closes. */
    void (*close)(MediaNode *node, void *data);
    void *close_data;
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
