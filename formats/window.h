/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Crop and compose rectangles: which part of a picture passes an entity, and at what size. */
#pragma once

#include "calls.h"
#include "mismatch.h"

/* What an entity was asked to scale. */
typedef struct {
    Size from;
    Size asked;
    Size got; /* empty if it is the source pad's format that decides */
} Scaling;

/* Whether the entity may send another size than it receives at @sink, without losing the edges. */
gboolean port_scales(Calls *calls, Port *sink);

/*
 * Sets the rectangles between @sink, whose format @flow has, and @source. Leaves in @flow the size to ask of
 * @source. With a @target the entity crops to that shape and scales to that size. Otherwise it passes the
 * whole picture, or the flow's window, whatever an earlier user left.
 */
Scaling window_fit(Calls *calls, Port *sink, Port *source, Size target, Flow *flow);

/* The middle of @area, in the shape of @shape. */
struct v4l2_rect window_centre(struct v4l2_rect area, Size shape);

/* Whether scaling @from to @to changes the shape by more than rounding does. */
gboolean scaling_distorts(Size from, Size to);

gboolean resize_only_rounds(Resize resize);

/* @size, changed as @resize asks: by as many pixels if it only rounds, and else keeping its shape. */
Size resize_apply(Resize resize, Size size);

/* The part of its source's picture that comes out at @end as things stand; empty if that cannot be told. */
struct v4l2_rect window_read(Calls *calls, Port *end);
