/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Follows the daemon and the connection, and emits the signals of a client, its devices and its leases. */
#pragma once

#include "common.h"

typedef struct ClientSignals ClientSignals;

/* Works in the thread-default main context. Without @daemon, only the connection is followed. */
ClientSignals *client_signals_new(MgClient *client, gboolean daemon);
void client_signals_free(ClientSignals *signals);

/* Takes what the client knows now as the starting point, which is not announced. */
void client_signals_begin(ClientSignals *signals);
