/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "layout.h"

#include <glib/gi18n-lib.h>

#define LONGEST_SIDE                                                                                         \
    32767 /* which keeps every size below within 32 bits, or is caught by the plane's own                    \
           */

static gboolean set_usual(Layout *layout)
{
    GstVideoInfo info;

    if (layout->pixels->kind == PIXELS_BAYER) {
        layout->n_planes = 1;
        layout->lines[0] = layout->height;
        layout->usual.stride[0] = (int)GST_ROUND_UP_4(layout->width * layout->pixels->bayer_bytes);
        layout->usual.size = (gsize)layout->usual.stride[0] * layout->height;
        return TRUE;
    }
    if (!gst_video_info_set_format(&info, layout->pixels->raw, layout->width, layout->height))
        return FALSE;
    layout->n_planes = GST_VIDEO_INFO_N_PLANES(&info);
    layout->usual.size = info.size;
    for (guint i = 0; i < layout->n_planes; i++) {
        int components[GST_VIDEO_MAX_COMPONENTS];

        gst_video_format_info_component(info.finfo, i, components);
        layout->lines[i] = (guint)GST_VIDEO_INFO_COMP_HEIGHT(&info, components[0]);
        layout->usual.offset[i] = info.offset[i];
        layout->usual.stride[i] = info.stride[i];
    }
    return TRUE;
}

/* Planes that share a memory follow one another, and their strides follow from the first. */
static gboolean set_actual(Layout *layout, MgFormat *format)
{
    if (layout->n_memories != 1 && layout->n_memories != layout->n_planes)
        return FALSE;
    for (guint i = 0; i < layout->n_planes; i++) {
        guint memory = layout->n_memories > 1 ? i : 0;
        guint32 stride = mg_format_get_bytes_per_line(format, memory);

        if (stride == 0 || stride > G_MAXINT / 4)
            return FALSE;
        if (memory != i)
            stride = (guint32)gst_video_format_info_extrapolate_stride(
                gst_video_format_get_info(layout->pixels->raw), (int)i, (int)stride);

        /* GStreamer rounds a line up to four bytes, or that of a subsampled plane to eight pixels. */
        guint64 size = (guint64)stride * layout->lines[i];
        if (GST_ROUND_UP_8(stride) < (guint)layout->usual.stride[i] ||
            layout->memory_size[memory] + size > mg_format_get_plane_size(format, memory))
            return FALSE;
        layout->actual.offset[i] = layout->actual.size;
        layout->actual.stride[i] = (int)stride;
        layout->actual.size += (gsize)size;
        layout->memory_size[memory] += (gsize)size;
    }
    return TRUE;
}

gboolean layout_init(Layout *layout, MgFormat *format, GError **error)
{
    *layout = (Layout){
        .pixels = pixel_format_find(mg_format_get_pixel_format(format)),
        .width = mg_format_get_width(format),
        .height = mg_format_get_height(format),
        .n_memories = mg_format_get_n_planes(format),
    };
    if (layout->pixels && MAX(layout->width, layout->height) <= LONGEST_SIDE &&
        (layout->pixels->kind == PIXELS_JPEG ? layout->n_memories == 1
                                             : set_usual(layout) && set_actual(layout, format)))
        return TRUE;

    g_autofree char *name = mg_pixel_format_to_string(mg_format_get_pixel_format(format));
    g_set_error(error, MG_ERROR, MG_ERROR_FORMAT_MISMATCH,
                _("GStreamer cannot take %s at %ux%u as the driver lays it out"), name, layout->width,
                layout->height);
    return FALSE;
}

gboolean layout_is_usual(const Layout *layout)
{
    for (guint i = 0; i < layout->n_planes; i++)
        if (layout->actual.offset[i] != layout->usual.offset[i] ||
            layout->actual.stride[i] != layout->usual.stride[i])
            return FALSE;
    return layout->actual.size == layout->usual.size;
}

void layout_describe(const Layout *layout, GstBuffer *frame)
{
    Strides strides = layout->actual;

    if (layout->pixels->kind == PIXELS_RAW)
        gst_buffer_add_video_meta_full(frame, GST_VIDEO_FRAME_FLAG_NONE, layout->pixels->raw, layout->width,
                                       layout->height, layout->n_planes, strides.offset, strides.stride);
}

static gboolean repack_plane(const Layout *layout, guint plane, GstBuffer *frame, guint8 *target)
{
    gboolean apart = layout->n_memories > 1;
    GstMemory *memory = gst_buffer_peek_memory(frame, apart ? plane : 0);
    gsize from = (gsize)layout->actual.stride[plane], to = (gsize)layout->usual.stride[plane];
    GstMapInfo map;

    if (!gst_memory_map(memory, &map, GST_MAP_READ))
        return FALSE;

    const guint8 *source = map.data + (apart ? 0 : layout->actual.offset[plane]);
    for (gsize line = 0; line < layout->lines[plane]; line++)
        memcpy(target + layout->usual.offset[plane] + line * to, source + line * from, MIN(from, to));
    gst_memory_unmap(memory, &map);
    return TRUE;
}

GstBuffer *layout_repack(const Layout *layout, GstBuffer *frame)
{
    g_autoptr(GstBuffer) original = frame;
    g_autofree guint8 *data = g_malloc0(layout->usual.size);

    for (guint i = 0; i < layout->n_planes; i++)
        if (!repack_plane(layout, i, original, data))
            return NULL;
    return gst_buffer_new_wrapped(g_steal_pointer(&data), layout->usual.size);
}
