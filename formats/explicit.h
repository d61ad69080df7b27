/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Writes values that a person spelled out, as media-ctl does: nothing is chosen, and nothing checked. What
 * the driver adjusts counts as set, and comes back in the argument. After a failure, nothing is undone.
 */
#pragma once

#include "driver.h"

typedef enum {
    EXPLICIT_AS_TYPED,
    /*
     * The value may have been read from the pad, so a part that the driver shows but will not set is no
     * failure. It comes back as it stands.
     */
    EXPLICIT_AS_SAVED,
} ExplicitMode;

/*
 * Sets a sink's format, the crop, the compose rectangle, a source's format and the interval, in that order.
 * It leaves out a format with no size, an interval of 0 and a rectangle at an offset of -1. A source's format
 * and interval are then copied along each enabled link; @notes gets a sentence for each sink that refuses.
 */
gboolean explicit_set_pad(Driver *driver, const Pad *pad, PadFormat *value, ExplicitMode mode,
                          GPtrArray *notes, GError **error);

/* The buffer type is the node's own. */
gboolean explicit_set_video(Driver *driver, const Entity *entity, VideoFormat *video, GError **error);

/*
 * Timings of width 0 stand for those that the bridge detects; with no signal the error is NO_SIGNAL. No EDID
 * is saved, so with EXPLICIT_AS_SAVED a bridge that has none first gets ours.
 */
gboolean explicit_set_timings(Driver *driver, const Entity *entity, struct v4l2_bt_timings *timings,
                              ExplicitMode mode, GError **error);
