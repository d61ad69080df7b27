/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The DV timings and the EDID of a bridge. */
#include <errno.h>

#include "stream.h"
#include "subdev.h"

#define EDID_BLOCK_SIZE 128

static PadTimings *first_timings(const V4l2Call *call)
{
    PadTimings *timings = NULL;

    for (guint32 pad = 0; !timings && pad < call->entity->n_pads; pad++)
        timings = formats_timings(call->device->graph->formats, call->entity->id, pad);
    return timings;
}

static int get_caps(const V4l2Call *call)
{
    struct v4l2_dv_timings_cap *caps = call->argument;
    const PadTimings *timings = formats_timings(call->device->graph->formats, call->entity->id, caps->pad);

    if (!timings || !timings->has_caps)
        return EINVAL;
    *caps = (struct v4l2_dv_timings_cap){.type = V4L2_DV_BT_656_1120, .pad = caps->pad, .bt = timings->caps};
    return 0;
}

static int give(const V4l2Call *call, struct v4l2_bt_timings timings)
{
    *(struct v4l2_dv_timings *)call->argument =
        (struct v4l2_dv_timings){.type = V4L2_DV_BT_656_1120, .bt = timings};
    return 0;
}

static int set_timings(const V4l2Call *call, PadTimings *timings)
{
    const struct v4l2_dv_timings *wanted = call->argument;
    const struct v4l2_bt_timings_cap *caps = &timings->caps;
    Subdev subdev = subdev_active(call->device, call->entity);
    PadFormat *row = formats_pad(subdev.formats, timings->entity, timings->pad, 0);

    if (wanted->type != V4L2_DV_BT_656_1120)
        return EINVAL;
    if (timings->has_caps && (wanted->bt.width < caps->min_width || wanted->bt.width > caps->max_width ||
                              wanted->bt.height < caps->min_height || wanted->bt.height > caps->max_height))
        return ERANGE;
    timings->current = wanted->bt;
    timings->has_current = TRUE;
    if (row) {
        BusFormat format = row->format;
        format.width = wanted->bt.width;
        format.height = wanted->bt.height;
        subdev_set_format(&subdev, row, &format);
    }
    return 0;
}

static int exchange_edid(const V4l2Call *call)
{
    struct v4l2_edid *edid = call->argument;
    GByteArray *stored = device_model(call->device, call->entity)->edid;
    guint blocks = stored->len / EDID_BLOCK_SIZE;

    if (edid->pad >= call->entity->n_pads)
        return EINVAL;
    if (call->request == VIDIOC_S_EDID) {
        if (edid->start_block > 0)
            return EINVAL;
        g_byte_array_append(g_byte_array_set_size(stored, 0), call->array, (guint)call->array_size);
        return 0;
    }
    if (edid->start_block == 0 && edid->blocks == 0) {
        edid->blocks = blocks;
        return 0;
    }
    if (edid->start_block >= blocks)
        return blocks ? EINVAL : ENODATA;
    edid->blocks = MIN(blocks - edid->start_block, (guint)(call->array_size / EDID_BLOCK_SIZE));
    memcpy(call->array, stored->data + (gsize)edid->start_block * EDID_BLOCK_SIZE,
           (gsize)edid->blocks * EDID_BLOCK_SIZE);
    return 0;
}

int timings_answer(V4l2Call *call)
{
    PadTimings *timings = first_timings(call);

    switch (timings ? call->request : 0) {
    case VIDIOC_SUBDEV_DV_TIMINGS_CAP:
        return get_caps(call);
    case VIDIOC_SUBDEV_QUERY_DV_TIMINGS:
        return timings->has_detected ? give(call, timings->detected) : timings->query_error ?: ENOLINK;
    case VIDIOC_SUBDEV_G_DV_TIMINGS:
        return timings->has_current ? give(call, timings->current) : ENODATA;
    case VIDIOC_SUBDEV_S_DV_TIMINGS:
        return set_timings(call, timings);
    case VIDIOC_G_EDID:
    case VIDIOC_S_EDID:
        return exchange_edid(call);
    default:
        return ENOTTY;
    }
}
