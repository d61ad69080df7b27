/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The codes, sizes and intervals that a sub-device offers. */
#include "subdev-model.h"

#include "ids.h"

#define N_INTERVALS 3 /* the one that it starts with, and twice and four times that */

gboolean subdev_list_interval(const Subdev *subdev, const PadFormat *row, guint index,
                              struct v4l2_fract *interval)
{
    *interval = model_initial_row(subdev, row)->interval;
    if (index >= N_INTERVALS || !interval->denominator)
        return FALSE;
    while (index-- > 0) {
        if (interval->denominator % 2 == 0)
            interval->denominator /= 2;
        else
            interval->numerator *= 2;
    }
    return TRUE;
}

static double gap(struct v4l2_fract a, struct v4l2_fract b)
{
    return ABS((double)a.numerator / a.denominator - (double)b.numerator / MAX(b.denominator, 1));
}

void subdev_set_interval(const Subdev *subdev, PadFormat *row, struct v4l2_fract wanted)
{
    struct v4l2_fract listed;

    for (guint i = 0; subdev_list_interval(subdev, row, i, &listed); i++)
        if (i == 0 || gap(listed, wanted) < gap(row->interval, wanted))
            row->interval = listed;
}

static void add_codes(GArray *codes, const GArray *modes)
{
    for (guint i = 0; i < modes->len; i++)
        ids_add(codes, g_array_index(modes, BusFormat, i).code);
}

guint32 subdev_list_code(const Subdev *subdev, const PadFormat *row, guint index)
{
    const PadFormat *sink = model_is_sink(subdev, row->pad) ? row : model_find_feed(subdev, row);
    g_autoptr(GArray) codes = ids_new();

    if (model_is_fixed(subdev, row))
        return index == 0 ? row->format.code : 0;
    if (sink && sink != row) {
        Work work = model_find_work(subdev, row);
        return index > 0 ? 0 : model_converts(work, sink) ? work.to : sink->format.code;
    }
    /* A sink takes any code, and lists those that can reach it. */
    GRAPH_FOREACH_ENTITY(entity, subdev->device->graph) {
        const GArray *modes = device_model(subdev->device, entity)->modes;
        if (!sink && entity != subdev->entity)
            continue;
        add_codes(codes, modes);
        FOREACH_ROW(other, subdev->device->initial, entity)
        if (modes->len == 0 && model_is_picture_code(other->format.code) && (sink || other->pad == row->pad))
            ids_add(codes, other->format.code);
    }
    return index < codes->len ? ids_at(codes, index) : 0;
}

static gboolean give_range(struct v4l2_subdev_frame_size_enum *size, struct v4l2_rect least,
                           struct v4l2_rect most)
{
    size->min_width = least.width;
    size->min_height = least.height;
    size->max_width = most.width;
    size->max_height = most.height;
    return TRUE;
}

static gboolean list_mode(const GArray *modes, struct v4l2_subdev_frame_size_enum *size)
{
    guint left = size->index;

    for (guint i = 0; i < modes->len; i++) {
        const BusFormat *mode = &g_array_index(modes, BusFormat, i);
        if (mode->code == size->code && left-- == 0)
            return give_range(size, whole(mode->width, mode->height), whole(mode->width, mode->height));
    }
    return FALSE;
}

gboolean subdev_list_size(const Subdev *subdev, const PadFormat *row,
                          struct v4l2_subdev_frame_size_enum *size)
{
    const PadFormat *sink = model_is_sink(subdev, row->pad) ? row : model_find_feed(subdev, row);
    const GArray *modes = device_model(subdev->device, subdev->entity)->modes;
    struct v4l2_rect present = whole(row->format.width, row->format.height);

    if (!sink && modes->len > 0)
        return list_mode(modes, size);
    if (size->index > 0 || (sink != row && size->code != subdev_list_code(subdev, row, 0)))
        return FALSE;
    if (model_is_fixed(subdev, row) || model_current_timings(subdev, row) ||
        (sink && sink != row && !model_find_work(subdev, row).scales))
        return give_range(size, present, present);
    if (!sink)
        return give_range(size, whole(MIN_SENSOR_SIZE, MIN_SENSOR_SIZE), model_largest_size(subdev, row));
    return give_range(size, whole(1, 1), whole(SUBDEV_MAX_SIZE, SUBDEV_MAX_SIZE));
}
