/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* HDMI bridges and their like, whose size follows from the signal. */
#pragma once

#include "calls.h"

typedef enum {
    SIGNAL_NOT_A_BRIDGE,
    SIGNAL_ABSENT,
    SIGNAL_NEW,    /* The bridge is set to other timings than it detects. */
    SIGNAL_LOCKED, /* It is set to those that it detects. */
} SignalState;

typedef struct {
    SignalState state;
    int cause; /* an errno, if it is absent */
    struct v4l2_dv_timings timings;
} Signal;

/* Only reads. */
Signal timings_detect(Calls *calls, const Port *source);

/* The same, but gives a sender that has just been offered an EDID three seconds to start. */
Signal timings_await(Calls *calls, const Port *source);

/* Sets NO_SIGNAL with the cause, and returns FALSE. */
gboolean timings_fail(const Port *source, const Signal *signal, GError **error);

Size timings_size(const struct v4l2_dv_timings *timings);
struct v4l2_fract timings_interval(const struct v4l2_dv_timings *timings);
