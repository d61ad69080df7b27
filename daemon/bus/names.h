/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The names, paths and error names of the D-Bus API. */
#pragma once

#include "bus-source.h"
#include "object-kind.h"

#define BUS_NAME "org.mediagraph1"
#define ROOT_PATH "/org/mediagraph1"
#define DEVICES_PATH ROOT_PATH "/devices"
#define LEASES_PATH ROOT_PATH "/leases"

#define MANAGER_INTERFACE BUS_NAME ".Manager"
#define DEVICE_INTERFACE BUS_NAME ".Device"
#define LEASE_INTERFACE BUS_NAME ".Lease"

#define DRIVER_NAME "org.freedesktop.DBus"
#define DRIVER_PATH "/org/freedesktop/DBus"

char *path_of_device(const char *device_id);
char *path_of_object(const char *device_id, ObjectKind kind, guint32 id);
char *path_of_lease(guint64 serial);

/* What follows "@folder/" in @path, or NULL. */
const char *path_below(const char *path, const char *folder);

/* Reads the whole of @text as a number without leading zeros, so that an object has only one path. */
gboolean path_parse_number(const char *text, guint64 most, guint64 *number);

/* Appends @path to @message, and frees it. */
int path_append(sd_bus_message *message, char *path);

/* Replies to @call with the D-Bus error for a GraphError. Returns as a method handler should. */
int reply_with_error(sd_bus_message *call, const GError *error);
