/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A sub-device's driver, made up from the formats that it starts with.
 *
 * Those show whether it changes the code, crops or scales. It then follows the V4L2 manual: a sink pad's
 * format passes through the rectangles to the source pads, and what cannot be done is adjusted.
 */
#pragma once

#include "v4l2-call.h"

#define SUBDEV_MAX_SIZE 16384

/* The active state of an entity, or the trial state that one open file has. */
typedef struct {
    Device *device;
    const Entity *entity;
    Formats *formats;
    const GArray *wires;
    gboolean is_trial;
} Subdev;

Subdev subdev_active(Device *device, const Entity *entity);

/* The state that @which names. */
Subdev subdev_for_call(V4l2Call *call, guint32 which);

/* Whether the driver has formats at all; rectangles; intervals. */
gboolean subdev_has_formats(const Subdev *subdev);
gboolean subdev_has_rectangles(const Subdev *subdev);
gboolean subdev_has_intervals(const Subdev *subdev);

/* @row must be one of @subdev's. */
void subdev_set_format(const Subdev *subdev, PadFormat *row, const BusFormat *wanted);
int subdev_set_rectangle(const Subdev *subdev, PadFormat *row, Rectangle which, struct v4l2_rect wanted);
void subdev_set_interval(const Subdev *subdev, PadFormat *row, struct v4l2_fract wanted);

/* Each returns 0 or FALSE after the last. */
guint32 subdev_list_code(const Subdev *subdev, const PadFormat *row, guint index);
gboolean subdev_list_size(const Subdev *subdev, const PadFormat *row,
                          struct v4l2_subdev_frame_size_enum *size);
gboolean subdev_list_interval(const Subdev *subdev, const PadFormat *row, guint index,
                              struct v4l2_fract *interval);

/* Gives each stream that the wires now have the default format, as S_ROUTING does. */
void subdev_reset_streams(const Subdev *subdev);
