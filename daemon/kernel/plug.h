/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One appearance of a media device, from its udev "add" to its "remove". */
#pragma once

#include <glib.h>
#include <libudev.h>

typedef struct {
    char *syspath;
    char *node;   /* /dev/mediaN */
    char **links; /* udev's other names for the node */
    char *port;   /* where it is attached, in words that do not depend on probe order */
    char *stamp;  /* differs between two plugs, and stays across a restart of the daemon */
} Plug;

/* Returns NULL if @device has no node or has gone again. */
Plug *plug_new(struct udev_device *device);
void plug_free(Plug *plug);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Plug, plug_free)

/* Whether sysfs still has this very plug. */
gboolean plug_is_present(const Plug *plug);

/* The id of a device of @driver here, fit for an object path. */
char *plug_device_id(const Plug *plug, const char *driver);
