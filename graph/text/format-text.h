/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Formats, wires and timings in a few words, for people. */
#pragma once

#include "graph.h"

/* UYVY8_1X16/640x480, and with @with_field also " field:none". */
char *format_text_bus(const BusFormat *format, gboolean with_field);

/* YUYV/640x480, likewise. */
char *format_text_video(const VideoFormat *format, gboolean with_field);

/* Such as " colorspace:srgb xfer:709", less what is left to the default. */
char *format_text_colours(const BusFormat *format);

/* What a video node's format has in common with a pad's, which is all but the code. */
BusFormat format_text_as_bus(const VideoFormat *format);

/* (0,0)/640x480 */
char *format_text_rectangle(const struct v4l2_rect *rectangle);

/* 1280x720p60 */
char *format_text_timings(const struct v4l2_bt_timings *timings);

/* 0/0 -> 2/1 */
char *format_text_wire(const Wire *wire);

/* The two ends of a link on one stream, with as much said of each as it takes to tell them apart. */
void format_text_ends(const Formats *formats, const Link *link, guint32 stream, char **sent, char **expected);
