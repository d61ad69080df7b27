/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Drivers to order, behind ioctl(), for boards that the guest's kernel cannot play. They follow the V4L2
 * manual: a sink pad's format passes to the source pads, and a driver adjusts what it cannot do.
 */
#pragma once

#include <linux/v4l2-subdev.h>

#include "graph-builder.h"
#include "stages.h"

#define FAKE_PADS 4

typedef enum {
    FAKE_NO_NODE,
    FAKE_SUBDEV,
    FAKE_VIDEO,
} FakeKind;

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
    guint32 field;           /* the only field order; 0: any */
    gboolean crops;          /* at pad 0 */
    gboolean composes;       /* at pad 0 */
    gboolean crops_source;   /* and keeps that rectangle when the sink's format changes */
    gboolean free_size;      /* The source pad takes any size. */
    gboolean read_only;
    gboolean busy;

    guint32 capabilities;        /* of a video node */
    guint32 pixel_formats[5][2]; /* and the bus code that each needs */

    struct v4l2_mbus_framefmt formats[FAKE_PADS];
    struct v4l2_rect crop, compose, source_crop;
    struct v4l2_format video;
    int fd;
} Fake;

typedef struct {
    guint source, source_pad, sink, sink_pad; /* Entities count from 1, so that 0 ends a list. */
} FakeLink;

typedef struct {
    Fake *fakes;
    Graph *graph;
    Pipeline *pipeline; /* of everything, with its nodes open */
} Board;

/* @fakes ends with one that has no name. Every link is enabled, and every format starts at 800x600. */
Board *board_new(Fake *fakes, const FakeLink *links);
void board_free(Board *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Board, board_free)

/* Checks every link as the kernel does when streaming starts. */
void board_assert_streams(const Board *board);
