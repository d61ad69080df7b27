/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What source.c, which has the element's properties and states, shares with its streaming thread. */
#pragma once

#include "camera.h"
#include "source.h"
#include "stream.h"

struct _GstMediagraphSrc {
    GstPushSrc parent;
    GCancellable *unlocked;
    Camera *camera; /* from READY on */

    /* Under the object's lock. */
    Names names;
    double wait;
    gboolean outdated; /* whether the camera must be looked up again */
    GstCaps *caps;     /* NULL unless the camera has modes */
    GstClockTime frame_duration;
    guint n_buffers;
    gint64 playing_since;

    /* The streaming thread sets these under the mutex. The camera's thread may halt the stream. */
    GMutex stream_mutex;
    Stream *stream;
    gboolean ended;

    /* The streaming thread's own. */
    MgFormat *format; /* NULL until it has negotiated */
    Layout layout;
    gboolean needs_dmabuf;
    gboolean reads_strides;
    guint held; /* how many frames downstream keeps */
    guint64 next_sequence;
    GstClockTime last_time;
};

/* Posts @error, with the GstResourceError that stands for it. */
void source_post_error(GstMediagraphSrc *self, const GError *error);

/* The virtual methods that run on the streaming thread. */
gboolean source_negotiate(GstBaseSrc *base);
gboolean source_decide_allocation(GstBaseSrc *base, GstQuery *query);
GstFlowReturn source_create(GstPushSrc *base, GstBuffer **buffer);

/* Makes the caps those of the camera's modes. It is called on the streaming thread, or while there is none.
 */
void source_update_caps(GstMediagraphSrc *self);

/* Stops streaming, and forgets the format. */
void source_drop_format(GstMediagraphSrc *self);
