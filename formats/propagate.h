/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Takes one format from a source through all that it feeds.
 *
 * The kernel checks each enabled link only when streaming starts, and no driver tells its neighbour anything.
 * So this does what a person does with media-ctl: copy what a source pad sends to the sink pads that it
 * feeds, see what comes out on the far side, and go on. Converters offer their codes in turn until everything
 * after them agrees, and a scaler makes room for a sink that takes less than it was sent.
 */
#pragma once

#include "calls.h"
#include "mismatch.h"

typedef struct {
    Calls *calls;
    Mismatch *mismatch;
    Size target;          /* for scalers; empty to scale only where a sink needs it */
    guint32 pixel_format; /* for the nodes that the caller reads; 0 for any */
    guint32 preferred;    /* a pixel format for a node whose source is unknown */
    gboolean mends;       /* A node keeps its pixel format if that still fits. */
    gboolean frozen;      /* Only video nodes may change. */
} Propagation;

/* Whether the caller's pixel format and size are meant for @port. */
gboolean port_takes_wish(const Port *port);

/*
 * Sends @flow from @source, a port that nothing feeds and whose own format is dealt with. While the flow is
 * kept, whatever agrees with it is left alone. The ports' flows and video formats hold the result.
 */
gboolean propagate(const Propagation *propagation, Port *source, Flow flow);
