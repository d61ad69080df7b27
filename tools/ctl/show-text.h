/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "ctl.h"
#include "marks.h"

/* @device is NULL for a file. */
void show_text(const Graph *graph, MgDevice *device, const Marks *marks);
