/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the formats that a sub-device starts with tell of its driver. For subdev*.c alone. */
#pragma once

#include "subdev.h"

#define MIN_SENSOR_SIZE 16

/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define FOREACH_ROW(row, formats, owner)                                                                     \
    for (PadFormat *row = model_next_row(formats, owner, NULL); row;                                         \
         row = model_next_row(formats, owner, row))
/* NOLINTEND(bugprone-macro-parentheses) */

/* What the entity does to the stream on its way to a source pad. */
typedef struct {
    guint32 from; /* It turns codes like this one into @to; both are 0 if it converts nothing. */
    guint32 to;
    gboolean scales;
} Work;

static inline struct v4l2_rect whole(guint32 width, guint32 height)
{
    return (struct v4l2_rect){0, 0, width, height};
}

PadFormat *model_next_row(const Formats *formats, const Entity *entity, PadFormat *after);

gboolean model_is_sink(const Subdev *subdev, guint32 pad);

/* How @row started. A stream that a later table made is like another of its pad, or of its side. */
const PadFormat *model_initial_row(const Subdev *subdev, const PadFormat *row);

/* The kernel groups codes by their top digit. */
gboolean model_is_picture_code(guint32 code);

/* A pad for statistics or parameters keeps its format. One that is only blank has no other beside it. */
gboolean model_is_fixed(const Subdev *subdev, const PadFormat *row);

/* The sink stream that @source comes from: by its wire, or else the first that is linked. NULL for a
 * sensor's. */
const PadFormat *model_find_feed(const Subdev *subdev, const PadFormat *source);

/* The picture after @row's rectangles, as far as the one before @end. */
struct v4l2_rect model_size_before(const PadFormat *row, Rectangle end);

struct v4l2_rect model_unscaled_size(const PadFormat *sink, const PadFormat *source);

Work model_find_work(const Subdev *subdev, const PadFormat *row);

gboolean model_converts(Work work, const PadFormat *sink);

struct v4l2_rect model_largest_size(const Subdev *subdev, const PadFormat *row);

const PadTimings *model_current_timings(const Subdev *subdev, const PadFormat *row);
