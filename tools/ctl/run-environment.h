/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the command of `run` is told. */
#pragma once

#include "ctl.h"

/* Our own environment, with the MEDIAGRAPH_ variables of @lease. */
GStrv run_environment_new(MgLease *lease, const Graph *graph, GError **error);
