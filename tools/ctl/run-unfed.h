/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A lease turns off every link that it did not ask for, which can leave it without a source of pictures. */
#pragma once

#include "ctl.h"

/* Warns of each entity in @lease that passes data on, and has links that could feed it, but none that does.
 */
void run_warn_unfed(MgLease *lease, const Graph *graph);
