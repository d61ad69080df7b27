/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interface.h"

#include <errno.h>
#include <fcntl.h>
#include <libudev.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "graph-error.h"
#include "safe-text.h"

void interface_resolve(Interface *interface)
{
    struct udev *udev = udev_new();
    struct udev_device *device =
        udev ? udev_device_new_from_devnum(udev, 'c', makedev(interface->major, interface->minor)) : NULL;
    const char *path = device ? udev_device_get_devnode(device) : NULL;

    g_free(interface->path);
    interface->path = path ? text_make_valid(path, strlen(path)) : g_strdup("");
    interface->capture = CAPTURE_UNKNOWN;
    if (device && interface->type == MEDIA_INTF_T_V4L_VIDEO) {
        const char *capabilities = udev_device_get_property_value(device, "ID_V4L_CAPABILITIES");
        if (capabilities)
            interface->capture = strstr(capabilities, ":capture:")        ? CAPTURE_YES
                                 : strstr(capabilities, ":video_output:") ? CAPTURE_OUTPUT
                                                                          : CAPTURE_METADATA;
    }
    udev_device_unref(device);
    udev_unref(udev);
}

static gboolean is_node_of(const struct stat *status, const Interface *interface)
{
    return S_ISCHR(status->st_mode) && status->st_rdev == makedev(interface->major, interface->minor);
}

static int fail_wrong_node(const Interface *interface, const char *path, GError **error)
{
    graph_fail(error, GRAPH_ERROR_FAILED, "%s is not the character device %u:%u that the graph names", path,
               interface->major, interface->minor);
    errno = ENXIO;
    return -1;
}

int interface_open(const Interface *interface, GError **error)
{
    g_autofree char *path = text_escape(interface->path);
    struct stat status;

    /* Opening a device can have effects, so look first; only the second look cannot be raced. */
    if (stat(interface->path, &status) == 0 && !is_node_of(&status, interface))
        return fail_wrong_node(interface, path, error);

    int fd = open(interface->path, O_RDWR | O_CLOEXEC | O_NOCTTY);
    if (fd < 0) {
        int code = errno;
        graph_fail(error, code == EBUSY ? GRAPH_ERROR_BUSY : GRAPH_ERROR_FAILED, "Cannot open %s: %s", path,
                   g_strerror(code));
        errno = code;
        return -1;
    }
    if (fstat(fd, &status) < 0 || !is_node_of(&status, interface)) {
        close(fd);
        return fail_wrong_node(interface, path, error);
    }
    return fd;
}
