/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plug.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

/* musl has statx() only from 1.2.5 on. */
#ifndef STATX_BTIME
#include <linux/stat.h>
#define statx(...) ((int)syscall(SYS_statx, __VA_ARGS__))
#endif

#define LONGEST_PORT 128

static gboolean is_usb(struct udev_device *device)
{
    return g_strcmp0(udev_device_get_subsystem(device), "usb") == 0;
}

/* The kernel numbers devices such as "xhci-hcd.2.auto" in order of creation. */
static struct udev_device *skip_numbered(struct udev_device *device)
{
    while (g_str_has_suffix(udev_device_get_sysname(device), ".auto") && udev_device_get_parent(device))
        device = udev_device_get_parent(device);
    return device;
}

/* In "3-1.2:1.0" the 3 is the bus's place in probe order, so the controller's name stands in for it. */
static char *name_usb_port(struct udev_device *device)
{
    const char *name = udev_device_get_sysname(device);
    const char *ports = strchr(name, '-');
    struct udev_device *hub = device, *controller;

    while ((controller = udev_device_get_parent(hub)) && is_usb(controller))
        hub = controller;
    if (!controller || !ports)
        return g_strdup(name);

    /* An xHCI controller has two root hubs, which number their ports separately. */
    const char *version = udev_device_get_sysattr_value(hub, "version");
    return g_strdup_printf("%s-usb%d%s", udev_device_get_sysname(skip_numbered(controller)),
                           version ? (int)g_ascii_strtoll(version, NULL, 10) : 0, ports);
}

static gboolean parse_node_number(const char *name, guint64 *number)
{
    return g_str_has_prefix(name, "media") &&
           g_ascii_string_to_unsigned(name + strlen("media"), 10, 0, G_MAXUINT, number, NULL);
}

/* A driver that makes several media devices for one piece of hardware makes them in a fixed order. */
static guint count_elder_siblings(struct udev_device *device)
{
    g_autofree char *folder = g_path_get_dirname(udev_device_get_syspath(device));
    g_autoptr(GDir) siblings = g_dir_open(folder, 0, NULL);
    guint64 own, other;
    guint count = 0;

    if (!siblings || !parse_node_number(udev_device_get_sysname(device), &own))
        return 0;
    for (const char *name; (name = g_dir_read_name(siblings));)
        count += parse_node_number(name, &other) && other < own;
    return count;
}

static char *name_port(struct udev_device *device)
{
    struct udev_device *parent = udev_device_get_parent(device);
    g_autofree char *port = NULL;
    guint elders = count_elder_siblings(device);

    if (!parent)
        port = g_strdup("virtual");
    else if (is_usb(parent))
        port = name_usb_port(parent);
    else
        port = g_strdup(udev_device_get_sysname(skip_numbered(parent)));
    return elders ? g_strdup_printf("%.*s-n%u", LONGEST_PORT, port, elders + 1)
                  : g_strndup(port, LONGEST_PORT);
}

/* The device's sysfs folder is made anew at each plug. udev's own timestamp may be missing, or late. */
static char *read_stamp(const char *syspath)
{
    struct statx status;
    int fd = open(syspath, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

    if (fd < 0)
        return NULL;

    int result = statx(fd, "", AT_EMPTY_PATH, STATX_INO | STATX_BTIME, &status);
    close(fd);
    if (result < 0)
        return NULL;
    if (!(status.stx_mask & STATX_BTIME))
        return g_strdup_printf("%llu", status.stx_ino);
    return g_strdup_printf("%llu-%lld.%09u", status.stx_ino, status.stx_btime.tv_sec,
                           status.stx_btime.tv_nsec);
}

Plug *plug_new(struct udev_device *device)
{
    const char *node = udev_device_get_devnode(device);
    char *stamp = node ? read_stamp(udev_device_get_syspath(device)) : NULL;

    if (!stamp)
        return NULL;

    g_autoptr(GStrvBuilder) links = g_strv_builder_new();
    struct udev_list_entry *entry;
    udev_list_entry_foreach(entry, udev_device_get_devlinks_list_entry(device))
        g_strv_builder_add(links, udev_list_entry_get_name(entry));

    Plug *plug = g_new0(Plug, 1);
    plug->syspath = g_strdup(udev_device_get_syspath(device));
    plug->node = g_strdup(node);
    plug->links = g_strv_builder_end(links);
    plug->port = name_port(device);
    plug->stamp = stamp;
    return plug;
}

void plug_free(Plug *plug)
{
    if (!plug)
        return;
    g_free(plug->syspath);
    g_free(plug->node);
    g_strfreev(plug->links);
    g_free(plug->port);
    g_free(plug->stamp);
    g_free(plug);
}

gboolean plug_is_present(const Plug *plug)
{
    g_autofree char *stamp = read_stamp(plug->syspath);

    return g_strcmp0(stamp, plug->stamp) == 0;
}

char *plug_device_id(const Plug *plug, const char *driver)
{
    return g_strcanon(g_strconcat(*driver ? driver : "unknown", "_", plug->port, NULL),
                      G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS, '_');
}
