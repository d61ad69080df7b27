/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What each source sent before the broker changed it, so that a request's result does not depend on earlier
 * ones. Whatever is found different from how the broker left it was changed by somebody else, and is the new
 * origin.
 */
#pragma once

#include "format.h"

typedef struct {
    BusFormat format; /* For a video node, code is the pixel format. */
    struct v4l2_fract interval;
} SourceState;

typedef struct {
    guint32 entity;
    guint32 pad;
    guint32 stream;
    guint32 unsettled; /* The broker has written, or may have, since it noted @left. */
    guint32 cropped;   /* The source's own crop is the broker's. */
    SourceState home;
    SourceState left;
} Origin;

/* An empty GArray of Origin. */
GArray *origins_new(void);

gboolean origins_equal(const GArray *a, const GArray *b);

/* Takes in that a source has @now. The result lasts until the next call. */
Origin *origins_observe(GArray *origins, guint32 entity, guint32 pad, guint32 stream, const SourceState *now);
