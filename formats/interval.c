/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "interval.h"

#include "timings.h"

#define MOST_INTERVALS 32

static gboolean is_known(Interval interval)
{
    return interval.numerator > 0 && interval.denominator > 0;
}

static double seconds(Interval interval)
{
    return (double)interval.numerator / interval.denominator;
}

gboolean intervals_agree(Interval a, Interval b)
{
    return is_known(a) && is_known(b) && ABS(seconds(a) - seconds(b)) <= seconds(a) / 100;
}

Interval interval_from_ticks(guint64 ticks, guint64 rate)
{
    guint64 divisor = ticks, rest = rate;

    if (!ticks || !rate)
        return (Interval){0};
    while (rest > 0) {
        guint64 next = divisor % rest;
        divisor = rest;
        rest = next;
    }
    divisor *= MAX(ticks, rate) / divisor / G_MAXUINT32 + 1;

    Interval interval = {(guint32)(ticks / divisor), (guint32)(rate / divisor)};
    return is_known(interval) ? interval : (Interval){0};
}

static Interval exchange_stated(Calls *calls, const Port *head, gboolean write, Interval interval)
{
    struct v4l2_subdev_frame_interval pad = {head->pad->index, interval};
    struct v4l2_streamparm node = {head->stage->buffer_type, .parm.capture.timeperframe = interval};

    SUBDEV_STREAM_AFTER(&pad, interval) = head->stream;
    if (port_is_video(head))
        interval = port_call(calls, head, write ? VIDIOC_S_PARM : VIDIOC_G_PARM, &node)
                       ? node.parm.capture.timeperframe
                       : (Interval){0};
    else
        interval = port_call(calls, head,
                             write ? VIDIOC_SUBDEV_S_FRAME_INTERVAL : VIDIOC_SUBDEV_G_FRAME_INTERVAL, &pad)
                       ? pad.interval
                       : (Interval){0};
    return is_known(interval) ? interval : (Interval){0};
}

static Interval read_stated(Calls *calls, const Port *head)
{
    return exchange_stated(calls, head, FALSE, (Interval){0});
}

/* A driver that changed its rate with its mode may go on stating the old one until it is set to that too. */
static Interval write_stated(Calls *calls, const Port *head, Interval wanted)
{
    Interval taken = exchange_stated(calls, head, TRUE, wanted), stated = read_stated(calls, head);

    if (is_known(taken) && is_known(stated) && !intervals_agree(taken, stated)) {
        exchange_stated(calls, head, TRUE, stated);
        exchange_stated(calls, head, TRUE, wanted);
    }
    return taken;
}

static gboolean read_control(Calls *calls, const Port *head, struct v4l2_ext_control *control)
{
    struct v4l2_ext_controls controls = {.count = 1, .controls = control};

    return !port_is_video(head) && port_call(calls, head, VIDIOC_G_EXT_CTRLS, &controls);
}

/* Sets a control to the nearest that it has to *@wanted, or with NULL to its default. */
static void write_control(Calls *calls, const Port *head, guint32 id, const double *wanted)
{
    struct v4l2_query_ext_ctrl range = {.id = id};
    struct v4l2_ext_control now = {.id = id};

    if (!read_control(calls, head, &now) || !port_call(calls, head, VIDIOC_QUERY_EXT_CTRL, &range) ||
        (range.flags & V4L2_CTRL_FLAG_READ_ONLY))
        return;

    double value = wanted ? *wanted + 0.5 : (double)range.default_value;
    value = CLAMP(value, (double)range.minimum, (double)range.maximum);

    struct v4l2_ext_control control = {.id = id, .value = (gint32)CLAMP(value, 0, G_MAXINT32)};
    if (control.value != now.value)
        port_call(calls, head, VIDIOC_S_EXT_CTRLS,
                  &(struct v4l2_ext_controls){.count = 1, .controls = &control});
}

Pace pace_read(Calls *calls, const Port *head)
{
    struct v4l2_ext_control vertical = {.id = V4L2_CID_VBLANK}, horizontal = {.id = V4L2_CID_HBLANK};
    Pace pace = {read_stated(calls, head)};

    pace.has_blanking = read_control(calls, head, &vertical) && read_control(calls, head, &horizontal) &&
                        vertical.value >= 0 && horizontal.value >= 0;
    pace.vertical = vertical.value;
    pace.horizontal = horizontal.value;
    return pace;
}

void pace_restore(Calls *calls, const Port *head, const Pace *pace)
{
    if (is_known(pace->stated))
        write_stated(calls, head, pace->stated);
    if (pace->has_blanking) {
        write_control(calls, head, V4L2_CID_HBLANK, &(double){pace->horizontal});
        write_control(calls, head, V4L2_CID_VBLANK, &(double){pace->vertical});
    }
}

/* A sensor's frame with its blanking, in pixels. */
typedef struct {
    guint64 line;
    guint32 height;
    guint32 blank_lines;
    guint64 pixel_rate;
} Raster;

static gboolean read_raster(Calls *calls, const Port *head, const Pace *pace, Raster *raster)
{
    struct v4l2_ext_control rate = {.id = V4L2_CID_PIXEL_RATE};
    BusFormat format;

    if (!pace->has_blanking || !read_control(calls, head, &rate) || rate.value64 <= 0 ||
        !port_read_active(calls, head, &format) || !size_is_sane(size_of(&format)))
        return FALSE;
    *raster = (Raster){(guint64)format.width + pace->horizontal, format.height, pace->vertical, rate.value64};
    return TRUE;
}

static int compare_intervals(const void *a, const void *b)
{
    double x = seconds(*(const Interval *)a), y = seconds(*(const Interval *)b);

    return (x > y) - (x < y);
}

static gboolean read_listed(Calls *calls, const Port *head, guint32 code, Size size, guint32 index,
                            GArray *listed)
{
    struct v4l2_subdev_frame_interval_enum pad = {
        index, head->pad->index, code, size.width, size.height, .which = V4L2_SUBDEV_FORMAT_ACTIVE};
    struct v4l2_frmivalenum node = {index, code, size.width, size.height};

    SUBDEV_STREAM_AFTER(&pad, which) = head->stream;
    if (port_is_video(head) ? !port_call(calls, head, VIDIOC_ENUM_FRAMEINTERVALS, &node)
                            : !port_call(calls, head, VIDIOC_SUBDEV_ENUM_FRAME_INTERVAL, &pad))
        return FALSE;

    /* Of a range, the shortest, which lies where a discrete one does. */
    Interval interval = port_is_video(head) ? node.discrete : pad.interval;
    gboolean is_new = is_known(interval);
    for (guint i = 0; is_new && i < listed->len; i++)
        is_new = compare_intervals(&interval, &g_array_index(listed, Interval, i)) != 0;
    if (is_new)
        g_array_append_val(listed, interval);
    return TRUE;
}

GArray *interval_list(Calls *calls, const Port *head, guint32 code, Size size)
{
    GArray *listed = g_array_new(FALSE, FALSE, sizeof(Interval));

    for (guint32 index = 0; index < MOST_INTERVALS && read_listed(calls, head, code, size, index, listed);)
        index++;
    g_array_sort(listed, compare_intervals);
    return listed;
}

/* A stated interval may be left over from a faster mode. */
static Interval limit_to_mode(Calls *calls, const Port *head, Interval stated)
{
    BusFormat format;

    if (!port_read_active(calls, head, &format))
        return stated;

    g_autoptr(GArray) listed = interval_list(calls, head, format.code, size_of(&format));
    if (listed->len > 0 && compare_intervals(&stated, listed->data) < 0)
        return g_array_index(listed, Interval, 0);
    return stated;
}

Interval interval_read(Calls *calls, const Port *head)
{
    Pace pace = pace_read(calls, head);
    struct v4l2_dv_timings timings = {0};
    Raster raster;

    if (is_known(pace.stated))
        return limit_to_mode(calls, head, pace.stated);
    if (read_raster(calls, head, &pace, &raster))
        return interval_from_ticks(raster.line * ((guint64)raster.height + raster.blank_lines),
                                   raster.pixel_rate);
    return port_call(calls, head, VIDIOC_SUBDEV_G_DV_TIMINGS, &timings) ? timings_interval(&timings)
                                                                        : (Interval){0};
}

Interval interval_write(Calls *calls, const Port *head, Interval wanted, Interval home)
{
    Interval stated = is_known(wanted) ? wanted : home;
    Raster raster;

    write_control(calls, head, V4L2_CID_HBLANK, NULL);
    write_control(calls, head, V4L2_CID_VBLANK, NULL);
    if (is_known(stated) && is_known(stated = write_stated(calls, head, stated)))
        return stated;
    if (is_known(wanted)) {
        Pace pace = pace_read(calls, head);
        if (read_raster(calls, head, &pace, &raster)) {
            double lines = seconds(wanted) * (double)raster.pixel_rate / (double)raster.line - raster.height;
            write_control(calls, head, V4L2_CID_VBLANK, &lines);
        }
    }
    return interval_read(calls, head);
}
