/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Drivers to order, for boards that the guest's kernel cannot play. They follow the V4L2 manual: a sink pad's
 * format passes to the source pads, and a driver adjusts what it cannot do.
 */
#pragma once

#include "driver.h"

#define FAKE_PADS 4

typedef enum {
    FAKE_NO_NODE,
    FAKE_SUBDEV,
    FAKE_VIDEO,
} FakeKind;

typedef enum {
    TRIAL_TRUE,
    TRIAL_MISSING,
    TRIAL_STALE, /* Its source pads follow the active sink pad. */
    TRIAL_BUSY,
} Trial;

typedef struct {
    BusFormat formats[FAKE_PADS];
    struct v4l2_rect crop, compose, source_crop;
} FakeState;

/* Each list ends with 0. */
typedef struct {
    const char *name;
    FakeKind kind;
    guint32 function;
    const char *pads; /* a letter each: i for a sink, o for a source */

    guint32 sink_codes[4];   /* none: any */
    guint32 source_codes[4]; /* none: that of pad 0 */
    guint32 metadata_pads;   /* a mask */
    guint32 modes[4][2];     /* the only sizes of a sensor; none: any */
    guint32 alignment;       /* of the width at a sink */
    guint32 widest;          /* at a sink; 0: any */
    guint32 widest_sent;     /* at a source pad; 0: any */
    guint32 field;           /* the only field order; 0: any */
    gboolean crops;          /* at pad 0; a sensor then sends what it crops from 800x600 */
    gboolean composes;       /* at pad 0 */
    gboolean crops_source;   /* and keeps that rectangle when the sink's format changes */
    gboolean free_size;      /* The source pad takes any size. */
    gboolean read_only;
    gboolean busy;
    Trial trial_kind;
    gint64 pixel_rate; /* If set, it has blanking: 200 pixels a line, and by default 100 lines. */
    gboolean is_bridge;
    guint32 signal[2];  /* what a bridge is sent, once it has an EDID */
    guint signal_delay; /* in milliseconds from then */

    guint32 capabilities;        /* of a video node */
    guint32 pixel_formats[5][2]; /* and the bus code that each needs */
    gboolean has_buffers;

    FakeState active, trial;
    struct v4l2_format video;
    gint32 vblank;
    guint8 edid[256];
    guint edid_blocks;
    guint waited;
} Fake;

/* Counts in *@writes the calls that may change the active state. */
int fake_ioctl(Fake *fake, unsigned long request, void *argument, guint *writes);

/* Sets every format to 800x600. */
void fake_reset(Fake *fake);
