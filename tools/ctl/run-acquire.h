/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* How `run` comes by its lease: the choice of device, and waiting. */
#pragma once

#include "run-options.h"

/*
 * Takes the lease that @options describe, with the format if they ask for one. With --wait it also waits for
 * a device, a camera or a signal that has yet to appear. If it needs a password, it has the formats mended
 * too.
 */
MgLease *run_acquire(Ctl *ctl, const RunOptions *options, GError **error);
