/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* From V4L2's four numbers for the meaning of a pixel's values to GStreamer's. */
#pragma once

#include <gst/video/video.h>
#include <mediagraph.h>

/* The value for caps, or NULL if the driver names no colorspace that GStreamer knows. */
char *colorimetry_of(MgFormat *format, const GstVideoFormatInfo *pixels);
