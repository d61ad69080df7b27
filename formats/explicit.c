/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "explicit.h"

#include <errno.h>

#include "edid.h"
#include "graph-error.h"
#include "pad-exchange.h"
#include "safe-text.h"

/* A sender takes a moment to read a new EDID and start. */
#define SENDER_LOOKS 30
#define LOOK_MS 100

typedef enum {
    PART_FORMAT,
    PART_CROP,
    PART_COMPOSE,
    PART_INTERVAL,
} Part;

static const char *const part_names[] = {"format", "crop", "compose rectangle", "frame interval"};

static Rectangle rectangle_of(Part part)
{
    return part == PART_CROP ? RECTANGLE_CROP : RECTANGLE_COMPOSE;
}

static gboolean is_given(const PadFormat *value, Part part)
{
    const struct v4l2_rect *rectangle = &value->rectangles[rectangle_of(part)];

    if (part == PART_FORMAT)
        return value->format.width && value->format.height;
    if (part == PART_INTERVAL)
        return value->interval.numerator != 0;
    return pad_format_has(value, rectangle_of(part)) && rectangle->left != -1 && rectangle->top != -1;
}

static gboolean has_stream_numbers(const Pad *pad, const PadFormat *value)
{
    /* Where they do not count, the kernel would take any stream for stream 0. */
    return value->stream == 0 || pad->entity->wiring == WIRING_TABLE;
}

/* Returns 0 or an errno. */
static int exchange(Driver *driver, const Pad *pad, PadFormat *value, Part part, gboolean write)
{
    const Entity *entity = pad->entity;

    if (entity_is_io(entity))
        return ENOTTY;
    if (!has_stream_numbers(pad, value))
        return EINVAL;
    if (part == PART_FORMAT)
        return exchange_format(driver, entity, write ? VIDIOC_SUBDEV_S_FMT : VIDIOC_SUBDEV_G_FMT, value);
    if (part == PART_INTERVAL)
        return exchange_interval(
            driver, entity, write ? VIDIOC_SUBDEV_S_FRAME_INTERVAL : VIDIOC_SUBDEV_G_FRAME_INTERVAL, value);
    return exchange_rectangle(driver, entity, write ? VIDIOC_SUBDEV_S_SELECTION : VIDIOC_SUBDEV_G_SELECTION,
                              value, rectangle_of(part));
}

static const char *explain(const Pad *pad, const PadFormat *value, int code)
{
    const Entity *entity = pad->entity;

    if (entity_is_io(entity))
        return "it is a video node, whose format the program that streams from it sets";
    if (!entity_format_interface(entity))
        return "it has no device node; drivers make those once every sensor has been found";
    if (!has_stream_numbers(pad, value))
        return "it has no routing table, or the kernel's streams API is off, so it has only stream 0";
    if (code == EINVAL && entity->wiring != WIRING_UNKNOWN && !(pad_streams(pad) >> value->stream & 1))
        return "no active route has that pad and stream";
    if (code == ENOTTY)
        return "its driver cannot set one";
    return code == EINVAL ? "its driver has none on that pad, or refuses this one (Invalid argument)" : NULL;
}

static gboolean fail(const char *what, const char *place, const char *cause, int code, GError **error)
{
    GraphError kind = code == EBUSY    ? GRAPH_ERROR_BUSY
                      : code == ENOTTY ? GRAPH_ERROR_NOT_SUPPORTED
                                       : GRAPH_ERROR_FAILED;

    return graph_fail(error, kind, "Cannot set the %s of %s: %s%s", what, place, cause ?: g_strerror(code),
                      code == EBUSY ? "; something is streaming through it" : "");
}

static gboolean fail_part(const Pad *pad, const PadFormat *value, Part part, int code, GError **error)
{
    g_autofree char *name = text_quote(pad->entity->name);
    g_autofree char *place = value->stream ? g_strdup_printf("%s:%u/%u", name, pad->index, value->stream)
                                           : g_strdup_printf("%s:%u", name, pad->index);

    return fail(part_names[part], place, explain(pad, value, code), code, error);
}

static gboolean set_part(Driver *driver, const Pad *pad, PadFormat *value, Part part, ExplicitMode mode,
                         GError **error)
{
    int code = is_given(value, part) ? exchange(driver, pad, value, part, TRUE) : 0;

    if (mode == EXPLICIT_AS_SAVED && (code == ENOTTY || code == EINVAL)) {
        PadFormat now = *value;

        /* A rectangle or an interval may yet follow from the format. A format has to be right. */
        if (exchange(driver, pad, &now, part, FALSE) == 0 &&
            (part != PART_FORMAT || bus_formats_agree(&value->format, &now.format)))
            return TRUE;
    }
    return code == 0 || fail_part(pad, value, part, code, error);
}

/* Some drivers work out a source's crop from its format, and some reset it with the format. */
static void settle_part(Driver *driver, const Pad *pad, const PadFormat *asked, PadFormat *value, Part part)
{
    if (!is_given(asked, part) || exchange(driver, pad, value, part, FALSE) != 0 || part != PART_CROP ||
        !memcmp(&value->rectangles[RECTANGLE_CROP], &asked->rectangles[RECTANGLE_CROP],
                sizeof(struct v4l2_rect)))
        return;

    PadFormat again = *asked;
    if (exchange(driver, pad, &again, part, TRUE) == 0)
        value->rectangles[RECTANGLE_CROP] = again.rectangles[RECTANGLE_CROP];
}

/* media-ctl passes over sinks that have one of the oldest functions, such as a sensor's or a tuner's. */
static gboolean takes_copies(const Entity *entity)
{
    gboolean is_old = entity->function >= MEDIA_ENT_F_OLD_BASE && entity->function <= MEDIA_ENT_F_TUNER &&
                      entity->function != MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;

    return !is_old && !entity_is_io(entity) && entity_format_interface(entity);
}

static gboolean copy_to_sink(Driver *driver, const Pad *sink, PadFormat copy, GPtrArray *notes,
                             GError **error)
{
    g_autoptr(GError) refusal = NULL;

    copy.pad = sink->index;
    if (!set_part(driver, sink, &copy, PART_FORMAT, EXPLICIT_AS_TYPED, &refusal))
        g_ptr_array_add(notes, g_steal_pointer(&refusal->message));

    int code = is_given(&copy, PART_INTERVAL) ? exchange(driver, sink, &copy, PART_INTERVAL, TRUE) : 0;
    return code == 0 || code == EINVAL || code == ENOTTY ||
           fail_part(sink, &copy, PART_INTERVAL, code, error);
}

gboolean explicit_set_pad(Driver *driver, const Pad *pad, PadFormat *value, ExplicitMode mode,
                          GPtrArray *notes, GError **error)
{
    static const Part sink_order[] = {PART_FORMAT, PART_CROP, PART_COMPOSE, PART_INTERVAL};
    static const Part source_order[] = {PART_CROP, PART_COMPOSE, PART_FORMAT, PART_INTERVAL};
    const Part *order = pad->flags & MEDIA_PAD_FL_SINK ? sink_order : source_order;
    PadFormat asked = *value;

    for (gsize i = 0; i < G_N_ELEMENTS(sink_order); i++)
        if (!set_part(driver, pad, value, order[i], mode, error))
            return FALSE;
    for (Part part = PART_CROP; mode == EXPLICIT_AS_SAVED && part <= PART_INTERVAL; part++)
        settle_part(driver, pad, &asked, value, part);
    ENTITY_FOREACH_LINK(link, pad->entity)
        if (link->source_pad == pad && link_is_enabled(link) && takes_copies(link->sink) &&
            !copy_to_sink(driver, link->sink_pad, *value, notes, error))
            return FALSE;
    return TRUE;
}

gboolean explicit_set_video(Driver *driver, const Entity *entity, VideoFormat *video, GError **error)
{
    g_autofree char *name = text_quote(entity->name);
    struct v4l2_capability capability = {0};
    int code = entity_is_io(entity) ? driver_ioctl(driver, entity, VIDIOC_QUERYCAP, &capability) : ENOTTY;

    video->buffer_type = code == 0 ? entity_buffer_type(entity, &capability) : 0;
    if (code == ENOTTY || (code == 0 && !video->buffer_type))
        return fail("pixel format", name, "it is not a video node for pictures", ENOTTY, error);

    struct v4l2_format argument = video_format_to_v4l2(video);
    if (code != 0 || (code = driver_ioctl(driver, entity, VIDIOC_S_FMT, &argument)) != 0)
        return fail("pixel format", name, NULL, code, error);
    *video = video_format_from_v4l2(entity->id, &argument);
    return TRUE;
}

static int detect(Driver *driver, const Entity *entity, guint more_looks, struct v4l2_dv_timings *timings)
{
    int code;

    while ((code = driver_ioctl(driver, entity, VIDIOC_SUBDEV_QUERY_DV_TIMINGS, timings)) != 0 &&
           more_looks-- > 0)
        driver->pause(driver, LOOK_MS);
    return code;
}

gboolean explicit_set_timings(Driver *driver, const Entity *entity, struct v4l2_bt_timings *timings,
                              ExplicitMode mode, GError **error)
{
    g_autofree char *name = text_quote(entity->name);
    struct v4l2_dv_timings argument = {.type = V4L2_DV_BT_656_1120, .bt = *timings};
    int code = entity_is_io(entity) ? ENOTTY : 0;
    gboolean has_new_edid = code == 0 && mode == EXPLICIT_AS_SAVED && edid_offer(driver, entity);

    if (code == 0 && !timings->width)
        code = detect(driver, entity, has_new_edid ? SENDER_LOOKS : 0, &argument);
    if (code == ENOLINK || code == ENOLCK || code == ERANGE)
        return graph_fail(error, GRAPH_ERROR_NO_SIGNAL, "%s detects no timings: %s", name,
                          code == ENOLINK  ? "it has no signal; a source sends none to a bridge with no EDID"
                          : code == ENOLCK ? "its signal is not stable"
                                           : "its signal is out of range");
    if (code != 0 || (code = driver_ioctl(driver, entity, VIDIOC_SUBDEV_S_DV_TIMINGS, &argument)) != 0)
        return fail("DV timings", name, code == ENOTTY ? "it has none" : NULL, code, error);
    *timings = argument.bt;
    return TRUE;
}
