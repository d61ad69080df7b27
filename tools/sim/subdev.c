/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "subdev-model.h"

#include <errno.h>
#include <linux/media-bus-format.h>

#include "format-name.h"

static void reset_rectangles(PadFormat *row, Rectangle from, struct v4l2_rect size)
{
    for (Rectangle which = from; which < N_RECTANGLES; which++)
        if (pad_format_has(row, which))
            row->rectangles[which] = size;
}

static void follow(const Subdev *subdev, const PadFormat *sink, PadFormat *source)
{
    Work work = model_find_work(subdev, source);
    struct v4l2_rect size = model_unscaled_size(sink, source);

    source->format = model_converts(work, sink) ? model_initial_row(subdev, source)->format : sink->format;
    source->format.width = size.width;
    source->format.height = size.height;
}

/* Between several inputs, a trial format that reached the outputs would be taken for a hidden routing table.
 */
static gboolean passes_on(const Subdev *subdev)
{
    guint inputs = 0;

    FOREACH_ROW(row, subdev->formats, subdev->entity)
    inputs += model_is_sink(subdev, row->pad) && !model_is_fixed(subdev, row);
    return !subdev->is_trial || subdev->wires || inputs < 2;
}

static void propagate(const Subdev *subdev, const PadFormat *sink)
{
    FOREACH_ROW(row, subdev->formats, subdev->entity)
    {
        if (!passes_on(subdev) || model_is_sink(subdev, row->pad) || model_is_fixed(subdev, row) ||
            model_find_feed(subdev, row) != sink)
            continue;
        reset_rectangles(row, 0, model_size_before(sink, N_RECTANGLES));
        follow(subdev, sink, row);
    }
}

static guint64 distance(const BusFormat *mode, const BusFormat *wanted)
{
    return ((guint64)(mode->code != wanted->code) << 40) + (guint64)ABS((gint64)mode->width - wanted->width) +
           (guint64)ABS((gint64)mode->height - wanted->height);
}

static void set_sensor_format(const Subdev *subdev, PadFormat *row, const BusFormat *wanted)
{
    const GArray *modes = device_model(subdev->device, subdev->entity)->modes;
    const PadTimings *timings = model_current_timings(subdev, row);
    struct v4l2_rect largest = model_largest_size(subdev, row);
    BusFormat best = {CLAMP(wanted->width, MIN_SENSOR_SIZE, largest.width),
                      CLAMP(wanted->height, MIN_SENSOR_SIZE, largest.height),
                      model_initial_row(subdev, row)->format.code};

    for (guint i = 0; i < modes->len; i++)
        if (i == 0 || distance(&g_array_index(modes, BusFormat, i), wanted) < distance(&best, wanted))
            best = g_array_index(modes, BusFormat, i);
    row->format.code = best.code;
    row->format.width = timings ? timings->current.width : best.width;
    row->format.height = timings ? timings->current.height : best.height;
}

void subdev_set_format(const Subdev *subdev, PadFormat *row, const BusFormat *wanted)
{
    guint32 width = CLAMP(wanted->width, 1, SUBDEV_MAX_SIZE),
            height = CLAMP(wanted->height, 1, SUBDEV_MAX_SIZE);
    const PadFormat *sink = model_is_sink(subdev, row->pad) ? row : model_find_feed(subdev, row);

    if (model_is_fixed(subdev, row))
        return;
    if (!sink) {
        set_sensor_format(subdev, row, wanted);
    } else if (sink == row) {
        row->format = (BusFormat){width, height,
                                  bus_code_name(wanted->code) ? wanted->code
                                                              : model_initial_row(subdev, row)->format.code,
                                  wanted->field ?: V4L2_FIELD_NONE, wanted->colorspace};
        row->format.ycbcr_enc = wanted->ycbcr_enc;
        row->format.quantization = wanted->quantization;
        row->format.xfer_func = wanted->xfer_func;
        reset_rectangles(row, 0, whole(width, height));
        propagate(subdev, row);
    } else {
        if (!passes_on(subdev))
            reset_rectangles(row, 0, model_size_before(sink, N_RECTANGLES));
        follow(subdev, sink, row);
        if (model_find_work(subdev, row).scales) {
            row->format.width = width;
            row->format.height = height;
        }
    }
}

static struct v4l2_rect inside(struct v4l2_rect wanted, struct v4l2_rect bounds)
{
    gint64 width = MAX(bounds.width, 1), height = MAX(bounds.height, 1);
    gint64 left = CLAMP(wanted.left, 0, width - 1), top = CLAMP(wanted.top, 0, height - 1);

    return (struct v4l2_rect){(gint32)left, (gint32)top, (guint32)CLAMP(wanted.width, 1, width - left),
                              (guint32)CLAMP(wanted.height, 1, height - top)};
}

int subdev_set_rectangle(const Subdev *subdev, PadFormat *row, Rectangle which, struct v4l2_rect wanted)
{
    const PadFormat *sink = model_is_sink(subdev, row->pad) ? row : model_find_feed(subdev, row);

    /* A sensor's crop follows from its mode. */
    if (!sink || (which != RECTANGLE_CROP && which != RECTANGLE_COMPOSE))
        return EINVAL;
    if (which == RECTANGLE_COMPOSE)
        wanted.left = wanted.top = 0;

    gboolean enlarges = which == RECTANGLE_COMPOSE && !pad_format_has(row, RECTANGLE_COMPOSE_BOUNDS);
    wanted = inside(wanted, enlarges ? whole(SUBDEV_MAX_SIZE, SUBDEV_MAX_SIZE)
                                     : model_size_before(sink, sink == row ? which : N_RECTANGLES));
    row->rectangles[which] = wanted;
    reset_rectangles(row, which + 1, whole(wanted.width, wanted.height));
    if (sink == row)
        propagate(subdev, row);
    else
        follow(subdev, sink, row);
    return 0;
}

static void add_stream(const Subdev *subdev, guint32 pad, guint32 stream)
{
    PadFormat row = {subdev->entity->id,
                     pad,
                     stream,
                     {1920, 1080, MEDIA_BUS_FMT_UYVY8_1X16, V4L2_FIELD_NONE, V4L2_COLORSPACE_SRGB}};

    if (formats_pad(subdev->formats, row.entity, pad, stream))
        return;
    if (model_is_fixed(subdev, &row))
        row.format = model_initial_row(subdev, &row)->format;
    row.has_rectangle = model_initial_row(subdev, &row)->has_rectangle;
    row.interval = model_initial_row(subdev, &row)->interval;
    reset_rectangles(&row, 0, whole(row.format.width, row.format.height));
    g_array_append_val(subdev->formats->pads, row);
}

void subdev_reset_streams(const Subdev *subdev)
{
    GArray *rows = subdev->formats->pads;

    for (guint i = rows->len; i-- > 0;)
        if (g_array_index(rows, PadFormat, i).entity == subdev->entity->id)
            g_array_remove_index(rows, i);
    WIRES_FOREACH(wire, subdev->wires) {
        if (wire_is_active(wire) && subdev_has_formats(subdev)) {
            add_stream(subdev, wire->sink_pad, wire->sink_stream);
            add_stream(subdev, wire->source_pad, wire->source_stream);
        }
    }
}
