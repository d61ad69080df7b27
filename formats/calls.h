/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The V4L2 calls of a search for formats.
 *
 * A search runs on the drivers' trial state, which nobody else sees, and notes each write as a Step. Only a
 * search that has succeeded is then played to the active state. Where a driver's trial state is missing or
 * tells another story, the same search runs on the active state instead.
 */
#pragma once

#include "ports.h"

/* No driver has this many codes, sizes or pixel formats. One that never says "no more" is cut off here. */
#define MOST_LISTED 256

typedef enum {
    STEP_FORMAT,
    STEP_RECTANGLE,
    STEP_VIDEO,
} StepKind;

/* A write, with what the driver made of it. */
typedef struct {
    StepKind kind;
    Port *port;
    Rectangle which;
    union {
        BusFormat format;
        struct v4l2_rect rectangle;
        VideoFormat video;
    };
} Step;

typedef struct {
    Driver *driver;
    gboolean trial;
    gboolean may_guess; /* rather than fail, where a driver is too busy even for a trial */
    gboolean doubtful;  /* The trial state has shown that it cannot be relied on. */
    guint budget;       /* the calls that are left */
    GArray *steps;      /* of Step */
    GError *failure;    /* the first refusal that was for more than a lack of support; it ends a search */
} Calls;

/* Whether the errno @code is 0. Sets *@failure, if it is clear, unless @code means a lack of support. */
gboolean call_succeeded(const Entity *entity, int code, GError **failure);

/* Takes one from the budget. FALSE once there is none, or a failure. */
gboolean calls_go_on(Calls *calls);

/* Any call on @port's entity. */
gboolean port_call(Calls *calls, const Port *port, unsigned long request, void *argument);

gboolean port_read_active(Calls *calls, const Port *port, BusFormat *format);
gboolean port_read_active_video(Calls *calls, const Port *port, VideoFormat *format);
gboolean port_read_active_rectangle(Calls *calls, Port *port, Rectangle which, struct v4l2_rect *area);
gboolean port_has_rectangle(Calls *calls, Port *port, Rectangle which);

/* These use the state that the search runs on. A write leaves in its argument what the driver made of it. */
gboolean port_read(Calls *calls, const Port *port, BusFormat *format);
gboolean port_read_rectangle(Calls *calls, const Port *port, guint32 target, struct v4l2_rect *area);
void port_write(Calls *calls, Port *port, BusFormat *format);
gboolean port_write_rectangle(Calls *calls, Port *port, Rectangle which, struct v4l2_rect *area);
gboolean port_write_video(Calls *calls, Port *port, VideoFormat *format);

/* Whether the active state is already as @step would leave it. */
gboolean step_is_done(Calls *calls, const Step *step);

/* Makes @step on the active state. FALSE if the driver's answer is not the one that it gave in the trial. */
gboolean step_play(Calls *calls, const Step *step);

typedef struct {
    Size least;
    Size most;
} SizeRange;

static inline Size size_clamp(Size size, const SizeRange *range)
{
    return (Size){CLAMP(size.width, range->least.width, range->most.width),
                  CLAMP(size.height, range->least.height, range->most.height)};
}

/* A pad's bus codes, for the caller to free. */
GArray *port_list_codes(Calls *calls, const Port *port);

/* A pad's sizes (of SizeRange) for a bus code, or a video node's for a pixel format. */
GArray *port_list_sizes(Calls *calls, const Port *port, guint32 code);

/* A video node's pixel formats: those that it lists for @code, or all for 0. The list stays the stage's. */
const GArray *port_list_pixel_formats(Calls *calls, const Port *port, guint32 code);
