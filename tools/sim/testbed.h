/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The /sys and /dev that simulated programs see, in a temporary folder. For the main thread only. */
#pragma once

#include <sys/types.h>
#include <umockdev.h>

typedef struct Testbed Testbed;

/* A device in sysfs, with its file in /dev if it has one. */
typedef struct {
    char *syspath;
    char *path;
    char *properties;
    guint n_opens; /* of a V4L2 node, kept under the machine's lock */
} TestbedNode;

/* Device files belong to @group, as udev gives them to "video". */
Testbed *testbed_new(gid_t group);

/* Removes the folder, with all that anyone put in it. */
void testbed_free(Testbed *testbed);

const char *testbed_root(const Testbed *testbed);

/* Makes @handler answer the ioctls on @path from now on, whenever a node has that path. */
void testbed_attach(Testbed *testbed, const char *path, UMockdevIoctlBase *handler);

/* @wanted if no node has that path, or else with the last number in it raised until none has. */
char *testbed_free_path(const Testbed *testbed, const char *wanted);

TestbedNode *testbed_add_parent(Testbed *testbed, const char *name);

/* No event is sent before testbed_announce(). */
TestbedNode *testbed_add_node(Testbed *testbed, const TestbedNode *parent, const char *subsystem,
                              const char *path, dev_t number, gboolean openable);
void testbed_announce(Testbed *testbed, const TestbedNode *node, const char *action);
void testbed_set_openable(Testbed *testbed, const TestbedNode *node, gboolean openable);

/* Announces it, and frees @node. */
void testbed_remove(Testbed *testbed, TestbedNode *node);
