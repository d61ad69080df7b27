/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The control socket: a line in, a line out. */
#pragma once

#include "commands.h"

/* Serves @simulator from the main loop until the service is stopped. */
GSocketService *control_listen(const Simulator *simulator, GError **error);

/* Sends @words as one command to the simulator that we run in. Returns the fields after "ok", or NULL. */
char **control_send(char **words, GError **error);
