/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The dictionaries in which formats and modes cross the bus. */
#pragma once

#include "bus-source.h"
#include "request.h"

/* Reads an a{sv}. */
gboolean format_dbus_read_wish(sd_bus_message *message, Wish *wish, GError **error);

/* Each returns a negative errno on failure. This one appends an a{sv}, which is empty if @deliveries is. */
int format_dbus_append_deliveries(sd_bus_message *message, const Graph *graph, const GArray *deliveries);

/* Appends @cameras (of CameraModes) as an a(usaa{sv}). */
int format_dbus_append_cameras(sd_bus_message *message, const Graph *graph, const GArray *cameras);
