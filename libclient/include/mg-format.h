/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgFormat:
 *
 * What a pipeline delivers. If it has no capture node, only the size and the bus code are set.
 */
#define MG_TYPE_FORMAT (mg_format_get_type())
GType mg_format_get_type(void);
MgFormat *mg_format_ref(MgFormat *self);
void mg_format_unref(MgFormat *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgFormat, mg_format_unref)

guint32 mg_format_get_width(MgFormat *self);
guint32 mg_format_get_height(MgFormat *self);
guint32 mg_format_get_pixel_format(MgFormat *self);

/**
 * mg_format_get_bus_code:
 *
 * Returns: the MEDIA_BUS_FMT_ code that the source sends, or 0 if it has no sub-device node
 */
guint32 mg_format_get_bus_code(MgFormat *self);

/**
 * mg_format_get_buffer_type:
 *
 * Returns: the `enum v4l2_buf_type` to stream with, which tells a multi-planar node from a plain one
 */
guint32 mg_format_get_buffer_type(MgFormat *self);

/* A plane that the format does not have gives 0. */
guint mg_format_get_n_planes(MgFormat *self);
guint32 mg_format_get_bytes_per_line(MgFormat *self, guint plane);
guint32 mg_format_get_plane_size(MgFormat *self, guint plane);

/**
 * mg_bus_code_from_string:
 * @text: "SRGGB8_1X8" as media-ctl writes it, in any case and with or without "MEDIA_BUS_FMT_"; or "0x3014"
 *
 * Returns: the code, or 0 if there is none of that name
 */
guint32 mg_bus_code_from_string(const char *text);
char *mg_bus_code_to_string(guint32 bus_code);

/**
 * mg_pixel_format_from_string:
 * @text: a four-character code as v4l2-ctl writes it, such as "YUYV", "Y10" or "Y16 -BE"
 *
 * Returns: the pixel format, or 0 if @text is not of that form
 */
guint32 mg_pixel_format_from_string(const char *text);
char *mg_pixel_format_to_string(guint32 pixel_format);

G_END_DECLS
