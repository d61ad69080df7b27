/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A video node's driver. It converts nothing that a simple DMA engine could not, and moves no frames. */
#include <errno.h>
#include <linux/media-bus-format.h>

#include "check.h"
#include "format-name.h"
#include "ids.h"
#include "stream.h"
#include "subdev.h"

typedef struct {
    guint32 code;
    guint32 pixel_format;
    guint32 bits;
} Pairing;

/* clang-format off */
#define PAIR(code, pixel_format, bits) {MEDIA_BUS_FMT_##code, V4L2_PIX_FMT_##pixel_format, bits}
#define YUV(order) PAIR(order##8_1X16, order, 16), PAIR(order##8_2X8, order, 16)
#define BAYER(order) PAIR(order##8_1X8, order##8, 8), PAIR(order##10_1X10, order##10, 16), \
    PAIR(order##10_1X10, order##10P, 10), PAIR(order##12_1X12, order##12, 16), \
    PAIR(order##14_1X14, order##14, 16), PAIR(order##16_1X16, order##16, 16)

static const Pairing pairings[] = {
    YUV(YUYV), YUV(UYVY), YUV(YVYU), YUV(VYUY),
    PAIR(YUV8_1X24, YUYV, 16), PAIR(YUV8_1X24, NV12, 12), PAIR(YUV10_1X30, YUYV, 16),
    PAIR(YUYV8_1_5X8, NV12, 12), PAIR(UYVY8_1_5X8, NV12, 12),
    PAIR(RGB888_1X24, RGB24, 24), PAIR(RGB888_1X24, BGR24, 24), PAIR(BGR888_1X24, BGR24, 24),
    PAIR(RBG888_1X24, RGB24, 24), PAIR(RGB121212_1X36, RGB24, 24), PAIR(ARGB8888_1X32, ARGB32, 32),
    PAIR(RGB565_1X16, RGB565, 16), PAIR(RGB565_2X8_LE, RGB565, 16),
    PAIR(Y8_1X8, GREY, 8), PAIR(Y10_1X10, Y10, 16), PAIR(Y12_1X12, Y12, 16),
    BAYER(SBGGR), BAYER(SGBRG), BAYER(SGRBG), BAYER(SRGGB),
    PAIR(JPEG_1X8, JPEG, 8),
};
/* clang-format on */

/* The @index-th pixel format for @code, or of all if @code is 0. */
static const Pairing *list_pairing(guint32 code, guint index)
{
    g_autoptr(GArray) seen = ids_new();

    for (const Pairing *pairing = pairings; pairing < pairings + G_N_ELEMENTS(pairings); pairing++) {
        if ((code && pairing->code != code) || ids_contain(seen, pairing->pixel_format))
            continue;
        if (seen->len == index)
            return pairing;
        ids_add(seen, pairing->pixel_format);
    }
    return NULL;
}

static const Pairing *find_pairing(guint32 pixel_format)
{
    for (gsize i = 0; i < G_N_ELEMENTS(pairings); i++)
        if (pairings[i].pixel_format == pixel_format)
            return &pairings[i];
    return NULL;
}

/* How the pad at the other end of the node's link started, if it has a format. */
static const PadFormat *initial_peer(const V4l2Call *call)
{
    const PadFormat *found = NULL;

    ENTITY_FOREACH_LINK(link, call->entity) {
        const Pad *peer = link->sink == call->entity ? link->source_pad : link->sink_pad;
        if (peer && (!found || link_is_enabled(link)))
            found = formats_pad(call->device->initial, peer->entity_id, peer->index, 0) ?: found;
    }
    return found;
}

static void adjust(VideoFormat *format, guint32 otherwise)
{
    const Pairing *pairing = find_pairing(format->pixel_format) ?: find_pairing(otherwise) ?: pairings;
    guint32 line_bits = pairing->pixel_format == V4L2_PIX_FMT_NV12 ? 8 : pairing->bits;

    format->pixel_format = pairing->pixel_format;
    format->width = CLAMP(format->width, 1, SUBDEV_MAX_SIZE);
    format->height = CLAMP(format->height, 1, SUBDEV_MAX_SIZE);
    format->field = format->field ?: V4L2_FIELD_NONE;
    format->n_planes = 1;
    format->bytes_per_line[0] = (format->width * line_bits + 7) / 8;
    format->plane_size[0] =
        (guint32)((guint64)format->bytes_per_line[0] * format->height * pairing->bits / line_bits);
}

static gboolean captures(const Entity *entity)
{
    return entity->n_pads == 0 || (entity->pads[0]->flags & MEDIA_PAD_FL_SINK);
}

/* A dump does not show a node's format, so it starts as one that suits its pad. */
static VideoFormat *present_format(const V4l2Call *call)
{
    Formats *formats = call->device->graph->formats;

    if (!formats_video(formats, call->entity->id)) {
        const PadFormat *peer = initial_peer(call);
        BusFormat bus = peer && peer->format.width ? peer->format : (BusFormat){640, 480};
        const Pairing *pairing = list_pairing(bus.code, 0) ?: pairings;
        VideoFormat format = {call->entity->id,
                              captures(call->entity) ? V4L2_BUF_TYPE_VIDEO_CAPTURE
                                                     : V4L2_BUF_TYPE_VIDEO_OUTPUT,
                              pairing->pixel_format,
                              bus.width,
                              bus.height,
                              bus.field,
                              bus.colorspace};
        adjust(&format, 0);
        g_array_append_val(formats->videos, format);
    }
    return formats_video(formats, call->entity->id);
}

static guint32 buffer_type(const V4l2Call *call)
{
    if (entity_is_metadata_node(call->entity))
        return captures(call->entity) ? V4L2_BUF_TYPE_META_CAPTURE : V4L2_BUF_TYPE_META_OUTPUT;
    return present_format(call)->buffer_type;
}

static int query_capabilities(const V4l2Call *call)
{
    static const guint32 by_type[] = {
        [V4L2_BUF_TYPE_VIDEO_CAPTURE] = V4L2_CAP_VIDEO_CAPTURE,
        [V4L2_BUF_TYPE_VIDEO_OUTPUT] = V4L2_CAP_VIDEO_OUTPUT,
        [V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE] = V4L2_CAP_VIDEO_CAPTURE_MPLANE,
        [V4L2_BUF_TYPE_VIDEO_OUTPUT_MPLANE] = V4L2_CAP_VIDEO_OUTPUT_MPLANE,
        [V4L2_BUF_TYPE_META_CAPTURE] = V4L2_CAP_META_CAPTURE,
        [V4L2_BUF_TYPE_META_OUTPUT] = V4L2_CAP_META_OUTPUT,
    };
    const struct media_device_info *info = &call->device->info;
    struct v4l2_capability *capability = call->argument;
    guint32 type = buffer_type(call);
    guint32 own = (type < G_N_ELEMENTS(by_type) ? by_type[type] : 0) | V4L2_CAP_STREAMING |
                  V4L2_CAP_EXT_PIX_FORMAT | (call->device->initial->pads->len > 0 ? V4L2_CAP_IO_MC : 0);

    *capability = (struct v4l2_capability){
        .version = info->driver_version, .capabilities = own | V4L2_CAP_DEVICE_CAPS, .device_caps = own};
    g_strlcpy((char *)capability->driver, info->driver, sizeof(capability->driver));
    g_strlcpy((char *)capability->card, call->entity->name, sizeof(capability->card));
    g_strlcpy((char *)capability->bus_info, info->bus_info, sizeof(capability->bus_info));
    return 0;
}

static gboolean moves_pictures(const V4l2Call *call, guint32 type)
{
    return !entity_is_metadata_node(call->entity) && type == buffer_type(call);
}

static int list_format(const V4l2Call *call)
{
    struct v4l2_fmtdesc *description = call->argument;
    const Pairing *pairing = list_pairing(description->mbus_code, description->index);

    if (!pairing || !moves_pictures(call, description->type))
        return EINVAL;

    g_autofree char *name = pixel_format_to_string(pairing->pixel_format);
    description->pixelformat = pairing->pixel_format;
    description->flags = pairing->pixel_format == V4L2_PIX_FMT_JPEG ? V4L2_FMT_FLAG_COMPRESSED : 0;
    g_strlcpy((char *)description->description, name, sizeof(description->description));
    return 0;
}

static int list_size(const V4l2Call *call)
{
    struct v4l2_frmsizeenum *size = call->argument;

    if (size->index > 0 || !find_pairing(size->pixel_format))
        return EINVAL;
    size->type = V4L2_FRMSIZE_TYPE_CONTINUOUS;
    size->stepwise = (struct v4l2_frmsize_stepwise){1, SUBDEV_MAX_SIZE, 1, 1, SUBDEV_MAX_SIZE, 1};
    return 0;
}

static int exchange_format(const V4l2Call *call)
{
    struct v4l2_format *argument = call->argument;

    if (!moves_pictures(call, argument->type))
        return EINVAL;
    if (call->request == VIDIOC_S_FMT && stream_owner(call->device, call->entity))
        return EBUSY;

    VideoFormat *present = present_format(call), format = *present;
    if (call->request != VIDIOC_G_FMT) {
        format = video_format_from_v4l2(call->entity->id, argument);
        adjust(&format, present->pixel_format);
    }
    if (call->request == VIDIOC_S_FMT)
        *present = format;
    *argument = video_format_to_v4l2(&format);
    return 0;
}

static int request_buffers(const V4l2Call *call)
{
    struct v4l2_requestbuffers *request = call->argument;
    guint32 owner = stream_owner(call->device, call->entity);

    if (request->type != buffer_type(call) ||
        (request->memory != V4L2_MEMORY_MMAP && request->memory != V4L2_MEMORY_DMABUF))
        return EINVAL;
    if (owner && (owner != call->file->number || stream_runs_at(call->device, call->entity)))
        return EBUSY;
    if (request->count > 0)
        stream_take_buffers(call->device, call->entity, call->file->number, call->node);
    else
        stream_free_buffers(call->device, call->entity);
    request->count = MIN(request->count, VIDEO_MAX_FRAME);
    request->capabilities = V4L2_BUF_CAP_SUPPORTS_MMAP | V4L2_BUF_CAP_SUPPORTS_DMABUF;
    return 0;
}

/* It never comes back. */
static int queue_buffer(const V4l2Call *call)
{
    guint32 owner = stream_owner(call->device, call->entity);

    return owner == call->file->number ? 0 : owner ? EBUSY : EINVAL;
}

static gboolean stores(guint32 code, guint32 pixel_format)
{
    const Pairing *pairing;

    for (guint i = 0; (pairing = list_pairing(code, i)); i++)
        if (pairing->pixel_format == pixel_format)
            return TRUE;
    return !list_pairing(code, 0);
}

/* What the kernel refuses at STREAMON. */
static int validate(const V4l2Call *call)
{
    const Graph *graph = call->device->graph;
    g_autoptr(Verdict) verdict = check_graph(graph, call->entity);

    for (guint i = 0; i < verdict->findings->len; i++) {
        const Finding *finding = &g_array_index(verdict->findings, Finding, i);
        if (finding->kind == FINDING_LINK || finding->kind == FINDING_NODE)
            return EPIPE;
        if (finding->kind == FINDING_NO_WIRE)
            return EINVAL;
        if (finding->kind == FINDING_UNCONNECTED ||
            (finding->kind == FINDING_NO_SENSOR && (finding->pad->flags & MEDIA_PAD_FL_MUST_CONNECT)))
            return ENOLINK;
    }

    const PadFormat *sent = check_find_feed(graph->formats, call->entity);
    return !sent || !sent->format.code || stores(sent->format.code, present_format(call)->pixel_format)
               ? 0
               : EPIPE;
}

static int switch_stream(const V4l2Call *call)
{
    guint32 owner = stream_owner(call->device, call->entity);

    if (owner && owner != call->file->number)
        return EBUSY;
    if (*(guint32 *)call->argument != buffer_type(call))
        return EINVAL;
    if (call->request == VIDIOC_STREAMOFF) {
        stream_stop(call->device, call->entity);
        return 0;
    }
    if (!owner)
        return EINVAL;
    if (stream_runs_at(call->device, call->entity))
        return 0;

    int result = moves_pictures(call, V4L2_BUF_TYPE_VIDEO_CAPTURE) ||
                         moves_pictures(call, V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE)
                     ? validate(call)
                     : 0;
    return result ?: stream_start(call->device, call->entity);
}

int video_answer(V4l2Call *call)
{
    switch (call->request) {
    case VIDIOC_QUERYCAP:
        return query_capabilities(call);
    case VIDIOC_ENUM_FMT:
        return list_format(call);
    case VIDIOC_ENUM_FRAMESIZES:
        return list_size(call);
    case VIDIOC_G_FMT:
    case VIDIOC_TRY_FMT:
    case VIDIOC_S_FMT:
        return exchange_format(call);
    case VIDIOC_REQBUFS:
        return request_buffers(call);
    case VIDIOC_QBUF:
        return queue_buffer(call);
    case VIDIOC_STREAMON:
    case VIDIOC_STREAMOFF:
        return switch_stream(call);
    default:
        return ENOTTY;
    }
}
