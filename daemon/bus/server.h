/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The daemon's connection to the system bus, and everything that it shows there. */
#pragma once

#include "broker.h"

typedef struct Server Server;

/* Connects, and starts a broker with its state in @directory. */
Server *server_new(const char *directory, GError **error);

/* Only once the broker has no workers. */
void server_free(Server *server);

Broker *server_broker(const Server *server);

/* Takes the well-known name, after which calls arrive. */
gboolean server_take_name(Server *server, GError **error);

gboolean server_is_connected(const Server *server);
void server_flush(Server *server);
