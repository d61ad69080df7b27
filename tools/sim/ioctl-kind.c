/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ioctl-kind.h"

#include <linux/media.h>

#include "v4l2-abi.h"

#define MEDIA_KINDS (IOCTL_V4L2 - 1)
#define CHANGES                                                                                              \
    (IOCTL_SETUP_LINK | IOCTL_S_ROUTING | IOCTL_S_FMT | IOCTL_S_SELECTION | IOCTL_S_FRAME_INTERVAL |         \
     IOCTL_S_DV_TIMINGS)

static const struct {
    const char *name;
    guint kinds;
    guint32 request;
    gboolean starts_with_which;
} ioctls[] = {
    {"DEVICE_INFO", IOCTL_DEVICE_INFO, MEDIA_IOC_DEVICE_INFO},
    {"ENUM_ENTITIES", IOCTL_ENUM_ENTITIES, MEDIA_IOC_ENUM_ENTITIES},
    {"ENUM_LINKS", IOCTL_ENUM_LINKS, MEDIA_IOC_ENUM_LINKS},
    {"SETUP_LINK", IOCTL_SETUP_LINK, MEDIA_IOC_SETUP_LINK},
    {"G_TOPOLOGY", IOCTL_G_TOPOLOGY, MEDIA_IOC_G_TOPOLOGY},
    {"S_ROUTING", IOCTL_S_ROUTING, SUBDEV_S_ROUTING, TRUE},
    {"S_ROUTING", IOCTL_S_ROUTING, SUBDEV_OLD_S_ROUTING, TRUE},
    {"S_FMT", IOCTL_S_FMT, VIDIOC_SUBDEV_S_FMT, TRUE},
    {"S_FMT", IOCTL_S_FMT, VIDIOC_S_FMT},
    {"S_SELECTION", IOCTL_S_SELECTION, VIDIOC_SUBDEV_S_SELECTION, TRUE},
    {"S_FRAME_INTERVAL", IOCTL_S_FRAME_INTERVAL, VIDIOC_SUBDEV_S_FRAME_INTERVAL},
    {"S_DV_TIMINGS", IOCTL_S_DV_TIMINGS, VIDIOC_SUBDEV_S_DV_TIMINGS},
    {"any", MEDIA_KINDS},
    {"v4l2", IOCTL_V4L2},
    {"change", CHANGES},
};

guint ioctl_kinds_named(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(ioctls); i++)
        if (g_str_equal(ioctls[i].name, name))
            return ioctls[i].kinds;
    return 0;
}

guint ioctl_kind_of_media(unsigned long request)
{
    for (gsize i = 0; request && i < G_N_ELEMENTS(ioctls); i++)
        if (ioctls[i].request == request)
            return ioctls[i].kinds & MEDIA_KINDS;
    return 0;
}

guint ioctl_kinds_of_v4l2(unsigned long request, const void *argument)
{
    for (gsize i = 0; request && i < G_N_ELEMENTS(ioctls); i++)
        if (ioctls[i].request == request &&
            (!ioctls[i].starts_with_which || *(const guint32 *)argument != V4L2_SUBDEV_FORMAT_TRY))
            return IOCTL_V4L2 | (ioctls[i].kinds & ~MEDIA_KINDS);
    return IOCTL_V4L2;
}
