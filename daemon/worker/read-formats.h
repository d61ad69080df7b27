/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "graph.h"

/* Asks every entity's node for its formats and timings. What cannot be read is left out. */
Formats *read_formats(const Graph *graph);
