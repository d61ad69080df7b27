/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Between a camera's modes and formats, and caps. */
#pragma once

#include <gst/gst.h>
#include <mediagraph.h>

/* All that any camera could give. */
GstCaps *caps_of_any_camera(void);

/*
 * Those of @modes that GStreamer has a name for, the best default first. Where the frame rate is not known,
 * any is allowed.
 */
GstCaps *caps_from_modes(GPtrArray *modes);

/* As for one mode. They are empty if GStreamer has no name for the pixel format. */
GstCaps *caps_from_format(MgFormat *format);

/* Takes @caps, and adds their raw video again as DMABuf. */
GstCaps *caps_add_dmabuf(GstCaps *caps);
gboolean caps_need_dmabuf(const GstCaps *caps);

/* The first of @allowed, with its format and size fixed, and its rate too unless 0/1 is allowed. */
GstCaps *caps_choose(const GstCaps *allowed);

/* Those of @modes that give @chosen. *@frames over *@seconds is the rate to ask for, or 0. */
GPtrArray *caps_find_modes(const GstCaps *chosen, GPtrArray *modes, guint32 *frames, guint32 *seconds);

/* Fixes the rest of @chosen, as far as it allows, to what the pipeline was set to. */
GstCaps *caps_complete(const GstCaps *chosen, MgFormat *format);
