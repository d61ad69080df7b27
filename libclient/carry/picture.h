/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <glib.h>
#include <linux/videodev2.h>

/* What is asked of a pipeline, or what it delivers: see MgFormat. In a request, 0 is "any". */
typedef struct {
    guint32 width;
    guint32 height;
    guint32 bus_code;
    guint32 pixel_format;
    guint32 buffer_type;
    guint n_planes;
    guint32 bytes_per_line[VIDEO_MAX_PLANES];
    guint32 plane_size[VIDEO_MAX_PLANES];
} Picture;
