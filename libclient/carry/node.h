/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The V4L2 ioctls that format set-up needs, on a sub-device or a video node. */
#pragma once

#include <linux/v4l2-subdev.h>

#include "picture.h"
#include "stages.h"

typedef enum {
    NODE_NONE, /* Its formats, if it has any, are set by the driver. */
    NODE_SUBDEV,
    NODE_VIDEO,
    NODE_METADATA, /* moves data to or from memory, but not pictures */
} NodeRole;

typedef struct {
    const Entity *entity;
    int fd;
    NodeRole role;
    guint32 buffer_type;  /* of a video node */
    gboolean knows_codes; /* A video node can list the pixel formats that go with a bus code. */
    GArray *saved;        /* for node_restore() */
    GError **failure;
} Node;

/*
 * A function that returns FALSE was turned down by the driver. If that was for more than a lack of support,
 * the first such cause is also put in *@failure.
 */
void node_init(Node *node, const Stage *stage, GError **failure);
void node_clear(Node *node);

/* Puts back the formats and rectangles that node_init() found. */
void node_restore(const Node *node);

gboolean node_get_pad(const Node *node, guint32 pad, BusFormat *format);

/* Leaves in @format what the pad has afterwards, whether or not it can be set. */
gboolean node_set_pad(const Node *node, guint32 pad, BusFormat *format);

/* The pad's bus codes (of guint32), with @first in front. */
GArray *node_list_codes(const Node *node, guint32 pad, guint32 first);

/* Changes the size in @format to the pad's smallest that is at least as large. */
gboolean node_find_covering_size(const Node *node, guint32 pad, BusFormat *format);

gboolean node_get_rectangle(const Node *node, guint32 pad, guint32 target, struct v4l2_rect *rectangle);

/* Leaves in @rectangle what the driver made of it. */
gboolean node_set_rectangle(const Node *node, guint32 pad, guint32 target, struct v4l2_rect *rectangle);

/* A video node's pixel formats (of guint32): all of them, or with @code those that go with it. */
GArray *node_list_pixel_formats(const Node *node, guint32 code);

gboolean node_get_picture(const Node *node, Picture *picture);

/* Sets the size, field order and colours of @format, and leaves in @picture what the node has afterwards. */
gboolean node_set_picture(const Node *node, const BusFormat *format, guint32 pixel_format, Picture *picture);

gboolean codes_contain(const GArray *codes, guint32 code);
