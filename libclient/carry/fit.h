/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How one node is made to fit the pictures that reach it. The search across nodes is in carry.c. */
#pragma once

#include "node.h"

/* What travels along a link. */
typedef struct {
    BusFormat format; /* A code or a size of 0 is not known. */
    gboolean exact;   /* It was read from the source pad, so the sink must match it. */
} Flow;

/* The kernel's own test of a link between sub-devices. */
gboolean formats_agree(const BusFormat *source, const BusFormat *sink);

/* Whether the entity may send another bus code than it receives. */
gboolean node_converts(const Node *node);

/* Whether the entity may send another size than it receives at @sink_pad, without losing the edges. */
gboolean node_scales(const Node *node, guint32 sink_pad);

/*
 * Sets the crop and compose rectangles of a sink pad whose format is @format, and changes the size in it to
 * the one to ask of the source pads. A scaler crops to the shape of @wanted and scales to its size. Any other
 * entity passes the whole picture, whatever an earlier user left.
 */
void fit_window(const Node *node, guint32 sink_pad, const Picture *wanted, BusFormat *format);

/* Opens up the crop rectangle of a source pad. */
void fit_source_crop(const Node *node, guint32 source_pad);

/*
 * Sets a video node to @flow and, unless it is 0, @pixel_format. @picture is then what the node has or, if
 * the two do not fit, what it would need.
 */
gboolean fit_video(const Node *node, const Flow *flow, guint32 pixel_format, Picture *picture);
