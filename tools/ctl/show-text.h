/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "ctl.h"

/* Prints @graph for a person. @device is NULL for a file's graph, and @holders is as for dot_write(). */
void show_text(const Graph *graph, MgDevice *device, const char *const *holders);
