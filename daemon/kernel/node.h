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

typedef struct {
    char *path;
    char *store_name;
    int fd; /* -1 while closed */
    ino_t inode;
    gboolean writable;
    gboolean locked;
    gboolean stored;
} Node;

/* Takes over the descriptor, and so the lock, that an earlier daemon left for @plug. Does not block. */
Node *node_new(const Plug *plug);

/* A lock that node_keep_lock() left with systemd stays there. */
void node_free(Node *node);

/* Locking needs @writable. Fails with DEVICE_GONE if the path now leads nowhere, or to another device. */
gboolean node_open(Node *node, gboolean writable, GError **error);
void node_close(Node *node);

/* Takes the lock that libcamera uses, or fails with LOCKED and the pid of the process that has it. */
gboolean node_lock(Node *node, GError **error);

/* Makes the lock outlive the daemon, until node_unlock(). */
void node_keep_lock(Node *node);
void node_unlock(Node *node);

/* Returns 0 or a positive errno. */
int node_ioctl(const Node *node, unsigned long request, void *argument);

/* Sets @error for an errno from open() or a read: DEVICE_GONE or FAILED. Returns FALSE. */
gboolean node_fail(const Node *node, int code, const char *verb, GError **error);

/* A SetLinkFunc, with an open Node as its data. */
int node_set_link(const Link *link, gboolean enable, void *node);

/* Returns a new request descriptor, or -1. */
int node_allocate_request(const Node *node, GError **error);
