/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows the daemon and the connection, and emits the signals of a client, its devices and its leases. */
#pragma once

#include "mg-private.h"

typedef struct Watch Watch;

/* Works in the thread-default main context. Without @daemon, only the connection is followed. */
Watch *watch_new(MgClient *client, gboolean daemon);
void watch_free(Watch *watch);

/* Takes what the client knows now as the starting point, which is not announced. */
void watch_begin(Watch *watch);
