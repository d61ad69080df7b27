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

/**
 * mg_format_get_pixel_format:
 *
 * Returns: the V4L2_PIX_FMT_ code that the capture node writes
 */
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

/**
 * mg_format_get_n_planes:
 *
 * Returns: how many planes a buffer has, as V4L2 counts them
 */
guint mg_format_get_n_planes(MgFormat *self);

/**
 * mg_format_get_bytes_per_line:
 *
 * Returns: the stride of @plane, or 0 if the format has no such plane
 */
guint32 mg_format_get_bytes_per_line(MgFormat *self, guint plane);

/**
 * mg_format_get_plane_size:
 *
 * Returns: the bytes of @plane, or 0 if the format has no such plane
 */
guint32 mg_format_get_plane_size(MgFormat *self, guint plane);

/**
 * mg_format_get_field:
 *
 * Returns: the `enum v4l2_field`
 */
guint32 mg_format_get_field(MgFormat *self);

/**
 * mg_format_get_colorspace:
 *
 * Returns: the `enum v4l2_colorspace`
 */
guint32 mg_format_get_colorspace(MgFormat *self);

/**
 * mg_format_get_xfer_func:
 *
 * Returns: the `enum v4l2_xfer_func`
 */
guint32 mg_format_get_xfer_func(MgFormat *self);

/**
 * mg_format_get_ycbcr_enc:
 *
 * Returns: the `enum v4l2_ycbcr_encoding`
 */
guint32 mg_format_get_ycbcr_enc(MgFormat *self);

/**
 * mg_format_get_quantization:
 *
 * Returns: the `enum v4l2_quantization`
 */
guint32 mg_format_get_quantization(MgFormat *self);

/**
 * mg_format_get_interval:
 * @numerator: (out): over @denominator, the seconds from one frame to the next
 * @denominator: (out): see @numerator
 *
 * Returns: whether the interval is known
 */
gboolean mg_format_get_interval(MgFormat *self, guint32 *numerator, guint32 *denominator);

/**
 * mg_format_get_crop:
 * @left: (out): the first column
 * @top: (out): the first line
 * @width: (out): how many columns
 * @height: (out): how many lines
 *
 * Gives the part of the sensor's picture that is delivered.
 *
 * Returns: whether it is known
 */
gboolean mg_format_get_crop(MgFormat *self, gint32 *left, gint32 *top, guint32 *width, guint32 *height);

/**
 * mg_format_get_device_node:
 *
 * Returns: (nullable): the path of the capture node, or %NULL if there is none
 */
const char *mg_format_get_device_node(MgFormat *self);

/**
 * mg_format_get_entity_id:
 *
 * Returns: the id of the capture node's entity, or 0 if there is none
 */
guint32 mg_format_get_entity_id(MgFormat *self);

/**
 * mg_format_list_routes:
 *
 * A lease with several routes has every one set up. The format itself is that of the first.
 *
 * Returns: (transfer container) (element-type MgFormat): what each route delivers, in the request's order
 */
GPtrArray *mg_format_list_routes(MgFormat *self);

/**
 * mg_format_get_source_id:
 *
 * Returns: for a format from mg_format_list_routes(), the id of the entity at which the route starts
 */
guint32 mg_format_get_source_id(MgFormat *self);

/**
 * mg_bus_code_from_string:
 * @text: "SRGGB8_1X8" as media-ctl writes it, in any case and with or without "MEDIA_BUS_FMT_"; or "0x3014"
 *
 * Returns: the code, or 0 if there is none of that name
 */
guint32 mg_bus_code_from_string(const char *text);

/**
 * mg_bus_code_to_string:
 *
 * Returns: the name that media-ctl writes, or else the number in hexadecimal
 */
char *mg_bus_code_to_string(guint32 bus_code);

/**
 * mg_pixel_format_from_string:
 * @text: a four-character code as v4l2-ctl writes it, such as "YUYV", "Y10" or "Y16 -BE"
 *
 * Returns: the pixel format, or 0 if @text is not of that form
 */
guint32 mg_pixel_format_from_string(const char *text);

/**
 * mg_pixel_format_to_string:
 *
 * Returns: the four characters that v4l2-ctl writes, or else the number in hexadecimal
 */
char *mg_pixel_format_to_string(guint32 pixel_format);

G_END_DECLS
