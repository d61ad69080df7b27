/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Every source file of the library includes this first. */
#pragma once

#include <gio/gio.h>
#include <glib/gi18n-lib.h>

/* What the public headers declare is exported, and nothing else is. */
#pragma GCC visibility push(default)
#include "mediagraph.h"
#pragma GCC visibility pop

#define BUS_NAME "org.mediagraph1"
#define MANAGER_PATH "/org/mediagraph1"
#define DEVICES_PATH MANAGER_PATH "/devices/"
#define LEASES_PATH MANAGER_PATH "/leases/"
#define MANAGER_INTERFACE BUS_NAME ".Manager"
#define DEVICE_INTERFACE BUS_NAME ".Device"
#define LEASE_INTERFACE BUS_NAME ".Lease"
#define PROPERTIES_INTERFACE "org.freedesktop.DBus.Properties"

#define READ_ONLY (G_PARAM_READABLE | G_PARAM_STATIC_STRINGS)

/* After @name come the number of arguments and their types. */
#define DEFINE_SIGNAL(klass, name, ...)                                                                      \
    g_signal_new(name, G_TYPE_FROM_CLASS(klass), G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,        \
                 __VA_ARGS__)
