/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The ioctls that commands can single out. */
#pragma once

#include <glib.h>

typedef enum {
    IOCTL_DEVICE_INFO = 1 << 0,
    IOCTL_ENUM_ENTITIES = 1 << 1,
    IOCTL_ENUM_LINKS = 1 << 2,
    IOCTL_SETUP_LINK = 1 << 3,
    IOCTL_G_TOPOLOGY = 1 << 4,
    IOCTL_V4L2 = 1 << 5,
    /* These count only where they write the active state. */
    IOCTL_S_ROUTING = 1 << 6,
    IOCTL_S_FMT = 1 << 7,
    IOCTL_S_SELECTION = 1 << 8,
    IOCTL_S_FRAME_INTERVAL = 1 << 9,
    IOCTL_S_DV_TIMINGS = 1 << 10,
} IoctlKind;

/* The kinds that a command means by @name, or 0. */
guint ioctl_kinds_named(const char *name);

/* The kind of a media ioctl, or 0 if the kernel does not know it. */
guint ioctl_kind_of_media(unsigned long request);

guint ioctl_kinds_of_v4l2(unsigned long request, const void *argument);
