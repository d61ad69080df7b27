/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sees other programs open and close a media node, and says when that calls for a look at the device. */
#pragma once

#include "media-node.h"

typedef struct NodeWatch NodeWatch;

/* Until it is freed, @node opens and closes through it, so that the daemon's own use is no news. */
NodeWatch *node_watch_new(MediaNode *node);
void node_watch_free(NodeWatch *watch);

/* What to poll before node_watch_read(), or -1. */
int node_watch_fd(const NodeWatch *watch);
void node_watch_read(NodeWatch *watch);

/* On the monotonic clock; G_MAXINT64 if nothing calls for one. */
gint64 node_watch_next_look(const NodeWatch *watch);

/* Whether another program has closed the node since the last look began, and so may have changed the graph.
 */
gboolean node_watch_saw_close(const NodeWatch *watch);

/* These go around every look, whatever its cause. */
void node_watch_begin_look(NodeWatch *watch);
void node_watch_end_look(NodeWatch *watch);
