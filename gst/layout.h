/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a driver puts the lines of a frame, and where GStreamer expects them unless it is told. */
#pragma once

#include <mediagraph.h>

#include "pixel-format.h"

typedef struct {
    gsize offset[GST_VIDEO_MAX_PLANES];
    int stride[GST_VIDEO_MAX_PLANES];
    gsize size;
} Strides;

typedef struct {
    const PixelFormat *pixels;
    guint width;
    guint height;
    guint n_planes; /* of the picture; 0 for JPEG */
    guint lines[GST_VIDEO_MAX_PLANES];
    guint n_memories;                        /* what V4L2 calls planes */
    gsize memory_size[GST_VIDEO_MAX_PLANES]; /* that the picture fills; 0 for JPEG */
    Strides actual;
    Strides usual;
} Layout;

/* Fails if GStreamer has no name for @format, or if the driver's numbers cannot hold the picture. */
gboolean layout_init(Layout *layout, MgFormat *format, GError **error);

gboolean layout_is_usual(const Layout *layout);

/* Adds a GstVideoMeta to a frame of raw video. */
void layout_describe(const Layout *layout, GstBuffer *frame);

/* Takes @frame, and returns a copy in the usual layout, or NULL if it cannot be read. */
GstBuffer *layout_repack(const Layout *layout, GstBuffer *frame);
