/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "calls.h"

#include <errno.h>

#include "codes.h"
#include "graph-error.h"
#include "safe-text.h"

gboolean call_succeeded(const Entity *entity, int code, GError **failure)
{
    if (code == 0 || code == EINVAL || code == ENOTTY || code == ENODATA || code == ERANGE ||
        code == EOPNOTSUPP || *failure)
        return code == 0;

    g_autofree char *name = text_quote(entity->name);
    GraphError cause = code == ENODEV ? GRAPH_ERROR_DEVICE_GONE : GRAPH_ERROR_FAILED;
    return graph_fail(failure, code == EBUSY ? GRAPH_ERROR_BUSY : cause, "Cannot set the format of %s: %s",
                      name, g_strerror(code));
}

gboolean calls_go_on(Calls *calls)
{
    if (calls->failure || calls->budget == 0)
        return FALSE;
    calls->budget--;
    return TRUE;
}

gboolean port_call(Calls *calls, const Port *port, unsigned long request, void *argument)
{
    if (!calls_go_on(calls))
        return FALSE;

    int code = driver_ioctl(calls->driver, port_entity(port), request, argument);
    if (code == EBUSY && calls->may_guess) {
        port->stage->guessed = TRUE;
        return FALSE;
    }
    return call_succeeded(port_entity(port), code, &calls->failure);
}

/* A fresh trial state has the driver's default table, whatever the active one is. */
static void route_trial(Calls *calls, const Port *port)
{
    g_autoptr(GArray) rows = g_array_new(FALSE, FALSE, sizeof(SubdevRoute));

    WIRES_FOREACH(wire, port_entity(port)->wires) {
        SubdevRoute row = {wire->sink_pad, wire->sink_stream, wire->source_pad, wire->source_stream,
                           wire->flags};
        g_array_append_val(rows, row);
    }

    SubdevRouting routing = {V4L2_SUBDEV_FORMAT_TRY, rows->len, (guintptr)rows->data, rows->len};
    OldSubdevRouting old = {V4L2_SUBDEV_FORMAT_TRY, rows->len, (guintptr)rows->data};
    if (driver_ioctl(calls->driver, port_entity(port), SUBDEV_S_ROUTING, &routing) == ENOTTY)
        driver_ioctl(calls->driver, port_entity(port), SUBDEV_OLD_S_ROUTING, &old);
}

static guint32 state_for(Calls *calls, const Port *port)
{
    if (!calls->trial)
        return V4L2_SUBDEV_FORMAT_ACTIVE;
    if (port_entity(port)->wiring == WIRING_TABLE && !port->stage->routed)
        route_trial(calls, port);
    port->stage->routed = TRUE;
    return V4L2_SUBDEV_FORMAT_TRY;
}

static gboolean exchange_format(Calls *calls, const Port *port, unsigned long request, guint32 state,
                                BusFormat *format)
{
    struct v4l2_subdev_format argument = {state, port->pad->index, *format};

    /* On the way in, the flag would ask the driver to convert colours. */
    argument.format.flags = 0;
    SUBDEV_STREAM_AFTER(&argument, format) = port->stream;
    if (!port->settable || !port_call(calls, port, request, &argument))
        return FALSE;
    *format = argument.format;
    return TRUE;
}

static gboolean exchange_rectangle(Calls *calls, const Port *port, unsigned long request, guint32 state,
                                   guint32 target, struct v4l2_rect *area)
{
    struct v4l2_subdev_selection argument = {state, port->pad->index, target, .r = *area};

    SUBDEV_STREAM_AFTER(&argument, r) = port->stream;
    if (!port->settable || !port_call(calls, port, request, &argument) ||
        !size_is_sane((Size){argument.r.width, argument.r.height}) ||
        (guint32)argument.r.left > LONGEST_SIDE || (guint32)argument.r.top > LONGEST_SIDE)
        return FALSE;
    *area = argument.r;
    return TRUE;
}

static gboolean exchange_video(Calls *calls, const Port *port, unsigned long request, VideoFormat *format)
{
    format->buffer_type = port->stage->buffer_type;

    struct v4l2_format argument = video_format_to_v4l2(format);
    if (!port_call(calls, port, request, &argument))
        return FALSE;
    argument.type = format->buffer_type;
    *format = video_format_from_v4l2(port_entity(port)->id, &argument);
    return TRUE;
}

gboolean port_read_active(Calls *calls, const Port *port, BusFormat *format)
{
    *format = (BusFormat){0};
    return exchange_format(calls, port, VIDIOC_SUBDEV_G_FMT, V4L2_SUBDEV_FORMAT_ACTIVE, format);
}

gboolean port_read_active_video(Calls *calls, const Port *port, VideoFormat *format)
{
    *format = (VideoFormat){0};
    return exchange_video(calls, port, VIDIOC_G_FMT, format);
}

gboolean port_read_active_rectangle(Calls *calls, Port *port, Rectangle which, struct v4l2_rect *area)
{
    guint8 bit = (guint8)(1U << which);

    *area = (struct v4l2_rect){0};
    if (port->asked_for & ~port->has & bit)
        return FALSE;

    gboolean found = exchange_rectangle(calls, port, VIDIOC_SUBDEV_G_SELECTION, V4L2_SUBDEV_FORMAT_ACTIVE,
                                        rectangle_target(which), area);
    port->asked_for |= calls->budget > 0 ? bit : 0;
    port->has |= found ? bit : 0;
    return found;
}

gboolean port_has_rectangle(Calls *calls, Port *port, Rectangle which)
{
    struct v4l2_rect area;

    return ((port->has >> which) & 1) || port_read_active_rectangle(calls, port, which, &area);
}

gboolean port_read(Calls *calls, const Port *port, BusFormat *format)
{
    return !port->stage->guessed &&
           exchange_format(calls, port, VIDIOC_SUBDEV_G_FMT, state_for(calls, port), format);
}

gboolean port_read_rectangle(Calls *calls, const Port *port, guint32 target, struct v4l2_rect *area)
{
    return !port->stage->guessed &&
           exchange_rectangle(calls, port, VIDIOC_SUBDEV_G_SELECTION, state_for(calls, port), target, area);
}

static void guess_size(Calls *calls, const Port *port, BusFormat *format)
{
    g_autoptr(GArray) ranges = port_list_sizes(calls, port, format->code);
    Size asked = size_of(format), best = size_of(&port->present);

    for (guint i = 0; i < ranges->len; i++) {
        Size size = size_clamp(asked, &g_array_index(ranges, SizeRange, i));
        best = i == 0 || size_distance(size, asked) < size_distance(best, asked) ? size : best;
    }
    format->width = best.width;
    format->height = best.height;
}

/* A sink is taken to accept the codes that it lists. A source is taken to convert only colour pictures. */
static void guess_format(Calls *calls, const Port *port, BusFormat *format)
{
    const Port *input = port->is_sink ? NULL : port_feeder(port);

    if (input && bus_code_encoding(input->flow.format.code) != ENCODING_COLOUR) {
        format->code = input->flow.format.code;
        return;
    }

    g_autoptr(GArray) codes = port_list_codes(calls, port);
    if (codes->len > 0 && !codes_contain(codes, format->code))
        format->code = codes_at(codes, 0);
    if (port->from->len == 0)
        guess_size(calls, port, format);
}

void port_write(Calls *calls, Port *port, BusFormat *format)
{
    if (!port->stage->guessed &&
        exchange_format(calls, port, VIDIOC_SUBDEV_S_FMT, state_for(calls, port), format)) {
        g_array_append_vals(calls->steps, &(Step){STEP_FORMAT, port, .format = *format}, 1);
    } else if (port->stage->guessed) {
        guess_format(calls, port, format);
    } else {
        calls->doubtful |= calls->trial;
        port_read_active(calls, port, format);
    }
}

gboolean port_write_rectangle(Calls *calls, Port *port, Rectangle which, struct v4l2_rect *area)
{
    if (!port_has_rectangle(calls, port, which))
        return FALSE;
    if (port->stage->guessed) {
        const Port *input = port->is_sink ? port : port_feeder(port);
        if (input) {
            area->width = MIN(area->width, input->flow.format.width);
            area->height = MIN(area->height, input->flow.format.height);
        }
        return input && area->width > 0 && area->height > 0;
    }
    if (!exchange_rectangle(calls, port, VIDIOC_SUBDEV_S_SELECTION, state_for(calls, port),
                            rectangle_target(which), area))
        return FALSE;
    g_array_append_vals(calls->steps, &(Step){STEP_RECTANGLE, port, which, .rectangle = *area}, 1);
    return TRUE;
}

gboolean port_write_video(Calls *calls, Port *port, VideoFormat *format)
{
    if (!exchange_video(calls, port, calls->trial ? VIDIOC_TRY_FMT : VIDIOC_S_FMT, format)) {
        calls->doubtful |= calls->trial;
        return FALSE;
    }
    g_array_append_vals(calls->steps, &(Step){STEP_VIDEO, port, .video = *format}, 1);
    return TRUE;
}

gboolean step_is_done(Calls *calls, const Step *step)
{
    Step now;

    if (step->kind == STEP_FORMAT)
        return port_read_active(calls, step->port, &now.format) &&
               memcmp(&now.format, &step->format, G_STRUCT_OFFSET(BusFormat, flags)) == 0;
    if (step->kind == STEP_RECTANGLE)
        return port_read_active_rectangle(calls, step->port, step->which, &now.rectangle) &&
               memcmp(&now.rectangle, &step->rectangle, sizeof(now.rectangle)) == 0;
    return port_read_active_video(calls, step->port, &now.video) &&
           memcmp(&now.video, &step->video, sizeof(now.video)) == 0;
}

gboolean step_play(Calls *calls, const Step *step)
{
    Step made = *step;

    if (step->kind == STEP_FORMAT)
        return exchange_format(calls, step->port, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_ACTIVE,
                               &made.format) &&
               bus_formats_agree(&step->format, &made.format);
    if (step->kind == STEP_RECTANGLE)
        return exchange_rectangle(calls, step->port, VIDIOC_SUBDEV_S_SELECTION, V4L2_SUBDEV_FORMAT_ACTIVE,
                                  rectangle_target(step->which), &made.rectangle) &&
               memcmp(&made.rectangle, &step->rectangle, sizeof(made.rectangle)) == 0;
    return exchange_video(calls, step->port, VIDIOC_S_FMT, &made.video) &&
           made.video.pixel_format == step->video.pixel_format && made.video.width == step->video.width &&
           made.video.height == step->video.height;
}

GArray *port_list_codes(Calls *calls, const Port *port)
{
    GArray *codes = codes_new();

    /* What a source pad lists may follow from the sink's format. A camera's depends on no trial. */
    guint32 state = port->from->len > 0 ? state_for(calls, port) : V4L2_SUBDEV_FORMAT_ACTIVE;
    for (guint32 index = 0; index < MOST_LISTED; index++) {
        struct v4l2_subdev_mbus_code_enum entry = {port->pad->index, index, .which = state};

        SUBDEV_STREAM_AFTER(&entry, flags) = port->stream;
        if (!port_call(calls, port, VIDIOC_SUBDEV_ENUM_MBUS_CODE, &entry))
            break;
        codes_add(codes, entry.code);
    }
    return codes;
}

static gboolean read_size(Calls *calls, const Port *port, guint32 code, guint32 index, SizeRange *range)
{
    struct v4l2_subdev_frame_size_enum pad = {index, port->pad->index, code,
                                              .which = V4L2_SUBDEV_FORMAT_ACTIVE};
    struct v4l2_frmsizeenum node = {index, code};

    SUBDEV_STREAM_AFTER(&pad, which) = port->stream;
    if (port_is_video(port) ? !port_call(calls, port, VIDIOC_ENUM_FRAMESIZES, &node)
                            : !port_call(calls, port, VIDIOC_SUBDEV_ENUM_FRAME_SIZE, &pad))
        return FALSE;
    if (!port_is_video(port))
        *range = (SizeRange){{pad.min_width, pad.min_height}, {pad.max_width, pad.max_height}};
    else if (node.type == V4L2_FRMSIZE_TYPE_DISCRETE)
        range->least = range->most = (Size){node.discrete.width, node.discrete.height};
    else
        *range = (SizeRange){{node.stepwise.min_width, node.stepwise.min_height},
                             {node.stepwise.max_width, node.stepwise.max_height}};
    range->most = (Size){MIN(range->most.width, LONGEST_SIDE), MIN(range->most.height, LONGEST_SIDE)};
    return TRUE;
}

GArray *port_list_sizes(Calls *calls, const Port *port, guint32 code)
{
    GArray *sizes = g_array_new(FALSE, FALSE, sizeof(SizeRange));
    SizeRange range;

    for (guint32 index = 0; index < MOST_LISTED && read_size(calls, port, code, index, &range); index++)
        if (size_is_sane(range.most) && size_covers(range.most, range.least))
            g_array_append_val(sizes, range);
    return sizes;
}

const GArray *port_list_pixel_formats(Calls *calls, const Port *port, guint32 code)
{
    Stage *stage = port->stage;

    if (!stage->offers)
        stage->offers = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);

    GArray *formats = g_hash_table_lookup(stage->offers, GUINT_TO_POINTER(code));
    if (formats)
        return formats;
    formats = codes_new();
    g_hash_table_insert(stage->offers, GUINT_TO_POINTER(code), formats);

    /* A list is kept, so it is read to its end even if that overdraws the budget. */
    for (guint32 index = 0; index < MOST_LISTED && !calls->failure; index++) {
        struct v4l2_fmtdesc entry = {.index = index, .type = stage->buffer_type, .mbus_code = code};

        calls->budget = MAX(calls->budget, 1);
        if (!port_call(calls, port, VIDIOC_ENUM_FMT, &entry))
            break;
        codes_add(formats, entry.pixelformat);
    }
    return formats;
}
