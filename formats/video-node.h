/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Pairs a video node's pixel format with the bus code on its link. */
#pragma once

#include "calls.h"

/* The pixel formats that @node can make of @flow, the plainest first. */
GArray *video_node_list_choices(Calls *calls, const Port *node, const Flow *flow);

/*
 * Sets @node to @flow and, unless it is 0, to @wanted. Otherwise it takes @preferred if that suits. @video is
 * then what the node has or, if the two do not fit, what it would need.
 */
gboolean video_node_fit(Calls *calls, Port *node, const Flow *flow, guint32 wanted, guint32 preferred,
                        VideoFormat *video);

/* Whether a node that has @video would start on @flow. If it is the pixel format, @video loses its planes. */
gboolean video_node_agrees(Calls *calls, const Port *node, const Flow *flow, VideoFormat *video);

/* Two parts of that, which ask no driver. The second counts only with TRAIT_COMPARES_COLOURS. */
gboolean video_node_size_fits(const BusFormat *format, const VideoFormat *video);
gboolean video_node_colours_clash(const BusFormat *format, const VideoFormat *video);
