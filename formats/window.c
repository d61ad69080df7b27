/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "window.h"

#include "codes.h"

/* A driver that changes a side by no more than this is aligning it, not limiting it. */
#define MOST_ROUNDING 32

typedef struct v4l2_rect Area;

static Area area_of(Size size)
{
    return (Area){0, 0, size.width, size.height};
}

static Size area_size(Area area)
{
    return (Size){area.width, area.height};
}

/* @value * @times / @per, to the nearest even number. Those keep the Bayer pattern and the chroma pairs. */
static guint32 scale_even(guint32 value, guint32 times, guint32 per)
{
    guint64 scaled = ((guint64)value * times + per) / (2 * (guint64)MAX(per, 1)) * 2;

    return times == per ? value : (guint32)MIN(scaled, LONGEST_SIDE);
}

static Size scale_size(Size size, Size times, Size per)
{
    return (Size){
        size.width == per.width ? times.width : MAX(scale_even(size.width, times.width, per.width), 2),
        size.height == per.height ? times.height : MAX(scale_even(size.height, times.height, per.height), 2)};
}

/* @area of a picture that is scaled from @per to @times. */
static Area scale_area(Area area, Size times, Size per)
{
    Size size = scale_size(area_size(area), times, per);

    size = (Size){MIN(size.width, times.width), MIN(size.height, times.height)};
    return (Area){(gint32)MIN(scale_even(area.left, times.width, per.width), times.width - size.width),
                  (gint32)MIN(scale_even(area.top, times.height, per.height), times.height - size.height),
                  size.width, size.height};
}

Area window_centre(Area area, Size shape)
{
    guint32 width = CLAMP(scale_even(area.height, shape.width, shape.height), 1, area.width);
    guint32 height = CLAMP(scale_even(area.width, shape.height, shape.width), 1, area.height);

    return (Area){area.left + (gint32)((area.width - width) / 4 * 2),
                  area.top + (gint32)((area.height - height) / 4 * 2), width, height};
}

gboolean scaling_distorts(Size from, Size to)
{
    guint64 a = (guint64)from.width * to.height, b = (guint64)from.height * to.width;

    /* One part in 32, and two pixels each way. */
    return MAX(a, b) - MIN(a, b) > a / 32 + 2 * ((guint64)from.width + from.height);
}

gboolean resize_only_rounds(Resize resize)
{
    return ABS((gint64)resize.needed.width - resize.sent.width) <= MOST_ROUNDING &&
           ABS((gint64)resize.needed.height - resize.sent.height) <= MOST_ROUNDING;
}

Size resize_apply(Resize resize, Size size)
{
    Size sent = resize.sent, needed = resize.needed;
    gint64 wider = (gint64)needed.width - sent.width, taller = (gint64)needed.height - sent.height;

    if (resize_only_rounds(resize))
        return (Size){(guint32)CLAMP(size.width + wider, 1, LONGEST_SIDE),
                      (guint32)CLAMP(size.height + taller, 1, LONGEST_SIDE)};

    /* The side that has to change most decides. */
    gboolean narrower = (guint64)needed.width * sent.height < (guint64)needed.height * sent.width;
    gboolean by_width = size_covers(needed, sent) ? !narrower : narrower;
    guint32 times = by_width ? needed.width : needed.height, per = by_width ? sent.width : sent.height;
    return scale_size(size, (Size){times, times}, (Size){per, per});
}

/* Some bridges accept any size on their source pad and then send garbage, so it is not enough to try. */
gboolean port_scales(Calls *calls, Port *sink)
{
    guint32 function = port_entity(sink)->function;

    return sink->settable &&
           (function == MEDIA_ENT_F_PROC_VIDEO_SCALER || function == MEDIA_ENT_F_PROC_VIDEO_ISP ||
            port_has_rectangle(calls, sink, RECTANGLE_COMPOSE));
}

/* Crops the picture, of *@size and at @origin in the pad's terms, to *@want. Updates both if that cuts it. */
static void crop(Calls *calls, Port *port, Area origin, Size *size, Area *want, Flow *flow)
{
    Area area = {origin.left + want->left, origin.top + want->top, want->width, want->height};

    if (size_equal(area_size(*want), *size))
        area = origin;
    if (!port_write_rectangle(calls, port, RECTANGLE_CROP, &area) || size_equal(area_size(area), *size))
        return;
    *size = area_size(area);
    *want = area_of(*size);
    flow->owes_crop = FALSE;
}

static void crop_source(Calls *calls, Port *source, Size *size, Area *want, Flow *flow)
{
    Area bounds;

    if (!port_has_rectangle(calls, source, RECTANGLE_CROP))
        return;
    if (!port_read_rectangle(calls, source, V4L2_SEL_TGT_CROP_BOUNDS, &bounds))
        bounds = area_of(*size);
    crop(calls, source, bounds, size, want, flow);
}

Scaling window_fit(Calls *calls, Port *sink, Port *source, Size target, Flow *flow)
{
    Size size = size_of(&flow->format);
    gboolean cuts = flow->window.width > 0 && bus_code_encoding(flow->format.code) != ENCODING_COMPRESSED;
    Area want = cuts ? flow->window : area_of(size);

    if (target.width)
        want = window_centre(want, target);
    crop(calls, sink, area_of(size), &size, &want, flow);

    Scaling scaling = {size, target.width ? scale_size(size, target, area_size(want)) : size};
    Area compose = area_of(scaling.asked);
    if (port_write_rectangle(calls, sink, RECTANGLE_COMPOSE, &compose)) {
        scaling.got = area_size(compose);
        want = scale_area(want, scaling.got, size);
        size = scaling.got;
        if (target.width && size_equal(size, scaling.asked)) {
            want.width = MIN(target.width, size.width - want.left);
            want.height = MIN(target.height, size.height - want.top);
        }
    }
    crop_source(calls, source, &size, &want, flow);
    if (!scaling.got.width) {
        scaling = (Scaling){size, target.width ? scale_size(size, target, area_size(want)) : size};
        want = scale_area(want, scaling.asked, size);
        size = scaling.asked;
    }
    flow->format.width = size.width;
    flow->format.height = size.height;
    flow->window = size_equal(area_size(want), size) ? (Area){0} : want;
    return scaling;
}

/* Takes @area, a part of a picture that was cut from another by @cut and scaled to *@size, back to that
 * other. */
static void undo_cut(Area *area, Size *size, Area cut, Size before)
{
    *area = scale_area(*area, area_size(cut), *size);
    area->left += cut.left;
    area->top += cut.top;
    *size = before;
}

static void undo_source_crop(Calls *calls, Port *source, Area *area, Size *size)
{
    Area cut, bounds;

    if (!port_read_active_rectangle(calls, source, RECTANGLE_CROP, &cut) ||
        !port_read_active_rectangle(calls, source, RECTANGLE_CROP_BOUNDS, &bounds) ||
        cut.left < bounds.left || cut.top < bounds.top)
        return;
    cut.left -= bounds.left;
    cut.top -= bounds.top;
    undo_cut(area, size, cut, area_size(bounds));
}

Area window_read(Calls *calls, Port *end)
{
    Port *port = end->is_sink ? port_feeder(end) : end;
    BusFormat format;

    if (!port || !port_read_active(calls, port, &format) || !size_is_sane(size_of(&format)))
        return (Area){0};

    Size size = size_of(&format);
    Area area = area_of(size), cut;
    for (Port *sink; (sink = port_feeder(port)); port = port_feeder(sink)) {
        if (!port_read_active(calls, sink, &format) || !size_is_sane(size_of(&format)))
            return (Area){0};
        undo_source_crop(calls, port, &area, &size);
        if (!port_read_active_rectangle(calls, sink, RECTANGLE_CROP, &cut))
            cut = area_of(size_of(&format));
        undo_cut(&area, &size, cut, size_of(&format));
    }
    return area;
}
