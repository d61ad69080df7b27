/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "subdev-model.h"

#include <linux/media-bus-format.h>

PadFormat *model_next_row(const Formats *formats, const Entity *entity, PadFormat *after)
{
    PadFormat *rows = (PadFormat *)formats->pads->data;

    for (guint i = after ? (guint)(after - rows) + 1 : 0; i < formats->pads->len; i++)
        if (rows[i].entity == entity->id)
            return &rows[i];
    return NULL;
}

Subdev subdev_active(Device *device, const Entity *entity)
{
    return (Subdev){device, entity, device->graph->formats, entity->wires};
}

static Subdev initial_state(const Subdev *subdev)
{
    return (Subdev){subdev->device, subdev->entity, subdev->device->initial,
                    device_model(subdev->device, subdev->entity)->wires};
}

Subdev subdev_for_call(V4l2Call *call, guint32 which)
{
    Subdev subdev = subdev_active(call->device, call->entity), initial = initial_state(&subdev);
    OpenFile *file = call->file;

    if (which != V4L2_SUBDEV_FORMAT_TRY)
        return subdev;
    if (!file->trial_formats) {
        file->trial_formats = formats_new();
        file->trial_wires = initial.wires ? g_array_copy((GArray *)initial.wires) : NULL;
        FOREACH_ROW(row, initial.formats, call->entity)
        g_array_append_val(file->trial_formats->pads, *row);
    }
    return (Subdev){call->device, call->entity, file->trial_formats, file->trial_wires, TRUE};
}

gboolean subdev_has_formats(const Subdev *subdev)
{
    return model_next_row(subdev->device->initial, subdev->entity, NULL) != NULL;
}

gboolean subdev_has_rectangles(const Subdev *subdev)
{
    FOREACH_ROW(row, subdev->device->initial, subdev->entity)
    if (row->has_rectangle)
        return TRUE;
    return FALSE;
}

gboolean subdev_has_intervals(const Subdev *subdev)
{
    FOREACH_ROW(row, subdev->device->initial, subdev->entity)
    if (row->interval.denominator)
        return TRUE;
    return FALSE;
}

gboolean model_is_sink(const Subdev *subdev, guint32 pad)
{
    return (subdev->entity->pads[pad]->flags & MEDIA_PAD_FL_SINK) != 0;
}

static gboolean is_linked(const Subdev *subdev, guint32 index)
{
    const Pad *pad = subdev->entity->pads[index];

    ENTITY_FOREACH_LINK(link, subdev->entity)
        if (link_is_enabled(link) && (link->sink_pad == pad || link->source_pad == pad))
            return TRUE;
    return FALSE;
}

const PadFormat *model_initial_row(const Subdev *subdev, const PadFormat *row)
{
    const PadFormat *best = row;
    int best_score = -1;

    FOREACH_ROW(other, subdev->device->initial, subdev->entity)
    {
        int score = (model_is_sink(subdev, other->pad) == model_is_sink(subdev, row->pad)) +
                    (other->pad == row->pad) * (1 + (other->stream == row->stream));
        if (score > best_score) {
            best = other;
            best_score = score;
        }
    }
    return best;
}

gboolean model_is_picture_code(guint32 code)
{
    return code >= 0x1000 && code < MEDIA_BUS_FMT_METADATA_FIXED;
}

static gboolean is_raw_code(guint32 code)
{
    return code >= MEDIA_BUS_FMT_SBGGR8_1X8 && code < MEDIA_BUS_FMT_AHSV8888_1X32;
}

gboolean model_is_fixed(const Subdev *subdev, const PadFormat *row)
{
    guint32 code = model_initial_row(subdev, row)->format.code;

    if (code)
        return !model_is_picture_code(code);
    FOREACH_ROW(other, subdev->device->initial, subdev->entity)
    if (model_is_picture_code(other->format.code) &&
        model_is_sink(subdev, other->pad) == model_is_sink(subdev, row->pad))
        return TRUE;
    return FALSE;
}

const PadFormat *model_find_feed(const Subdev *subdev, const PadFormat *source)
{
    const PadFormat *first = NULL;

    WIRES_FOREACH(wire, subdev->wires)
        if (wire_is_active(wire) && wire->source_pad == source->pad && wire->source_stream == source->stream)
            return formats_pad(subdev->formats, source->entity, wire->sink_pad, wire->sink_stream);
    FOREACH_ROW(row, subdev->formats, subdev->entity)
    {
        if (!model_is_sink(subdev, row->pad) || model_is_fixed(subdev, row))
            continue;
        if (is_linked(subdev, row->pad))
            return row;
        first = first ?: row;
    }
    return first;
}

struct v4l2_rect model_size_before(const PadFormat *row, Rectangle end)
{
    Rectangle last = end > RECTANGLE_COMPOSE && pad_format_has(row, RECTANGLE_COMPOSE) ? RECTANGLE_COMPOSE
                                                                                       : RECTANGLE_CROP;

    if (end > last && pad_format_has(row, last))
        return whole(row->rectangles[last].width, row->rectangles[last].height);
    return whole(row->format.width, row->format.height);
}

struct v4l2_rect model_unscaled_size(const PadFormat *sink, const PadFormat *source)
{
    return model_size_before(pad_format_has(source, RECTANGLE_CROP) ? source : sink,
                             pad_format_has(source, RECTANGLE_CROP) ? RECTANGLE_COMPOSE : N_RECTANGLES);
}

static guint count_pads(const Subdev *subdev, gboolean sinks)
{
    guint count = 0;

    for (guint32 pad = 0; pad < subdev->entity->n_pads; pad++)
        count += model_is_sink(subdev, pad) == sinks;
    return count;
}

Work model_find_work(const Subdev *subdev, const PadFormat *row)
{
    Subdev initial = initial_state(subdev);
    const PadFormat *source = model_initial_row(subdev, row), *sink = model_find_feed(&initial, source);
    Work work = {.scales = subdev->entity->function == MEDIA_ENT_F_PROC_VIDEO_SCALER};

    /* An idle output among several may just never have been set. */
    if (!sink || !source->format.width || !sink->format.width ||
        (count_pads(subdev, FALSE) > 1 && !is_linked(subdev, source->pad)))
        return work;
    if (sink->format.code != source->format.code)
        work = (Work){sink->format.code, source->format.code, work.scales};

    struct v4l2_rect size = model_unscaled_size(sink, source);
    work.scales |= size.width != source->format.width || size.height != source->format.height;
    /* The older kind of scaler has a crop on its input, and takes any size on its output. */
    work.scales |= pad_format_has(sink, RECTANGLE_CROP) && !pad_format_has(sink, RECTANGLE_COMPOSE) &&
                   !pad_format_has(source, RECTANGLE_CROP);
    return work;
}

gboolean model_converts(Work work, const PadFormat *sink)
{
    return work.to && is_raw_code(work.from) == is_raw_code(sink->format.code);
}

struct v4l2_rect model_largest_size(const Subdev *subdev, const PadFormat *row)
{
    const PadFormat *initial = model_initial_row(subdev, row);
    const struct v4l2_rect *bounds = &initial->rectangles[RECTANGLE_CROP_BOUNDS];

    return whole(MAX(MAX(initial->format.width, bounds->width), MIN_SENSOR_SIZE),
                 MAX(MAX(initial->format.height, bounds->height), MIN_SENSOR_SIZE));
}

const PadTimings *model_current_timings(const Subdev *subdev, const PadFormat *row)
{
    const PadTimings *timings = formats_timings(subdev->device->graph->formats, row->entity, row->pad);

    return timings && timings->has_current ? timings : NULL;
}
