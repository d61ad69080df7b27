/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the kernel's V4L2 core does with a sub-device's ioctls before its driver sees them. */
#include <errno.h>

#include "stream.h"
#include "subdev.h"

#define CLIENT_CAP_INTERVAL_USES_WHICH 2U

/* The stream that an argument names. */
typedef struct {
    Subdev subdev;
    PadFormat *row;
} Target;

static gboolean has_streams_api(const Device *device)
{
    GRAPH_FOREACH_ENTITY(entity, device->graph)
        if (entity->wiring == WIRING_TABLE)
            return TRUE;
    return FALSE;
}

static int query_capabilities(const V4l2Call *call)
{
    struct v4l2_subdev_capability *capability = call->argument;

    if (call->device->info.media_version < MEDIA_VERSION(5, 10))
        return ENOTTY;
    *capability = (struct v4l2_subdev_capability){
        call->device->info.media_version, call->entity->wiring == WIRING_TABLE ? SUBDEV_CAP_STREAMS : 0};
    return 0;
}

static int exchange_client_caps(const V4l2Call *call)
{
    guint32 version = call->device->info.media_version;
    guint64 known = has_streams_api(call->device) ? SUBDEV_CLIENT_CAP_STREAMS : 0, *caps = call->argument;

    if (version < MEDIA_VERSION(6, 4) && !known)
        return ENOTTY;
    if (version >= MEDIA_VERSION(6, 8))
        known |= CLIENT_CAP_INTERVAL_USES_WHICH;
    if (call->request == SUBDEV_S_CLIENT_CAP)
        call->file->client_caps = *caps & known;
    *caps = call->file->client_caps;
    return 0;
}

static int find_target(V4l2Call *call, guint32 which, guint32 pad, guint32 *stream, Target *target)
{
    if (!(call->file->client_caps & SUBDEV_CLIENT_CAP_STREAMS))
        *stream = 0;
    if (which != V4L2_SUBDEV_FORMAT_TRY && which != V4L2_SUBDEV_FORMAT_ACTIVE)
        return EINVAL;
    target->subdev = subdev_for_call(call, which);
    target->row = formats_pad(target->subdev.formats, call->entity->id, pad, *stream);
    return target->row ? 0 : EINVAL;
}

static gboolean is_frozen(const Target *target)
{
    return !target->subdev.is_trial &&
           stream_freezes_format(target->subdev.device, target->subdev.entity->pads[target->row->pad]);
}

static int exchange_format(V4l2Call *call)
{
    struct v4l2_subdev_format *argument = call->argument;
    Target target;
    int result =
        find_target(call, argument->which, argument->pad, &SUBDEV_STREAM_AFTER(argument, format), &target);

    /* With no table, the core keeps a blank trial format even for a pad that the driver gives none. */
    if (result && argument->which == V4L2_SUBDEV_FORMAT_TRY && !call->entity->wires &&
        argument->pad < call->entity->n_pads && SUBDEV_STREAM_AFTER(argument, format) == 0) {
        argument->format = (BusFormat){0};
        return 0;
    }
    if (result)
        return result;
    if (call->request == VIDIOC_SUBDEV_S_FMT && is_frozen(&target))
        return EBUSY;
    if (call->request == VIDIOC_SUBDEV_S_FMT)
        subdev_set_format(&target.subdev, target.row, &argument->format);
    argument->format = target.row->format;
    return 0;
}

static int exchange_rectangle(V4l2Call *call)
{
    struct v4l2_subdev_selection *argument = call->argument;
    gboolean sets = call->request == VIDIOC_SUBDEV_S_SELECTION;
    guint32 wanted =
        argument->target == V4L2_SEL_TGT_CROP_DEFAULT ? V4L2_SEL_TGT_CROP_BOUNDS : argument->target;
    Target target;
    int result =
        find_target(call, argument->which, argument->pad, &SUBDEV_STREAM_AFTER(argument, r), &target);

    for (Rectangle which = 0; !result && which < N_RECTANGLES; which++) {
        if (rectangle_target(which) != wanted || !pad_format_has(target.row, which))
            continue;
        if (sets)
            result = is_frozen(&target)
                         ? EBUSY
                         : subdev_set_rectangle(&target.subdev, target.row, which, argument->r);
        argument->r = target.row->rectangles[which];
        return result;
    }
    return EINVAL;
}

static int exchange_interval(V4l2Call *call)
{
    struct v4l2_subdev_frame_interval *argument = call->argument;
    guint32 *stream = &SUBDEV_STREAM_AFTER(argument, interval), *which = stream + 1;
    Target target;

    if (!(call->file->client_caps & CLIENT_CAP_INTERVAL_USES_WHICH))
        *which = V4L2_SUBDEV_FORMAT_ACTIVE;
    if (find_target(call, *which, argument->pad, stream, &target) || !target.row->interval.denominator)
        return EINVAL;
    if (call->request == VIDIOC_SUBDEV_S_FRAME_INTERVAL && is_frozen(&target))
        return EBUSY;
    if (call->request == VIDIOC_SUBDEV_S_FRAME_INTERVAL)
        subdev_set_interval(&target.subdev, target.row, argument->interval);
    argument->interval = target.row->interval;
    return 0;
}

static int list_code(V4l2Call *call)
{
    struct v4l2_subdev_mbus_code_enum *argument = call->argument;
    Target target;

    if (find_target(call, argument->which, argument->pad, &SUBDEV_STREAM_AFTER(argument, flags), &target))
        return EINVAL;
    argument->flags = 0;
    argument->code = subdev_list_code(&target.subdev, target.row, argument->index);
    return argument->code ? 0 : EINVAL;
}

static int list_size(V4l2Call *call)
{
    struct v4l2_subdev_frame_size_enum *argument = call->argument;
    Target target;

    if (find_target(call, argument->which, argument->pad, &SUBDEV_STREAM_AFTER(argument, which), &target))
        return EINVAL;
    return subdev_list_size(&target.subdev, target.row, argument) ? 0 : EINVAL;
}

static int list_interval(V4l2Call *call)
{
    struct v4l2_subdev_frame_interval_enum *argument = call->argument;
    Target target;

    if (find_target(call, argument->which, argument->pad, &SUBDEV_STREAM_AFTER(argument, which), &target))
        return EINVAL;
    return subdev_list_interval(&target.subdev, target.row, argument->index, &argument->interval) ? 0
                                                                                                  : EINVAL;
}

int subdev_ioctls_answer(V4l2Call *call)
{
    Subdev subdev = subdev_active(call->device, call->entity);

    switch (call->request) {
    case VIDIOC_SUBDEV_QUERYCAP:
        return query_capabilities(call);
    case SUBDEV_G_CLIENT_CAP:
    case SUBDEV_S_CLIENT_CAP:
        return exchange_client_caps(call);
    case VIDIOC_SUBDEV_G_FMT:
    case VIDIOC_SUBDEV_S_FMT:
        return subdev_has_formats(&subdev) ? exchange_format(call) : ENOTTY;
    case VIDIOC_SUBDEV_ENUM_MBUS_CODE:
        return subdev_has_formats(&subdev) ? list_code(call) : ENOTTY;
    case VIDIOC_SUBDEV_ENUM_FRAME_SIZE:
        return subdev_has_formats(&subdev) ? list_size(call) : ENOTTY;
    case VIDIOC_SUBDEV_G_SELECTION:
    case VIDIOC_SUBDEV_S_SELECTION:
        return subdev_has_rectangles(&subdev) ? exchange_rectangle(call) : ENOTTY;
    case VIDIOC_SUBDEV_G_FRAME_INTERVAL:
    case VIDIOC_SUBDEV_S_FRAME_INTERVAL:
        return subdev_has_intervals(&subdev) ? exchange_interval(call) : ENOTTY;
    case VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL:
        return subdev_has_intervals(&subdev) ? list_interval(call) : ENOTTY;
    case SUBDEV_G_ROUTING:
    case SUBDEV_S_ROUTING:
    case SUBDEV_OLD_G_ROUTING:
    case SUBDEV_OLD_S_ROUTING:
        return routing_answer(call);
    default:
        return timings_answer(call);
    }
}
