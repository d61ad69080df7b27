/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of check.h that looks at one link. */
#include "check.h"

#include "codes.h"
#include "video-node.h"

gboolean check_is_capture_node(const Graph *graph, const Entity *entity)
{
    /* Where the nodes themselves were asked, their answer is better than a guess from the name. */
    if (!graph->formats || graph->formats->videos->len == 0 || !entity_is_io(entity))
        return entity_is_video_capture(entity);

    const VideoFormat *video = formats_video(graph->formats, entity->id);
    return video && !V4L2_TYPE_IS_OUTPUT(video->buffer_type) && entity->n_pads > 0;
}

guint64 check_pad_streams(const Graph *graph, const Pad *pad)
{
    guint64 streams = 1;

    if (pad->entity->wiring == WIRING_TABLE || pad->entity->wiring == WIRING_PROBE)
        return pad_streams(pad);
    /* A dump may have lost its table, and kept its streams. */
    for (guint i = 0; graph->formats && i < graph->formats->pads->len; i++) {
        const PadFormat *row = &g_array_index(graph->formats->pads, PadFormat, i);
        if (row->entity == pad->entity_id && row->pad == pad->index && row->stream <= WIRE_MAX_STREAM)
            streams |= (guint64)1 << row->stream;
    }
    return streams;
}

static const PadFormat *format_at(const Graph *graph, const Pad *pad, guint32 stream)
{
    return formats_pad(graph->formats, pad->entity_id, pad->index, stream);
}

const PadFormat *check_find_feed(const Formats *formats, const Entity *node)
{
    ENTITY_FOREACH_LINK(link, node)
        if (link_is_data(link) && link_is_enabled(link) && link->sink == node)
            return formats_pad(formats, link->source->id, link->source_pad->index, 0);
    return NULL;
}

/* Returns 0 if the node can make nothing of @code. */
static guint32 fit_pixel_format(const Graph *graph, const VideoFormat *video, guint32 code)
{
    const NodeOffer *offer = formats_offer(graph->formats, video->entity);

    /* With no word from the driver, only what no hardware does is wrong. */
    if (!offer || offer->code != code)
        return code && bus_code_excludes(code, video->pixel_format) ? bus_code_pixel_format(code, 0)
                                                                    : video->pixel_format;
    for (guint i = 0; i < offer->count; i++)
        if (offer->pixel_formats[i] == video->pixel_format)
            return video->pixel_format;
    return offer->count > 0 ? offer->pixel_formats[0] : 0;
}

VideoFormat check_fit_node(const Graph *graph, const Link *link)
{
    const BusFormat *sent = &format_at(graph, link->source_pad, 0)->format;
    VideoFormat video = *formats_video(graph->formats, link->sink->id);

    video.pixel_format = fit_pixel_format(graph, &video, sent->code);
    if (!video_node_size_fits(sent, &video)) {
        video.width = sent->width;
        video.height = sent->height;
    }
    if ((link->sink->traits & TRAIT_COMPARES_COLOURS) && video_node_colours_clash(sent, &video)) {
        video.colorspace = sent->colorspace;
        video.xfer_func = sent->xfer_func;
        video.ycbcr_enc = sent->ycbcr_enc;
        video.quantization = sent->quantization;
    }
    /* A node may weave fields into frames, but cannot make them up. */
    if (sent->field == V4L2_FIELD_NONE && video.field != V4L2_FIELD_ANY)
        video.field = sent->field;
    return video;
}

static gboolean node_disagrees(const Graph *graph, const Link *link)
{
    const PadFormat *sent = format_at(graph, link->source_pad, 0);
    const VideoFormat *video = formats_video(graph->formats, link->sink->id);

    if (!sent || !video || bus_code_is_metadata(sent->format.code))
        return FALSE;

    VideoFormat fitting = check_fit_node(graph, link);
    return memcmp(&fitting, video, sizeof(fitting)) != 0;
}

guint64 check_link(const Graph *graph, const Link *link)
{
    guint64 faulty = 0;

    if (!link_is_data(link) || !link_is_enabled(link) || !graph->formats || entity_is_io(link->source))
        return 0;
    if (entity_is_io(link->sink))
        return node_disagrees(graph, link);

    guint64 streams = check_pad_streams(graph, link->sink_pad);
    for (guint32 stream = 0; streams; stream++, streams >>= 1) {
        const PadFormat *sent = streams & 1 ? format_at(graph, link->source_pad, stream) : NULL;
        const PadFormat *expected = sent ? format_at(graph, link->sink_pad, stream) : NULL;
        if (expected && !bus_formats_agree(&sent->format, &expected->format))
            faulty |= (guint64)1 << stream;
    }
    return faulty;
}
