/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "video-node.h"

#include "codes.h"

#define NO_SUCH_CODE 0xfffe

/* Not every node that should list its pixel formats by bus code does. */
static gboolean knows_codes(Calls *calls, const Port *node)
{
    return port_list_pixel_formats(calls, node, NO_SUCH_CODE)->len == 0;
}

static gboolean holds_unconverted(const GArray *offered, guint32 code)
{
    for (guint i = 0; i < offered->len; i++)
        if (bus_code_is_held_by(code, codes_at(offered, i)))
            return TRUE;
    return FALSE;
}

/*
 * A node that does not know codes takes any pairing, and objects only at STREAMON. So it is believed to
 * convert only if it has no way to store the data as it comes. With @only, no other format is looked at.
 */
static GArray *list_allowed(Calls *calls, const Port *node, const Flow *flow, guint32 only)
{
    guint32 code = flow->exact ? flow->format.code : 0;
    gboolean knows = knows_codes(calls, node);
    const GArray *offered = port_list_pixel_formats(calls, node, knows ? code : NO_SUCH_CODE);
    gboolean converts = knows || !holds_unconverted(offered, code);
    GArray *allowed = codes_new();

    for (guint i = 0; i < offered->len; i++) {
        guint32 format = codes_at(offered, i);
        if (only && format != only)
            continue;
        if (!code || (knows && offered->len == 1) || bus_code_pairs_with(code, format) ||
            (converts && !bus_code_excludes(code, format)))
            codes_add(allowed, format);
    }
    return allowed;
}

static int compare_encodings(const void *a, const void *b)
{
    return (int)pixel_format_encoding(*(const guint32 *)a) - (int)pixel_format_encoding(*(const guint32 *)b);
}

GArray *video_node_list_choices(Calls *calls, const Port *node, const Flow *flow)
{
    g_autoptr(GArray) allowed = list_allowed(calls, node, flow, 0);
    GArray *choices = codes_new();
    guint32 plain;

    for (guint i = 0; (plain = bus_code_pixel_format(flow->format.code, i)); i++)
        if (codes_contain(allowed, plain))
            codes_add(choices, plain);
    for (guint i = 0; i < allowed->len; i++)
        codes_add(choices, codes_at(allowed, i));
    g_array_sort(choices, compare_encodings);
    return choices;
}

gboolean video_node_size_fits(const BusFormat *format, const VideoFormat *video)
{
    /* A node may weave alternate fields into frames. */
    return video->width == format->width &&
           (video->height == format->height ||
            (format->field == V4L2_FIELD_ALTERNATE && video->height == 2 * format->height));
}

static gboolean set(Calls *calls, Port *node, const Flow *flow, guint32 pixel_format, VideoFormat *video)
{
    *video = video_format_for(&flow->format, pixel_format);
    return port_write_video(calls, node, video) && video->pixel_format == pixel_format &&
           size_is_sane((Size){video->width, video->height});
}

/* Where the node alone decides the size, as a webcam's does, each pixel format has sizes of its own. */
static guint32 choose(Calls *calls, Port *node, const Flow *flow, const GArray *choices)
{
    guint32 best = 0;
    guint64 least = G_MAXUINT64;
    guint mark = calls->steps->len;

    for (guint i = 0; i < choices->len && least > 0; i++) {
        guint32 format = codes_at(choices, i);
        VideoFormat video;

        if (best && (flow->exact || pixel_format_encoding(format) != pixel_format_encoding(best)))
            break;
        if (!set(calls, node, flow, format, &video))
            continue;

        guint64 distance = size_distance((Size){video.width, video.height}, size_of(&flow->format));
        best = distance < least ? format : best;
        least = MIN(least, distance);
    }
    g_array_set_size(calls->steps, mark);
    return best;
}

gboolean video_node_fit(Calls *calls, Port *node, const Flow *flow, guint32 wanted, guint32 preferred,
                        VideoFormat *video)
{
    g_autoptr(GArray) choices =
        wanted ? list_allowed(calls, node, flow, wanted) : video_node_list_choices(calls, node, flow);
    guint32 first = choices->len > 0 ? codes_at(choices, 0) : 0, chosen = 0;

    if (codes_contain(choices, preferred) &&
        (flow->exact || pixel_format_encoding(preferred) == pixel_format_encoding(first)))
        g_array_prepend_val(choices, preferred);
    if (!wanted)
        chosen = choose(calls, node, flow, choices);
    else if (codes_contain(choices, wanted))
        chosen = wanted;
    if (chosen && set(calls, node, flow, chosen, video))
        return !flow->exact || video_node_size_fits(&flow->format, video);

    port_read_active_video(calls, node, video);
    *video = video_format_for(&flow->format, wanted ?: video->pixel_format);
    return FALSE;
}

static gboolean clash(guint32 a, guint32 b)
{
    return a && b && a != b;
}

gboolean video_node_colours_clash(const BusFormat *format, const VideoFormat *video)
{
    return format->colorspace && video->colorspace &&
           (format->colorspace != video->colorspace || clash(format->xfer_func, video->xfer_func) ||
            clash(format->ycbcr_enc, video->ycbcr_enc) || clash(format->quantization, video->quantization));
}

/* Some drivers compare field orders and some convert them, so it is wrong only if the node could match it. */
static gboolean fields_clash(Calls *calls, const Port *node, const BusFormat *format,
                             const VideoFormat *video)
{
    VideoFormat matching = *video;

    if (!clash(format->field, video->field) || format->field == V4L2_FIELD_ALTERNATE)
        return FALSE;
    matching.field = format->field;

    struct v4l2_format argument = video_format_to_v4l2(&matching);
    return port_call(calls, node, VIDIOC_TRY_FMT, &argument) &&
           video_format_from_v4l2(0, &argument).field == format->field;
}

gboolean video_node_agrees(Calls *calls, const Port *node, const Flow *flow, VideoFormat *video)
{
    if (!flow->exact)
        return video->width > 0 && (!flow->format.width || video_node_size_fits(&flow->format, video));

    g_autoptr(GArray) allowed = list_allowed(calls, node, flow, video->pixel_format);
    if (codes_contain(allowed, video->pixel_format) && !fields_clash(calls, node, &flow->format, video) &&
        !((port_entity(node)->traits & TRAIT_COMPARES_COLOURS) &&
          video_node_colours_clash(&flow->format, video)))
        return video_node_size_fits(&flow->format, video);
    video->n_planes = 0;
    return FALSE;
}
