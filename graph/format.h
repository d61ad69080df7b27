/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The formats, rectangles and timings of a graph's entities, as plain data. Pads are named by index. */
#pragma once

#include "v4l2-abi.h"

typedef struct v4l2_mbus_framefmt BusFormat;

typedef enum {
    RECTANGLE_CROP_BOUNDS,
    RECTANGLE_CROP,
    RECTANGLE_COMPOSE_BOUNDS,
    RECTANGLE_COMPOSE,
    N_RECTANGLES,
} Rectangle;

/* One stream of a sub-device's pad. */
typedef struct {
    guint32 entity;
    guint32 pad;
    guint32 stream;
    BusFormat format;
    struct v4l2_fract interval; /* 0/0 if it has none */
    guint32 has_rectangle;      /* a bit for each Rectangle */
    struct v4l2_rect rectangles[N_RECTANGLES];
} PadFormat;

/* What a video node reads from memory or writes to it. */
typedef struct {
    guint32 entity;
    guint32 buffer_type;
    guint32 pixel_format;
    guint32 width;
    guint32 height;
    guint32 field;
    guint32 colorspace;
    guint32 xfer_func;
    guint32 ycbcr_enc;
    guint32 quantization;
    guint32 n_planes;
    guint32 bytes_per_line[VIDEO_MAX_PLANES];
    guint32 plane_size[VIDEO_MAX_PLANES];
} VideoFormat;

#define NODE_OFFER_MAX 256

/* The pixel formats that a capture node can make of the bus code on its link, the plainest first. */
typedef struct {
    guint32 entity;
    guint32 code;
    guint32 count;
    guint32 pixel_formats[NODE_OFFER_MAX];
} NodeOffer;

/* A pad of an HDMI bridge or its like. */
typedef struct {
    guint32 entity;
    guint32 pad;
    gboolean has_caps;
    gboolean has_current;
    gboolean has_detected;
    int query_error; /* ENOLINK, ENOLCK or ERANGE if that is why nothing was detected, else 0 */
    struct v4l2_bt_timings_cap caps;
    struct v4l2_bt_timings current;
    struct v4l2_bt_timings detected;
} PadTimings;

typedef struct {
    GArray *pads;    /* of PadFormat */
    GArray *videos;  /* of VideoFormat */
    GArray *timings; /* of PadTimings */
    GArray *offers;  /* of NodeOffer; only where the formats were read to be shown or checked */
} Formats;

/* What a route of a lease was set to deliver. */
typedef struct {
    guint32 source; /* the entity's id, or 0 */
    guint32 bus_code;
    struct v4l2_fract interval; /* 0/0 if unknown */
    struct v4l2_rect crop;      /* empty if unknown */
    VideoFormat video;          /* with no capture node, only the size */
    guint32 sized;              /* Its lease has asked for a size, now or before. */
} Delivery;

Formats *formats_new(void);
Formats *formats_copy(const Formats *formats);
void formats_free(Formats *formats);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Formats, formats_free)

/* Appends the rows of @more for which @formats has none yet. */
void formats_add_missing(Formats *formats, const Formats *more);

/* Each returns NULL if there is none, or if @formats is NULL. */
PadFormat *formats_pad(const Formats *formats, guint32 entity, guint32 pad, guint32 stream);
VideoFormat *formats_video(const Formats *formats, guint32 entity);
PadTimings *formats_timings(const Formats *formats, guint32 entity, guint32 pad);
NodeOffer *formats_offer(const Formats *formats, guint32 entity);

/* The V4L2_SEL_TGT value. */
guint32 rectangle_target(Rectangle rectangle);

static inline gboolean pad_format_has(const PadFormat *format, Rectangle rectangle)
{
    return (format->has_rectangle >> rectangle) & 1;
}

/* The kernel's own test of a link between sub-devices. */
gboolean bus_formats_agree(const BusFormat *source, const BusFormat *sink);

/* Between a VideoFormat and the argument of VIDIOC_G_FMT or S_FMT, in either of its layouts. */
VideoFormat video_format_from_v4l2(guint32 entity, const struct v4l2_format *format);
struct v4l2_format video_format_to_v4l2(const VideoFormat *format);

/* With the size, field and colours of @format. */
VideoFormat video_format_for(const BusFormat *format, guint32 pixel_format);
