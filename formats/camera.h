/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One source of a pipeline, from the plan for it to what is remembered of it afterwards. */
#pragma once

#include "codes.h"
#include "interval.h"
#include "origins.h"
#include "search.h"
#include "timings.h"

typedef struct {
    Search search;
    Port *head; /* see search_find_head(); may be NULL */
    Signal signal;
    Interval home_interval;
    Pace pace;          /* as it was found */
    gboolean cropped;   /* Its own crop was the broker's when it was found. */
    gboolean rewritten; /* It is set afresh, rather than kept. */
    Interval interval;  /* once it has been set */
} Camera;

/* The sources of @ports that no other lease holds (of Camera): embedded data, then the lease's, then the
 * rest. */
GArray *cameras_find(const Ports *ports, Calls *calls, Mismatch *mismatch);

/* Reads the camera, and tells @origins, which may be NULL. It then has its home and its signal. */
void camera_observe(Camera *camera, GArray *origins);

/* Tells @origins that it is about to be written, or with @settled how it has been left. */
void camera_remember(const Camera *camera, GArray *origins, gboolean settled);

/* The port whose interval counts: the source's or, if that has none, that of the node at @end. May be NULL.
 */
Port *camera_find_clock(const Camera *camera, Port *end);

static inline gboolean camera_sends_metadata(const Camera *camera)
{
    return bus_code_is_metadata(camera->search.source->present.code);
}

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define CAMERAS_FOREACH(item, cameras)                                                                       \
    for (Camera *item = (cameras)->len > 0 ? (Camera *)(cameras)->data : NULL;                               \
         item && item < (Camera *)(cameras)->data + (cameras)->len; item++)
/* NOLINTEND(bugprone-macro-parentheses) */
