/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The peers that the portal talks to. */
#pragma once

#define BUS_DRIVER "org.freedesktop.DBus"
#define BUS_DRIVER_PATH "/org/freedesktop/DBus"

#define BROKER "org.mediagraph1"
#define BROKER_PATH "/org/mediagraph1"
