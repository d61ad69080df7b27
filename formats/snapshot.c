/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "snapshot.h"

#include <errno.h>

#include "pad-exchange.h"

static void read_stream(Driver *driver, const Pad *pad, guint32 stream, Formats *formats)
{
    PadFormat row = {pad->entity_id, pad->index, stream};

    if (exchange_format(driver, pad->entity, VIDIOC_SUBDEV_G_FMT, &row) != 0)
        return;
    exchange_interval(driver, pad->entity, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &row);
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        int code = exchange_rectangle(driver, pad->entity, VIDIOC_SUBDEV_G_SELECTION, &row, which);
        if (code == ENOTTY)
            break;
        row.has_rectangle |= (guint32)(code == 0) << which;
    }
    g_array_append_val(formats->pads, row);
}

static void read_video(Driver *driver, const Entity *entity, Formats *formats)
{
    struct v4l2_capability capability = {0};

    if (driver_ioctl(driver, entity, VIDIOC_QUERYCAP, &capability) != 0)
        return;

    struct v4l2_format argument = {.type = entity_buffer_type(entity, &capability)};
    if (!argument.type || driver_ioctl(driver, entity, VIDIOC_G_FMT, &argument) != 0)
        return;

    VideoFormat row = video_format_from_v4l2(entity->id, &argument);
    g_array_append_val(formats->videos, row);
}

void snapshot_read(Driver *driver, const Entity *entity, Formats *formats)
{
    if (entity_is_io(entity)) {
        read_video(driver, entity, formats);
        return;
    }
    for (guint i = 0; i < entity->n_pads; i++) {
        guint64 streams = entity->wiring == WIRING_TABLE ? pad_streams(entity->pads[i]) : 1;
        for (guint32 stream = 0; streams; stream++, streams >>= 1)
            if (streams & 1)
                read_stream(driver, entity->pads[i], stream, formats);
    }
}

void snapshot_read_timings(Driver *driver, const Entity *entity, Formats *formats)
{
    for (guint32 pad = 0; !entity_is_io(entity) && pad < entity->n_pads; pad++) {
        struct v4l2_dv_timings_cap caps = {.pad = pad};
        struct v4l2_dv_timings current = {0}, detected = {0};
        int code = driver_ioctl(driver, entity, VIDIOC_SUBDEV_DV_TIMINGS_CAP, &caps);

        if (code == ENOTTY)
            return;
        if (code != 0)
            continue;
        code = driver_ioctl(driver, entity, VIDIOC_SUBDEV_QUERY_DV_TIMINGS, &detected);

        PadTimings row = {entity->id, pad, .has_caps = TRUE, .has_detected = code == 0};
        row.has_current = driver_ioctl(driver, entity, VIDIOC_SUBDEV_G_DV_TIMINGS, &current) == 0;
        row.query_error = code == ENOLINK || code == ENOLCK || code == ERANGE ? code : 0;
        row.caps = caps.bt;
        row.current = current.bt;
        row.detected = detected.bt;
        g_array_append_val(formats->timings, row);
    }
}

/* Of two steps, the first failure. */
static void note(int *first, int code)
{
    *first = *first ?: code;
}

#define DIFFERS(a, b) (memcmp(&(a), &(b), sizeof(a)) != 0)

static int restore_format(Driver *driver, const Entity *entity, PadFormat wanted)
{
    PadFormat now = wanted;

    if (exchange_format(driver, entity, VIDIOC_SUBDEV_G_FMT, &now) != 0 ||
        memcmp(&now.format, &wanted.format, G_STRUCT_OFFSET(BusFormat, flags)) == 0)
        return 0;
    return exchange_format(driver, entity, VIDIOC_SUBDEV_S_FMT, &wanted);
}

static int restore_rectangle(Driver *driver, const Entity *entity, PadFormat wanted, Rectangle which)
{
    PadFormat now = wanted;

    if (!pad_format_has(&wanted, which) ||
        exchange_rectangle(driver, entity, VIDIOC_SUBDEV_G_SELECTION, &now, which) != 0 ||
        !DIFFERS(now.rectangles[which], wanted.rectangles[which]))
        return 0;

    /* Many a sensor shows a crop that follows from its format, and cannot be set. */
    int code = exchange_rectangle(driver, entity, VIDIOC_SUBDEV_S_SELECTION, &wanted, which);
    return code == ENOTTY || code == EINVAL ? 0 : code;
}

static int restore_interval(Driver *driver, const Entity *entity, PadFormat wanted)
{
    PadFormat now = wanted;

    if (!wanted.interval.denominator ||
        exchange_interval(driver, entity, VIDIOC_SUBDEV_G_FRAME_INTERVAL, &now) ||
        !DIFFERS(now.interval, wanted.interval))
        return 0;

    int code = exchange_interval(driver, entity, VIDIOC_SUBDEV_S_FRAME_INTERVAL, &wanted);
    return code == ENOTTY ? 0 : code;
}

static int restore_stream(Driver *driver, const Entity *entity, const PadFormat *row, gboolean sink)
{
    int first = 0;

    /* On a source pad the crop comes before the format, but some drivers reset it with the format. */
    if (!sink)
        note(&first, restore_rectangle(driver, entity, *row, RECTANGLE_CROP));
    note(&first, restore_format(driver, entity, *row));
    note(&first, restore_rectangle(driver, entity, *row, RECTANGLE_CROP));
    note(&first, restore_rectangle(driver, entity, *row, RECTANGLE_COMPOSE));
    note(&first, restore_interval(driver, entity, *row));
    return first;
}

static int restore_timings(Driver *driver, const Entity *entity, const PadTimings *row)
{
    struct v4l2_dv_timings now = {0}, wanted = {.type = V4L2_DV_BT_656_1120, .bt = row->current};

    if (!row->has_current || driver_ioctl(driver, entity, VIDIOC_SUBDEV_G_DV_TIMINGS, &now) != 0 ||
        !DIFFERS(now.bt, wanted.bt))
        return 0;
    return driver_ioctl(driver, entity, VIDIOC_SUBDEV_S_DV_TIMINGS, &wanted);
}

static int restore_video(Driver *driver, const Entity *entity, const VideoFormat *wanted)
{
    struct v4l2_format argument = {.type = wanted->buffer_type};

    if (driver_ioctl(driver, entity, VIDIOC_G_FMT, &argument) == 0) {
        VideoFormat now = video_format_from_v4l2(entity->id, &argument);
        if (!DIFFERS(now, *wanted))
            return 0;
    }
    argument = video_format_to_v4l2(wanted);
    return driver_ioctl(driver, entity, VIDIOC_S_FMT, &argument);
}

int snapshot_restore(Driver *driver, const Entity *entity, const Formats *formats)
{
    const VideoFormat *video = formats_video(formats, entity->id);
    int first = video ? restore_video(driver, entity, video) : 0;

    for (guint32 pad = 0; pad < entity->n_pads; pad++) {
        const PadTimings *timings = formats_timings(formats, entity->id, pad);
        if (timings)
            note(&first, restore_timings(driver, entity, timings));
    }
    for (int sinks = TRUE; sinks >= FALSE; sinks--) {
        for (guint i = 0; i < formats->pads->len; i++) {
            const PadFormat *row = &g_array_index(formats->pads, PadFormat, i);
            if (row->entity == entity->id && row->pad < entity->n_pads &&
                ((entity->pads[row->pad]->flags & MEDIA_PAD_FL_SINK) != 0) == sinks)
                note(&first, restore_stream(driver, entity, row, sinks));
        }
    }
    return first;
}

void snapshot_restore_all(Driver *driver, const Graph *graph, const Formats *formats)
{
    GRAPH_FOREACH_ENTITY(entity, graph)
        snapshot_restore(driver, entity, formats);
}
