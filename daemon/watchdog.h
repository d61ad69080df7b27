/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* systemd's watchdog, without waking an idle daemon. */
#pragma once

#include "broker.h"

/* Returns the id of a source on the main loop, or 0 if the unit has no watchdog. */
guint watchdog_add(const Broker *broker);
