/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The private bus: a system bus's rules, with mediagraph's and polkit's shipped policies. */
#pragma once

#include <gio/gio.h>

#include "site.h"

typedef enum {
    BUS_DAEMON,
    BUS_BROKER,
} BusKind;

/* Clients can connect as soon as it returns. */
gboolean bus_start(Process *process, const Site *site, BusKind kind, GError **error);

GDBusConnection *bus_connect(const Site *site, GError **error);

/* The process that owns @name, or 0. */
GPid bus_owner(GDBusConnection *connection, const char *name);
