/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How code that does no I/O reaches the V4L2 nodes of a graph's entities. */
#pragma once

#include "graph.h"

typedef struct Driver Driver;

struct Driver {
    /*
     * Makes a call on @entity's own node, on which stream numbers count if the kernel has them. Returns 0 or
     * a positive errno: ENOTTY if there is no such node. Trial formats last as long as the Driver.
     */
    int (*ioctl)(Driver *driver, const Entity *entity, unsigned long request, void *argument);
    /* Gives hardware time, as a bridge needs to lock on to a signal. */
    void (*pause)(Driver *driver, guint milliseconds);
};

static inline int driver_ioctl(Driver *driver, const Entity *entity, unsigned long request, void *argument)
{
    return driver->ioctl(driver, entity, request, argument);
}

/* Gets or sets, as @request says, a format in the state @which. On success @format is the driver's answer. */
static inline int driver_exchange_format(Driver *driver, const Entity *entity, unsigned long request,
                                         guint32 which, guint32 pad, guint32 stream, BusFormat *format)
{
    struct v4l2_subdev_format argument = {which, pad, *format};

    /* On the way in, the flag would ask the driver to convert colours. */
    argument.format.flags = 0;
    SUBDEV_STREAM_AFTER(&argument, format) = stream;

    int code = driver_ioctl(driver, entity, request, &argument);
    if (code == 0)
        *format = argument.format;
    return code;
}
