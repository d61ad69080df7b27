/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One ioctl on a V4L2 node. */
#pragma once

#include "device.h"

/* What the kernel keeps for an open file. */
typedef struct {
    guint32 number;
    guint32 last_used; /* as the number of the newest file at that time */
    guint64 client_caps;
    Formats *trial_formats; /* NULL until it is first asked for */
    GArray *trial_wires;
} OpenFile;

typedef struct {
    Device *device;
    Entity *entity;
    OpenFile *file;
    const char *node; /* the real path of the file that stands for it */
    unsigned long request;
    void *argument;
    void *array; /* what the argument points to */
    gsize array_size;
} V4l2Call;

/* Each returns 0 or an errno, and does no locking. */
int subdev_ioctls_answer(V4l2Call *call);
int routing_answer(V4l2Call *call);
int timings_answer(V4l2Call *call);
int video_answer(V4l2Call *call);
