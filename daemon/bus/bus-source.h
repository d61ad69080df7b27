/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Runs an sd-bus connection from GLib's main loop. */
#pragma once

#include <glib.h>
#include <systemd/sd-bus.h>

G_DEFINE_AUTOPTR_CLEANUP_FUNC(sd_bus_message, sd_bus_message_unref)

/* Returns the source's id. */
guint bus_source_add(sd_bus *bus);
