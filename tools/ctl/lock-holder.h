/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The program that has locked a device without a lease. The daemon knows its pid, and /proc may say more. */
#pragma once

#include "output.h"

#include <mediagraph.h>

/* Has the daemon look at the locks now, since it sees some only late. A stuck device delays it by little. */
void lock_holder_prompt(GPtrArray *devices);

/* Each is empty if unknown. The program's name is its own choice, and not yet safe to print. */
char *lock_holder_program(MgDevice *device);
char *lock_holder_user(MgDevice *device);

/* For people: "cam" (pid 1042), without a lease, as libcamera does */
char *lock_holder_describe(MgDevice *device);

json_object *lock_holder_json(MgDevice *device);
