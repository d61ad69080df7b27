/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "testbed.h"

#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "uevents.h"

#define NODE_MODE 0660

struct Testbed {
    UMockdevTestbed *umockdev;
    char *root;
    gid_t group;
    Uevents *uevents;
    GHashTable *attached; /* paths */
};

static char *real_path(const Testbed *testbed, const char *path)
{
    return g_build_filename(testbed->root, path, NULL);
}

Testbed *testbed_new(gid_t group)
{
    Testbed *testbed = g_new0(Testbed, 1);

    testbed->umockdev = umockdev_testbed_new();
    testbed->root = umockdev_testbed_get_root_dir(testbed->umockdev);
    testbed->group = group;
    testbed->uevents = uevents_new(testbed->root);
    testbed->attached = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

    g_autofree char *fallback = real_path(testbed, "ioctl/_default");
    chmod(fallback, 0666);
    return testbed;
}

void testbed_free(Testbed *testbed)
{
    g_hash_table_unref(testbed->attached);
    uevents_free(testbed->uevents);
    g_object_unref(testbed->umockdev);
    g_free(testbed->root);
    g_free(testbed);
}

const char *testbed_root(const Testbed *testbed)
{
    return testbed->root;
}

/* A handler is never detached, since a program that opens the node at that moment would be made to exit. */
void testbed_attach(Testbed *testbed, const char *path, UMockdevIoctlBase *handler)
{
    g_autofree char *socket = g_build_filename(testbed->root, "ioctl", path, NULL);

    if (!g_hash_table_add(testbed->attached, g_strdup(path)))
        return;
    umockdev_testbed_attach_ioctl(testbed->umockdev, path, handler, NULL);
    chmod(socket, 0666);
}

char *testbed_free_path(const Testbed *testbed, const char *wanted)
{
    gsize end = strlen(wanted);

    while (end > 0 && !g_ascii_isdigit(wanted[end - 1]))
        end--;
    if (end == 0)
        end = strlen(wanted);

    gsize start = end;
    while (g_ascii_isdigit(wanted[start - 1]))
        start--;

    char *path = g_strdup(wanted);
    for (guint64 number = g_ascii_strtoull(wanted + start, NULL, 10) + 1;; number++) {
        g_autofree char *real = real_path(testbed, path);
        if (access(real, F_OK) != 0)
            return path;
        g_free(path);
        path = g_strdup_printf("%.*s%" G_GUINT64_FORMAT "%s", (int)start, wanted, number, wanted + end);
    }
}

TestbedNode *testbed_add_parent(Testbed *testbed, const char *name)
{
    g_autofree char *place = g_build_filename("platform", name, NULL);
    TestbedNode *node = g_new0(TestbedNode, 1);

    node->syspath = umockdev_testbed_add_device(testbed->umockdev, "platform", place, NULL, NULL, NULL);
    node->properties = g_strdup("SUBSYSTEM=platform\n");
    return node;
}

/* The kernel calls /dev/dvb/adapter0/ca0 "dvb0.ca0". */
static char *sysname(const char *path)
{
    if (!g_str_has_prefix(path, "/dev/dvb/adapter"))
        return g_path_get_basename(path);
    return g_strdelimit(g_strconcat("dvb", path + strlen("/dev/dvb/adapter"), NULL), "/", '.');
}

/* A plain file, on which locks and inotify work as on a real node. */
static void make_file(const Testbed *testbed, const char *path, mode_t mode)
{
    g_autofree char *real = real_path(testbed, path);
    g_autofree char *folder = g_path_get_dirname(real);

    g_mkdir_with_parents(folder, 0755);
    if (mknod(real, S_IFREG, 0) < 0 || chown(real, (uid_t)-1, testbed->group) < 0 || chmod(real, mode) < 0)
        g_warning("Cannot make %s: %m", real);
}

TestbedNode *testbed_add_node(Testbed *testbed, const TestbedNode *parent, const char *subsystem,
                              const char *path, dev_t number, gboolean openable)
{
    g_autofree char *name = sysname(path);
    g_autofree char *place = g_build_filename(parent->syspath + strlen("/sys/devices/"), name, NULL);
    g_autofree char *major = g_strdup_printf("%u", major(number));
    g_autofree char *minor = g_strdup_printf("%u", minor(number));
    g_autofree char *both = g_strconcat(major, ":", minor, NULL);
    TestbedNode *node = g_new0(TestbedNode, 1);

    make_file(testbed, path, openable ? NODE_MODE : 0);
    node->path = g_strdup(path);
    node->syspath = umockdev_testbed_add_device(testbed->umockdev, subsystem, place, NULL, "dev", both, NULL,
                                                "DEVNAME", path, "MAJOR", major, "MINOR", minor, NULL);
    node->properties =
        g_strdup_printf("SUBSYSTEM=%s\nDEVNAME=%s\nMAJOR=%s\nMINOR=%s\n", subsystem, path, major, minor);
    return node;
}

void testbed_announce(Testbed *testbed, const TestbedNode *node, const char *action)
{
    uevents_send(testbed->uevents, action, node->syspath + strlen("/sys"), node->properties);
}

void testbed_set_openable(Testbed *testbed, const TestbedNode *node, gboolean openable)
{
    g_autofree char *real = real_path(testbed, node->path);

    chmod(real, openable ? NODE_MODE : 0);
}

void testbed_remove(Testbed *testbed, TestbedNode *node)
{
    umockdev_testbed_remove_device(testbed->umockdev, node->syspath);
    testbed_announce(testbed, node, "remove");
    g_free(node->syspath);
    g_free(node->path);
    g_free(node->properties);
    g_free(node);
}
