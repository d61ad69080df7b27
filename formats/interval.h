/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The time from one frame to the next. Each takes a head: a source's port, or a video node's that stands for
 * it. */
#pragma once

#include "calls.h"

typedef struct v4l2_fract Interval;

/* What decides a head's interval, to put back. */
typedef struct {
    Interval stated; /* 0/0 if it has no frame interval */
    gboolean has_blanking;
    gint32 vertical;
    gint32 horizontal;
} Pace;

Pace pace_read(Calls *calls, const Port *head);
void pace_restore(Calls *calls, const Port *head, const Pace *pace);

/* From the frame interval, the DV timings or the blanking; 0/0 if it has none of them. */
Interval interval_read(Calls *calls, const Port *head);

/* Sets the nearest to @wanted, or for 0/0 to @home or the default blanking. Returns interval_read()'s answer.
 */
Interval interval_write(Calls *calls, const Port *head, Interval wanted, Interval home);

/* Those (of Interval) that the driver lists for a code or pixel format and a size, shortest first. */
GArray *interval_list(Calls *calls, const Port *head, guint32 code, Size size);

/* @ticks of a clock that has @rate a second, in lowest terms; 0/0 if either is 0. */
Interval interval_from_ticks(guint64 ticks, guint64 rate);

/* Whether both are known, and within one part in a hundred. */
gboolean intervals_agree(Interval a, Interval b);
