/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a camera can deliver at a capture node. Listing asks only the drivers' lists and trial state. */
#pragma once

#include "ports.h"

typedef struct {
    guint32 sink; /* the capture entity's id */
    guint32 pixel_format;
    Size size;
    GArray *intervals; /* of struct v4l2_fract, shortest first; empty if unknown */
} Mode;

/* An empty GArray of Mode that frees their intervals. */
GArray *modes_new(void);

typedef struct {
    guint32 entity;
    GArray *modes; /* of Mode; it may be shared, and never changes */
} CameraModes;

/* An empty GArray of CameraModes that unrefs their modes. */
GArray *camera_modes_new(void);

/*
 * Appends the modes of @holding's one route, in the graph as it would be with that route leased. Returns
 * FALSE if the answer may not last: it follows from a signal, or some driver was too busy to be tried or
 * failed.
 */
gboolean modes_list(const Holding *holding, Driver *driver, GArray *modes);

/* Takes out the last sink's modes if @most earlier sinks each have the same formats and sizes. */
void modes_drop_repeat(GArray *modes, guint most);
