/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pad-exchange.h"

int exchange_format(Driver *driver, const Entity *entity, unsigned long request, PadFormat *row)
{
    return driver_exchange_format(driver, entity, request, V4L2_SUBDEV_FORMAT_ACTIVE, row->pad, row->stream,
                                  &row->format);
}

int exchange_rectangle(Driver *driver, const Entity *entity, unsigned long request, PadFormat *row,
                       Rectangle which)
{
    struct v4l2_subdev_selection argument = {V4L2_SUBDEV_FORMAT_ACTIVE, row->pad, rectangle_target(which),
                                             .r = row->rectangles[which]};

    SUBDEV_STREAM_AFTER(&argument, r) = row->stream;

    int code = driver_ioctl(driver, entity, request, &argument);
    if (code == 0)
        row->rectangles[which] = argument.r;
    return code;
}

int exchange_interval(Driver *driver, const Entity *entity, unsigned long request, PadFormat *row)
{
    struct v4l2_subdev_frame_interval argument = {row->pad, row->interval};

    SUBDEV_STREAM_AFTER(&argument, interval) = row->stream;

    int code = driver_ioctl(driver, entity, request, &argument);
    if (code == 0)
        row->interval = argument.interval;
    return code;
}
