/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The V4L2 pixel formats that GStreamer has a name for. */
#pragma once

#include <gst/video/video.h>

/* In the order in which they are offered. */
typedef enum {
    PIXELS_RAW,
    PIXELS_JPEG,
    PIXELS_BAYER,
} PixelKind;

typedef struct {
    guint32 fourcc;
    PixelKind kind;
    GstVideoFormat raw;
    guint bayer_bytes; /* of a pixel */
    const char *bayer;
} PixelFormat;

/* The more widely understood come first. The last has a fourcc of 0. */
extern const PixelFormat pixel_formats[];

/* NULL if there is none. */
const PixelFormat *pixel_format_find(guint32 fourcc);

/* Its media type and, but for JPEG, its "format". */
GstStructure *pixel_format_to_structure(const PixelFormat *format);

/* Whether @structure, which is fixed, names @format. Several pixel formats can share a name. */
gboolean pixel_format_matches(const PixelFormat *format, const GstStructure *structure);
