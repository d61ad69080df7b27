/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What a caller asks of a pipeline. docs/picture-formats.md has the rules. */
#pragma once

#include "format.h"

/* The longest side of a picture. It keeps products of two sides, and rectangles' edges, well in range. */
#define LONGEST_SIDE 65535U

typedef struct {
    guint32 width;
    guint32 height;
} Size;

/* Whatever is 0 is not asked for. */
typedef struct {
    Size size;
    guint32 pixel_format;
    guint32 bus_code;
    struct v4l2_fract interval;
    struct v4l2_rect crop;
} Wish;

static inline gboolean wish_is_empty(const Wish *wish)
{
    return !wish->size.width && !wish->pixel_format && !wish->bus_code && !wish->interval.denominator &&
           !wish->crop.width;
}

static inline Size size_of(const BusFormat *format)
{
    return (Size){format->width, format->height};
}

static inline gboolean size_equal(Size a, Size b)
{
    return a.width == b.width && a.height == b.height;
}

static inline gboolean size_is_sane(Size size)
{
    return size.width > 0 && size.height > 0 && size.width <= LONGEST_SIDE && size.height <= LONGEST_SIDE;
}

static inline gboolean size_covers(Size size, Size other)
{
    return size.width >= other.width && size.height >= other.height;
}

static inline guint64 size_area(Size size)
{
    return (guint64)size.width * size.height;
}

/* As the kernel measures it when it picks a sensor's nearest mode. */
static inline guint64 size_distance(Size a, Size b)
{
    return (guint64)(MAX(a.width, b.width) - MIN(a.width, b.width)) +
           (MAX(a.height, b.height) - MIN(a.height, b.height));
}
