/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The method Apply of devices and of leases. */
#pragma once

#include "bus-source.h"

/* Handlers, whose data is a Cursor. */
int apply_dbus_to_device(sd_bus_message *message, void *data, sd_bus_error *error);
int apply_dbus_to_lease(sd_bus_message *message, void *data, sd_bus_error *error);
