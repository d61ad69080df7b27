/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes a device's present state as a profile. */
#pragma once

#include "profile.h"

/*
 * The text is safe to print. @graph has its wires and formats. @neighbours (of DeviceInfo) are the machine's
 * other devices: the profile asks for a serial or a bus info only if it takes that to tell them apart.
 */
char *profile_write(const Graph *graph, const GArray *neighbours, gboolean at_plug);
