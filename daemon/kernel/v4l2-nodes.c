/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "v4l2-nodes.h"

#include <errno.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "interface.h"

typedef struct {
    Driver driver;
    GHashTable *descriptors; /* by interface id; a negative errno for a node that would not open */
} V4l2Nodes;

static int open_node(const Interface *interface)
{
    guint64 wanted = SUBDEV_CLIENT_CAP_STREAMS;
    int fd = interface_open(interface, NULL);

    /* In an unplug the V4L2 nodes can go before the media node does, and their numbers to another device. */
    if (fd < 0)
        return errno == ENOENT || errno == ENXIO ? -ENODEV : -errno;
    if (interface->type == MEDIA_INTF_T_V4L_SUBDEV)
        ioctl(fd, SUBDEV_S_CLIENT_CAP, &wanted);
    return fd;
}

static int call(Driver *driver, const Entity *entity, unsigned long request, void *argument)
{
    V4l2Nodes *nodes = (V4l2Nodes *)driver;
    const Interface *interface = entity_format_interface(entity);
    void *fd;

    if (!interface)
        return ENOTTY;
    if (!g_hash_table_lookup_extended(nodes->descriptors, GUINT_TO_POINTER(interface->id), NULL, &fd)) {
        fd = GINT_TO_POINTER(open_node(interface));
        g_hash_table_insert(nodes->descriptors, GUINT_TO_POINTER(interface->id), fd);
    }
    if (GPOINTER_TO_INT(fd) < 0)
        return -GPOINTER_TO_INT(fd);
    return ioctl(GPOINTER_TO_INT(fd), request, argument) < 0 ? errno : 0;
}

static void sleep_for(Driver *driver, guint milliseconds)
{
    g_usleep((gulong)milliseconds * 1000);
}

static void close_node(void *fd)
{
    if (GPOINTER_TO_INT(fd) >= 0)
        close(GPOINTER_TO_INT(fd));
}

Driver *v4l2_nodes_new(void)
{
    V4l2Nodes *nodes = g_new(V4l2Nodes, 1);

    *nodes = (V4l2Nodes){{call, sleep_for}, g_hash_table_new_full(NULL, NULL, NULL, close_node)};
    return &nodes->driver;
}

void v4l2_nodes_free(Driver *driver)
{
    g_hash_table_unref(((V4l2Nodes *)driver)->descriptors);
    g_free(driver);
}
