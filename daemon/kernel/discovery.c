/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "discovery.h"

#include <errno.h>

#include "fd-source.h"
#include "graph-error.h"
#include "log.h"

struct Discovery {
    const DiscoveryEvents *events;
    void *data;
    struct udev *udev;
    struct udev_monitor *monitor;
    guint watch;
};

static void report(const Discovery *discovery, struct udev_device *device)
{
    Plug *plug = plug_new(device);

    if (plug)
        discovery->events->present(plug, discovery->data);
}

void discovery_recheck(Discovery *discovery, const char *syspath)
{
    struct udev_device *device = udev_device_new_from_syspath(discovery->udev, syspath);

    if (!device)
        return;
    report(discovery, device);
    udev_device_unref(device);
}

static int scan(Discovery *discovery)
{
    struct udev_enumerate *enumerate = udev_enumerate_new(discovery->udev);
    struct udev_list_entry *entry;

    if (!enumerate)
        return -errno;

    int result = udev_enumerate_add_match_subsystem(enumerate, "media");
    if (result >= 0)
        result = udev_enumerate_scan_devices(enumerate);
    udev_list_entry_foreach(entry, result >= 0 ? udev_enumerate_get_list_entry(enumerate) : NULL)
        discovery_recheck(discovery, udev_list_entry_get_name(entry));
    udev_enumerate_unref(enumerate);
    return result;
}

static void handle_event(Discovery *discovery, struct udev_device *device)
{
    const char *syspath = udev_device_get_syspath(device);

    if (g_strcmp0(udev_device_get_subsystem(device), "media") != 0)
        discovery->events->nodes_changed(discovery->data);
    else if (g_strcmp0(udev_device_get_action(device), "remove") == 0)
        discovery->events->removed(syspath, discovery->data);
    else
        report(discovery, device);
}

static gboolean on_monitor_input(int fd, GIOCondition condition, void *data)
{
    Discovery *discovery = data;

    errno = 0;
    struct udev_device *device = udev_monitor_receive_device(discovery->monitor);
    if (device) {
        handle_event(discovery, device);
        udev_device_unref(device);
    } else if (errno == ENOBUFS) {
        /* Devices that went meanwhile fail their next read, and that removes them. */
        log_device(LOG_WARNING, NULL, "Some udev events were lost; scanning again");
        scan(discovery);
        discovery->events->nodes_changed(discovery->data);
    }
    return G_SOURCE_CONTINUE;
}

static int listen_and_scan(Discovery *discovery)
{
    static const char *const subsystems[] = {"media", "video4linux", "dvb", "sound"};
    int result = 0;

    discovery->udev = udev_new();
    discovery->monitor = discovery->udev ? udev_monitor_new_from_netlink(discovery->udev, "udev") : NULL;
    if (!discovery->monitor)
        return -errno;
    for (gsize i = 0; result >= 0 && i < G_N_ELEMENTS(subsystems); i++)
        result = udev_monitor_filter_add_match_subsystem_devtype(discovery->monitor, subsystems[i], NULL);
    if (result >= 0)
        result = udev_monitor_enable_receiving(discovery->monitor);
    if (result < 0)
        return result;

    discovery->watch = fd_source_add(udev_monitor_get_fd(discovery->monitor), on_monitor_input, discovery);
    return scan(discovery);
}

Discovery *discovery_new(const DiscoveryEvents *events, void *data, GError **error)
{
    Discovery *discovery = g_new0(Discovery, 1);

    discovery->events = events;
    discovery->data = data;

    int result = listen_and_scan(discovery);
    if (result < 0) {
        graph_fail(error, GRAPH_ERROR_FAILED, "Cannot watch udev: %s", g_strerror(-result));
        g_clear_pointer(&discovery, discovery_free);
    }
    return discovery;
}

void discovery_free(Discovery *discovery)
{
    g_clear_handle_id(&discovery->watch, g_source_remove);
    udev_monitor_unref(discovery->monitor);
    udev_unref(discovery->udev);
    g_free(discovery);
}
