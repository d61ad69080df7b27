/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds media devices through udev, on the main loop. */
#pragma once

#include "plug.h"

typedef struct Discovery Discovery;

typedef struct {
    /* Hands over @plug. The same plug may be reported any number of times. */
    void (*present)(Plug *plug, void *data);
    void (*removed)(const char *syspath, void *data);
    /* A video, DVB or sound node came, went or changed. */
    void (*nodes_changed)(void *data);
} DiscoveryEvents;

/* Reports what is there already before it returns. */
Discovery *discovery_new(const DiscoveryEvents *events, void *data, GError **error);
void discovery_free(Discovery *discovery);

/* Reports the device at @syspath again, if there is one. */
void discovery_recheck(Discovery *discovery, const char *syspath);
