/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "fit.h"

#include "format-codes.h"

gboolean formats_agree(const BusFormat *source, const BusFormat *sink)
{
    return source->width == sink->width && source->height == sink->height && source->code == sink->code &&
           (source->field == sink->field || sink->field == V4L2_FIELD_NONE);
}

gboolean node_converts(const Node *node)
{
    switch (node->entity->function) {
    case MEDIA_ENT_F_PROC_VIDEO_COMPOSER:
    case MEDIA_ENT_F_PROC_VIDEO_ISP:
    case MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV:
    case MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER:
    case MEDIA_ENT_F_PROC_VIDEO_SCALER:
        return TRUE;
    default:
        return FALSE;
    }
}

/* Some bridges accept any size on their source pad and then send garbage, so it is not enough to try. */
gboolean node_scales(const Node *node, guint32 sink_pad)
{
    struct v4l2_rect compose;

    return node->role == NODE_SUBDEV && (node->entity->function == MEDIA_ENT_F_PROC_VIDEO_SCALER ||
                                         node->entity->function == MEDIA_ENT_F_PROC_VIDEO_ISP ||
                                         node_get_rectangle(node, sink_pad, V4L2_SEL_TGT_COMPOSE, &compose));
}

/* Even numbers keep the Bayer pattern and the chroma pairs. */
static struct v4l2_rect centred_crop(const BusFormat *format, const Picture *shape)
{
    guint32 width = (guint32)MIN(format->width, (guint64)format->height * shape->width / shape->height) & ~1U;
    guint32 height =
        (guint32)MIN(format->height, (guint64)format->width * shape->height / shape->width) & ~1U;

    return (struct v4l2_rect){(gint32)((format->width - width) / 4 * 2),
                              (gint32)((format->height - height) / 4 * 2), width, height};
}

void fit_window(const Node *node, guint32 sink_pad, const Picture *wanted, BusFormat *format)
{
    gboolean scale = wanted->width && (format->width != wanted->width || format->height != wanted->height) &&
                     node_scales(node, sink_pad);
    struct v4l2_rect crop = {0, 0, format->width, format->height};

    if (scale)
        crop = centred_crop(format, wanted);
    node_set_rectangle(node, sink_pad, V4L2_SEL_TGT_CROP, &crop);

    struct v4l2_rect compose = {0, 0, scale ? wanted->width : crop.width,
                                scale ? wanted->height : crop.height};
    node_set_rectangle(node, sink_pad, V4L2_SEL_TGT_COMPOSE, &compose);
    format->width = compose.width;
    format->height = compose.height;
}

void fit_source_crop(const Node *node, guint32 source_pad)
{
    struct v4l2_rect bounds;

    if (node_get_rectangle(node, source_pad, V4L2_SEL_TGT_CROP_BOUNDS, &bounds))
        node_set_rectangle(node, source_pad, V4L2_SEL_TGT_CROP, &bounds);
}

/* Returns 0 if the node can write none, or not @wanted, from this flow. */
static guint32 choose_pixel_format(const Node *node, const Flow *flow, guint32 wanted, guint32 current)
{
    guint32 code = flow->format.code;
    gboolean filtered = flow->exact && node->knows_codes;
    g_autoptr(GArray) offered = node_list_pixel_formats(node, filtered ? code : 0);

    /* Not every driver that should filter does, so what can be told without it is checked too. */
    for (guint i = offered->len; flow->exact && i-- > 0;)
        if (bus_code_excludes(code, g_array_index(offered, guint32, i)) && !(filtered && offered->len == 1))
            g_array_remove_index(offered, i);

    if (wanted)
        return codes_contain(offered, wanted) ? wanted : 0;
    for (guint i = 0; bus_code_pixel_format(code, i); i++)
        if (codes_contain(offered, bus_code_pixel_format(code, i)))
            return bus_code_pixel_format(code, i);
    if (codes_contain(offered, current))
        return current;
    return offered->len > 0 ? g_array_index(offered, guint32, 0) : 0;
}

static gboolean size_fits(const BusFormat *format, const Picture *picture)
{
    /* A node may weave alternate fields into frames. */
    return picture->width == format->width &&
           (picture->height == format->height ||
            (format->field == V4L2_FIELD_ALTERNATE && picture->height == 2 * format->height));
}

gboolean fit_video(const Node *node, const Flow *flow, guint32 pixel_format, Picture *picture)
{
    BusFormat format = flow->format;

    *picture = (Picture){0};
    node_get_picture(node, picture);
    if (!format.width) {
        format.width = picture->width;
        format.height = picture->height;
    }

    guint32 chosen = choose_pixel_format(node, flow, pixel_format, picture->pixel_format);
    if (!chosen || !node_set_picture(node, &format, chosen, picture) || picture->pixel_format != chosen) {
        *picture = (Picture){format.width, format.height, 0, pixel_format ?: picture->pixel_format};
        return FALSE;
    }
    return !flow->exact || size_fits(&format, picture);
}
