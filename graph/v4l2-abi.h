/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What V4L2 gained with streams, spelled out so that we build with the headers of Linux 6.1 and later. */
#pragma once

#include <glib.h>
#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

typedef struct {
    guint32 sink_pad;
    guint32 sink_stream;
    guint32 source_pad;
    guint32 source_stream;
    guint32 flags;
    guint32 reserved[5];
} SubdevRoute;

/* From Linux 6.10 on. */
typedef struct {
    guint32 which;
    guint32 len_routes;
    guint64 routes;
    guint32 num_routes;
    guint32 reserved[11];
} SubdevRouting;

/* Before that. G_ROUTING takes the room in num_routes, and gives ENOSPC if it is too little. */
typedef struct {
    guint32 which;
    guint32 num_routes;
    guint64 routes;
    guint32 reserved[6];
} OldSubdevRouting;

G_STATIC_ASSERT(sizeof(SubdevRoute) == 40);
G_STATIC_ASSERT(sizeof(SubdevRouting) == 64);
G_STATIC_ASSERT(sizeof(OldSubdevRouting) == 40);
G_STATIC_ASSERT(offsetof(SubdevRouting, routes) == 8);
G_STATIC_ASSERT(offsetof(OldSubdevRouting, routes) == 8);

#define SUBDEV_G_ROUTING _IOWR('V', 38, SubdevRouting)
#define SUBDEV_S_ROUTING _IOWR('V', 39, SubdevRouting)
#define SUBDEV_OLD_G_ROUTING _IOWR('V', 38, OldSubdevRouting)
#define SUBDEV_OLD_S_ROUTING _IOWR('V', 39, OldSubdevRouting)
#define SUBDEV_G_CLIENT_CAP _IOR('V', 101, guint64)
#define SUBDEV_S_CLIENT_CAP _IOWR('V', 102, guint64)

#define SUBDEV_CAP_STREAMS 2U
#define SUBDEV_CLIENT_CAP_STREAMS 1U

/*
 * The stream number in a v4l2_subdev_format, _selection, _mbus_code_enum, _frame_size_enum, _frame_interval
 * or _frame_interval_enum. It is the word after the member named, which older headers call reserved[0].
 */
#define SUBDEV_STREAM_AFTER(argument, member)                                                                \
    (*(guint32 *)((char *)(argument) + offsetof(__typeof__(*(argument)), member) +                           \
                  sizeof((argument)->member)))

/* Whichever headers we build with, that word is where the kernel has it. */
#define SUBDEV_ASSERT_STREAM(name, member, offset, size)                                                     \
    G_STATIC_ASSERT(offsetof(struct name, member) + sizeof(((struct name *)NULL)->member) == (offset) &&     \
                    sizeof(struct name) == (size))

SUBDEV_ASSERT_STREAM(v4l2_subdev_format, format, 56, 88);
SUBDEV_ASSERT_STREAM(v4l2_subdev_selection, r, 32, 64);
SUBDEV_ASSERT_STREAM(v4l2_subdev_mbus_code_enum, flags, 20, 48);
SUBDEV_ASSERT_STREAM(v4l2_subdev_frame_size_enum, which, 32, 64);
SUBDEV_ASSERT_STREAM(v4l2_subdev_frame_interval, interval, 12, 48);
SUBDEV_ASSERT_STREAM(v4l2_subdev_frame_interval_enum, which, 32, 64);
