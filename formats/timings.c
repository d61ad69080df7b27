/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "timings.h"

#include <errno.h>

#include "graph-error.h"
#include "interval.h"
#include "safe-text.h"

/* A sender reads the EDID, changes its mode and starts, and then the bridge locks on. */
#define LOOKS_AFTER_EDID 60
#define PAUSE_MS 50

Size timings_size(const struct v4l2_dv_timings *timings)
{
    return (Size){timings->bt.width, timings->bt.height};
}

struct v4l2_fract timings_interval(const struct v4l2_dv_timings *timings)
{
    return interval_from_ticks((guint64)V4L2_DV_BT_FRAME_WIDTH(&timings->bt) *
                                   V4L2_DV_BT_FRAME_HEIGHT(&timings->bt),
                               timings->bt.pixelclock);
}

/* A measured clock wavers. */
static gboolean timings_agree(const struct v4l2_dv_timings *a, const struct v4l2_dv_timings *b)
{
    return size_equal(timings_size(a), timings_size(b)) && a->bt.interlaced == b->bt.interlaced &&
           (a->bt.pixelclock == b->bt.pixelclock ||
            intervals_agree(timings_interval(a), timings_interval(b)));
}

Signal timings_detect(Calls *calls, const Port *source)
{
    Signal signal = {0};
    struct v4l2_dv_timings present = {0};

    if (!source->settable)
        return signal;
    signal.cause =
        driver_ioctl(calls->driver, port_entity(source), VIDIOC_SUBDEV_QUERY_DV_TIMINGS, &signal.timings);
    if (signal.cause == 0 && !size_is_sane(timings_size(&signal.timings)))
        signal.cause = ERANGE;
    if (signal.cause == ENOLINK || signal.cause == ENOLCK || signal.cause == ERANGE)
        signal.state = SIGNAL_ABSENT;
    else if (call_succeeded(port_entity(source), signal.cause, &calls->failure))
        signal.state = port_call(calls, source, VIDIOC_SUBDEV_G_DV_TIMINGS, &present) &&
                               timings_agree(&present, &signal.timings)
                           ? SIGNAL_LOCKED
                           : SIGNAL_NEW;
    return signal;
}

Signal timings_await(Calls *calls, const Port *source)
{
    Signal signal = timings_detect(calls, source);

    for (guint i = 0; signal.state == SIGNAL_ABSENT && i < LOOKS_AFTER_EDID; i++) {
        calls->driver->pause(calls->driver, PAUSE_MS);
        signal = timings_detect(calls, source);
    }
    return signal;
}

gboolean timings_fail(const Port *source, const Signal *signal, GError **error)
{
    g_autofree char *name = text_quote(port_entity(source)->name);

    return graph_fail(error, GRAPH_ERROR_NO_SIGNAL, "%s %s", name,
                      signal->cause == ENOLINK  ? "has no signal"
                      : signal->cause == ENOLCK ? "cannot lock on to its signal"
                                                : "has a signal that is out of its range");
}
