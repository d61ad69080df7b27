/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes the calls on V4L2 nodes from the preloaded library, and answers them from a Machine. */
#pragma once

#include "machine.h"

/* There is one in a process, with threads of its own: the main one may be waiting for the daemon. */
gboolean v4l2_server_start(Machine *machine, GError **error);
