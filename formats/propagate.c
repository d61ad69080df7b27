/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "propagate.h"

#include "codes.h"
#include "video-node.h"
#include "window.h"

/* A size may be limited once and then aligned. */
#define MOST_RESIZES 3

static gboolean send_from(const Propagation *propagation, Port *source, Flow flow);

gboolean port_takes_wish(const Port *port)
{
    return port->is_capture || (port->tenure == TENURE_FREE && port_is_video(port) && port->is_sink);
}

static gboolean feed_video(const Propagation *propagation, Port *node, Flow flow)
{
    Calls *calls = propagation->calls;
    guint32 wanted = port_takes_wish(node) ? propagation->pixel_format : 0;
    guint32 preferred = flow.exact ? 0 : propagation->preferred;

    /* Some nodes can take either pictures or embedded data. */
    node->video = (VideoFormat){0};
    if (bus_code_is_metadata(flow.format.code))
        return TRUE;
    if (flow.owes_crop && node->is_capture)
        return mismatch_at(propagation->mismatch, node, "is reached through nothing that can crop");
    if ((propagation->mends || !flow.format.width) && port_read_active_video(calls, node, &node->video)) {
        if (flow.kept && (!wanted || wanted == node->video.pixel_format) &&
            video_node_agrees(calls, node, &flow, &node->video))
            return TRUE;
        preferred = propagation->mends ? node->video.pixel_format : preferred;
        flow.format.width = flow.format.width ?: node->video.width;
        flow.format.height = flow.format.height ?: node->video.height;
    }
    return video_node_fit(calls, node, &flow, wanted, preferred, &node->video) ||
           mismatch_at_video(propagation->mismatch, node, &flow.format, &node->video);
}

static gboolean converts(const Port *port)
{
    switch (port_entity(port)->function) {
    case MEDIA_ENT_F_PROC_VIDEO_COMPOSER:
    case MEDIA_ENT_F_PROC_VIDEO_ENCODER:
    case MEDIA_ENT_F_PROC_VIDEO_ISP:
    case MEDIA_ENT_F_PROC_VIDEO_PIXEL_ENC_CONV:
    case MEDIA_ENT_F_PROC_VIDEO_PIXEL_FORMATTER:
    case MEDIA_ENT_F_PROC_VIDEO_SCALER:
        return TRUE;
    default:
        return FALSE;
    }
}

static guint rank_output(guint32 code, guint32 input)
{
    guint conversion = bus_code_encoding(code) * 3 + (code != input) + !bus_codes_are_akin(code, input);

    return conversion * N_RARITIES + bus_code_rarity(code);
}

static int compare_outputs(const void *a, const void *b, void *input)
{
    return (int)rank_output(*(const guint32 *)a, *(guint32 *)input) -
           (int)rank_output(*(const guint32 *)b, *(guint32 *)input);
}

/* A converter's codes: colour before raw, and of each kind the least conversion and the plainest first. */
static GArray *list_outputs(Calls *calls, const Port *source, guint32 input)
{
    GArray *codes = converts(source) ? port_list_codes(calls, source) : codes_new();

    if (codes->len == 0 || source->stage->guessed)
        codes_add(codes, input);
    g_array_sort_with_data(codes, compare_outputs, &input);
    return codes;
}

/* Some receivers pad raw data to 16 bits and do not list that. Others would say yes to anything. */
static gboolean may_widen(Calls *calls, Port *source, const Flow *input)
{
    BusFormat absurd = input->format;
    guint mark = calls->steps->len;

    if (!calls->trial && !converts(source) && port_entity(source)->wiring == WIRING_UNKNOWN)
        return FALSE;
    absurd.code = MEDIA_BUS_FMT_UYVY8_2X8;
    port_write(calls, source, &absurd);
    g_array_set_size(calls->steps, mark);
    return absurd.code != MEDIA_BUS_FMT_UYVY8_2X8;
}

typedef struct {
    Port *source;
    Port *sink; /* NULL if pictures arrive at several pads, so that only the driver knows what comes out */
    Flow input;
    GArray *sent; /* the codes that have been sent on */
} Conversion;

/* Sets the rectangles and the source pad. Returns what was asked of the scaler. */
static Scaling set_output(Calls *calls, const Conversion *conversion, guint32 code, Size target, Flow *flow)
{
    Scaling scaling = {0};

    *flow = conversion->input;
    if (conversion->sink)
        scaling = window_fit(calls, conversion->sink, conversion->source, target, flow);
    if (!bus_codes_are_akin(code, flow->format.code)) {
        flow->format.ycbcr_enc = flow->format.quantization = 0;
        if (bus_code_encoding(flow->format.code) == ENCODING_BAYER)
            flow->format.colorspace = flow->format.xfer_func = 0;
    }
    flow->format.code = code;

    Size asked = size_of(&flow->format);
    port_write(calls, conversion->source, &flow->format);

    /* Some answer with what they were asked, and keep something else. */
    if (converts(conversion->source))
        port_read(calls, conversion->source, &flow->format);
    if (!size_equal(asked, size_of(&flow->format))) {
        calls->doubtful |= calls->trial && conversion->sink && !port_scales(calls, conversion->sink);
        flow->window = (struct v4l2_rect){0};
    }
    scaling.got = scaling.got.width ? scaling.got : size_of(&flow->format);
    return scaling;
}

/* Drivers accept a size for raw or compressed data, but then cut it off or garble it. */
static gboolean is_scalable(guint32 code)
{
    return bus_code_encoding(code) == ENCODING_COLOUR;
}

/* A scaler's own limits can make it scale unasked. */
static gboolean would_scale(Calls *calls, const Conversion *conversion, const Scaling *scaling)
{
    return conversion->sink && !resize_only_rounds((Resize){scaling->from, scaling->got}) &&
           port_scales(calls, conversion->sink);
}

static gboolean offer_code(const Propagation *propagation, const Conversion *conversion, guint32 code)
{
    Calls *calls = propagation->calls;
    Resize *resize = &propagation->mismatch->resize;
    gboolean scales = conversion->sink && is_scalable(code) && port_scales(calls, conversion->sink);
    Size target = {0};
    guint mark = calls->steps->len;
    Flow flow;

    if (scales && propagation->target.width)
        target = (Size){MAX(propagation->target.width & ~1U, 2), MAX(propagation->target.height & ~1U, 2)};
    for (guint tries = 0; tries < MOST_RESIZES; tries++) {
        g_array_set_size(calls->steps, mark);

        Scaling scaling = set_output(calls, conversion, code, target, &flow);
        guint32 made = flow.format.code;
        if ((tries == 0 && codes_contain(conversion->sent, made)) || (scales && !is_scalable(made)) ||
            !bus_code_can_become(conversion->input.format.code, made) || !size_is_sane(scaling.got) ||
            !size_is_sane(size_of(&flow.format)))
            break;
        codes_add(conversion->sent, made);
        if (scales && scaling_distorts(scaling.from, scaling.got)) {
            target =
                resize_apply((Resize){scaling.asked, scaling.got}, target.width ? target : scaling.asked);
            continue;
        }
        if (!scales && would_scale(calls, conversion, &scaling)) {
            mismatch_at(propagation->mismatch, conversion->source,
                        "would have to scale raw data from %ux%u to %ux%u", scaling.from.width,
                        scaling.from.height, scaling.got.width, scaling.got.height);
            *resize = (Resize){scaling.from, scaling.got};
            break;
        }

        Resize earlier = *resize;
        *resize = (Resize){0};
        if (send_from(propagation, conversion->source, flow))
            return TRUE;
        if (!resize->needed.width) {
            *resize = earlier;
            break;
        }
        if (!scales)
            break;
        target = resize_apply(*resize, size_of(&flow.format));
    }
    g_array_set_size(calls->steps, mark);
    return FALSE;
}

static gboolean convert(const Propagation *propagation, Port *source, Port *sink, Flow input)
{
    Calls *calls = propagation->calls;
    g_autoptr(GArray) codes = list_outputs(calls, source, input.format.code);
    g_autoptr(GArray) sent = codes_new();
    Conversion conversion = {source, sink, input, sent};

    for (guint i = 0; i < codes->len; i++)
        if (bus_code_can_become(input.format.code, codes_at(codes, i)) &&
            offer_code(propagation, &conversion, codes_at(codes, i)))
            return TRUE;

    guint32 wide = bus_code_widened(input.format.code);
    return wide && !codes_contain(codes, wide) && may_widen(calls, source, &input) &&
           offer_code(propagation, &conversion, wide);
}

static gboolean is_picture(const Port *port)
{
    return !bus_code_is_metadata(port->flow.format.code);
}

/* Works out what @source sends, once all that feeds it is known. */
static gboolean drive(const Propagation *propagation, Port *source)
{
    Port *sink = port_feeder(source);
    Flow flow = sink->flow;
    guint pictures = 0;

    PORTS_FOREACH(input, source->from) {
        if (!input->fed && input->tenure != TENURE_OTHER)
            return TRUE;
        flow.kept &= !input->fed || input->flow.kept;
        pictures += is_picture(input);
    }

    /* What a pad that cannot be read sends is a guess, which the next entity is free to correct. */
    if (!source->settable) {
        flow.exact = FALSE;
        return send_from(propagation, source, flow);
    }
    if (flow.kept || source->tenure == TENURE_OTHER)
        return send_from(propagation, source, (Flow){source->present, TRUE, TRUE});

    gboolean wired = port_entity(source)->wiring != WIRING_UNKNOWN;
    if (pictures == 0 || (!wired && bus_code_is_metadata(source->present.code))) {
        flow = (Flow){source->present, TRUE};
        port_read(propagation->calls, source, &flow.format);
        return send_from(propagation, source, flow);
    }
    if (pictures == 1 && flow.exact && size_is_sane(size_of(&flow.format)))
        return convert(propagation, source, sink, flow);

    flow = (Flow){source->present, TRUE, .owes_crop = flow.owes_crop};
    port_read(propagation->calls, source, &flow.format);
    return convert(propagation, source, NULL, flow);
}

static gboolean drive_outputs(const Propagation *propagation, Port *sink, Flow flow)
{
    sink->flow = flow;
    sink->fed = TRUE;
    PORTS_FOREACH(source, sink->to)
        if (!drive(propagation, source))
            return FALSE;
    return TRUE;
}

/* Fills in from the pad what @flow does not know. */
static BusFormat complete(const Port *sink, const Flow *flow)
{
    BusFormat format = flow->format;

    format.code = format.code ?: sink->present.code;
    format.width = format.width ?: sink->present.width;
    format.height = format.height ?: sink->present.height;
    format.field = flow->exact ? format.field : sink->present.field;
    return format;
}

/* A sub-device that is too busy to try tells nothing of its limits. Its video node's are the best guess. */
static void guess_limits(Calls *calls, const Port *sink, BusFormat *format)
{
    const Port *source = sink->to->len > 0 ? sink->to->pdata[0] : NULL;
    Port *node = source && source->to->len > 0 ? source->to->pdata[0] : NULL;
    VideoFormat video = {.width = format->width, .height = format->height};

    if (node && port_is_video(node) && port_write_video(calls, node, &video)) {
        format->width = MIN(format->width, video.width);
        format->height = MIN(format->height, video.height);
    }
}

static gboolean feed_pad(const Propagation *propagation, Port *sink, Flow flow)
{
    Calls *calls = propagation->calls;
    BusFormat format = complete(sink, &flow);
    gboolean agrees = bus_formats_agree(&format, &sink->present) && format.width > 0 &&
                      (!sink->widest || format.width <= sink->widest);
    guint mark = calls->steps->len;

    if (sink->tenure == TENURE_OTHER && agrees)
        return TRUE;
    if (flow.kept && agrees && drive_outputs(propagation, sink, (Flow){sink->present, TRUE, TRUE}))
        return TRUE;
    g_array_set_size(calls->steps, mark);
    if (sink->tenure == TENURE_OTHER || propagation->frozen)
        return !agrees && mismatch_at_pad(propagation->mismatch, sink, &format, &sink->present);

    port_write(calls, sink, &format);
    if (sink->stage->guessed)
        guess_limits(calls, sink, &format);
    if (sink->widest && format.width > sink->widest)
        format.width = sink->widest;
    if (flow.exact && !bus_formats_agree(&flow.format, &format))
        return mismatch_at_pad(propagation->mismatch, sink, &flow.format, &format);
    if (!size_equal(size_of(&flow.format), size_of(&format)))
        flow.window = (struct v4l2_rect){0};
    return drive_outputs(propagation, sink, (Flow){format, TRUE, FALSE, flow.window, flow.owes_crop});
}

static gboolean feed(const Propagation *propagation, Port *sink, Flow flow)
{
    if (!calls_go_on(propagation->calls))
        return FALSE;
    if (port_is_video(sink)) {
        sink->flow = flow;
        return sink->tenure == TENURE_OTHER || feed_video(propagation, sink, flow);
    }
    if (sink->settable)
        return feed_pad(propagation, sink, flow);
    flow.exact = FALSE;
    return drive_outputs(propagation, sink, flow);
}

static gboolean send_from(const Propagation *propagation, Port *source, Flow flow)
{
    source->flow = flow;
    PORTS_FOREACH(sink, source->to)
        if (!feed(propagation, sink, flow))
            return FALSE;
    return TRUE;
}

/* A node that reads from memory takes the code of the pad that it feeds, and a pixel format to go with it. */
static gboolean send_from_memory(const Propagation *propagation, Port *node, Flow flow)
{
    const Port *sink = node->to->pdata[0];

    if (!send_from(propagation, node, flow))
        return FALSE;
    return feed_video(propagation, node, sink->settable ? sink->flow : flow);
}

gboolean propagate(const Propagation *propagation, Port *source, Flow flow)
{
    g_autoptr(GPtrArray) reach = port_reach(source);
    gboolean done;

    PORTS_FOREACH(port, reach)
        port->fed = FALSE;
    propagation->mismatch->resize = (Resize){0};
    if (!port_is_video(source))
        done = send_from(propagation, source, flow);
    else if (source->to->len > 0)
        done = send_from_memory(propagation, source, flow);
    else
        done = feed_video(propagation, source, flow);
    return done && calls_go_on(propagation->calls);
}
