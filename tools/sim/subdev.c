/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "subdev.h"

#include <errno.h>
#include <linux/media-bus-format.h>

#include "format-name.h"
#include "ids.h"

#define MIN_SENSOR_SIZE 16
#define N_INTERVALS 3 /* the one that it starts with, and twice and four times that */

/* NOLINTNEXTLINE(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define FOREACH_ROW(row, formats, owner)                                                                     \
    for (PadFormat *row = next_row(formats, owner, NULL); row; row = next_row(formats, owner, row))

static PadFormat *next_row(const Formats *formats, const Entity *entity, PadFormat *after)
{
    PadFormat *rows = (PadFormat *)formats->pads->data;

    for (guint i = after ? (guint)(after - rows) + 1 : 0; i < formats->pads->len; i++)
        if (rows[i].entity == entity->id)
            return &rows[i];
    return NULL;
}

Subdev subdev_active(Device *device, const Entity *entity)
{
    return (Subdev){device, entity, device->graph->formats, entity->wires};
}

static Subdev initial_state(const Subdev *subdev)
{
    return (Subdev){subdev->device, subdev->entity, subdev->device->initial,
                    device_model(subdev->device, subdev->entity)->wires};
}

Subdev subdev_for_call(V4l2Call *call, guint32 which)
{
    Subdev subdev = subdev_active(call->device, call->entity), initial = initial_state(&subdev);
    OpenFile *file = call->file;

    if (which != V4L2_SUBDEV_FORMAT_TRY)
        return subdev;
    if (!file->trial_formats) {
        file->trial_formats = formats_new();
        file->trial_wires = initial.wires ? g_array_copy((GArray *)initial.wires) : NULL;
        FOREACH_ROW(row, initial.formats, call->entity)
        g_array_append_val(file->trial_formats->pads, *row);
    }
    return (Subdev){call->device, call->entity, file->trial_formats, file->trial_wires, TRUE};
}

gboolean subdev_has_formats(const Subdev *subdev)
{
    return next_row(subdev->device->initial, subdev->entity, NULL) != NULL;
}

gboolean subdev_has_rectangles(const Subdev *subdev)
{
    FOREACH_ROW(row, subdev->device->initial, subdev->entity)
    if (row->has_rectangle)
        return TRUE;
    return FALSE;
}

gboolean subdev_has_intervals(const Subdev *subdev)
{
    FOREACH_ROW(row, subdev->device->initial, subdev->entity)
    if (row->interval.denominator)
        return TRUE;
    return FALSE;
}

static gboolean is_sink(const Subdev *subdev, guint32 pad)
{
    return (subdev->entity->pads[pad]->flags & MEDIA_PAD_FL_SINK) != 0;
}

static gboolean is_linked(const Subdev *subdev, guint32 index)
{
    const Pad *pad = subdev->entity->pads[index];

    ENTITY_FOREACH_LINK(link, subdev->entity)
        if (link_is_enabled(link) && (link->sink_pad == pad || link->source_pad == pad))
            return TRUE;
    return FALSE;
}

/* How @row started. A stream that a later table made is like another of its pad, or of its side. */
static const PadFormat *initial_row(const Subdev *subdev, const PadFormat *row)
{
    const PadFormat *best = row;
    int best_score = -1;

    FOREACH_ROW(other, subdev->device->initial, subdev->entity)
    {
        int score = (is_sink(subdev, other->pad) == is_sink(subdev, row->pad)) +
                    (other->pad == row->pad) * (1 + (other->stream == row->stream));
        if (score > best_score) {
            best = other;
            best_score = score;
        }
    }
    return best;
}

/* The kernel groups codes by their top digit. */
static gboolean is_picture_code(guint32 code)
{
    return code >= 0x1000 && code < MEDIA_BUS_FMT_METADATA_FIXED;
}

static gboolean is_raw_code(guint32 code)
{
    return code >= MEDIA_BUS_FMT_SBGGR8_1X8 && code < MEDIA_BUS_FMT_AHSV8888_1X32;
}

/* A pad for statistics or parameters keeps its format. One that is only blank has no other beside it. */
static gboolean is_fixed(const Subdev *subdev, const PadFormat *row)
{
    guint32 code = initial_row(subdev, row)->format.code;

    if (code)
        return !is_picture_code(code);
    FOREACH_ROW(other, subdev->device->initial, subdev->entity)
    if (is_picture_code(other->format.code) && is_sink(subdev, other->pad) == is_sink(subdev, row->pad))
        return TRUE;
    return FALSE;
}

/* The sink stream that @source comes from: by its wire, or else the first that is linked. NULL for a
 * sensor's. */
static const PadFormat *find_feed(const Subdev *subdev, const PadFormat *source)
{
    const PadFormat *first = NULL;

    WIRES_FOREACH(wire, subdev->wires)
        if (wire_is_active(wire) && wire->source_pad == source->pad && wire->source_stream == source->stream)
            return formats_pad(subdev->formats, source->entity, wire->sink_pad, wire->sink_stream);
    FOREACH_ROW(row, subdev->formats, subdev->entity)
    {
        if (!is_sink(subdev, row->pad) || is_fixed(subdev, row))
            continue;
        if (is_linked(subdev, row->pad))
            return row;
        first = first ?: row;
    }
    return first;
}

static struct v4l2_rect whole(guint32 width, guint32 height)
{
    return (struct v4l2_rect){0, 0, width, height};
}

/* The picture after @row's rectangles, as far as the one before @end. */
static struct v4l2_rect size_before(const PadFormat *row, Rectangle end)
{
    Rectangle last = end > RECTANGLE_COMPOSE && pad_format_has(row, RECTANGLE_COMPOSE) ? RECTANGLE_COMPOSE
                                                                                       : RECTANGLE_CROP;

    if (end > last && pad_format_has(row, last))
        return whole(row->rectangles[last].width, row->rectangles[last].height);
    return whole(row->format.width, row->format.height);
}

static struct v4l2_rect unscaled_size(const PadFormat *sink, const PadFormat *source)
{
    return size_before(pad_format_has(source, RECTANGLE_CROP) ? source : sink,
                       pad_format_has(source, RECTANGLE_CROP) ? RECTANGLE_COMPOSE : N_RECTANGLES);
}

static guint count_pads(const Subdev *subdev, gboolean sinks)
{
    guint count = 0;

    for (guint32 pad = 0; pad < subdev->entity->n_pads; pad++)
        count += is_sink(subdev, pad) == sinks;
    return count;
}

/* What the entity does to the stream on its way to a source pad. */
typedef struct {
    guint32 from; /* It turns codes like this one into @to; both are 0 if it converts nothing. */
    guint32 to;
    gboolean scales;
} Work;

static Work find_work(const Subdev *subdev, const PadFormat *row)
{
    Subdev initial = initial_state(subdev);
    const PadFormat *source = initial_row(subdev, row), *sink = find_feed(&initial, source);
    Work work = {.scales = subdev->entity->function == MEDIA_ENT_F_PROC_VIDEO_SCALER};

    /* An idle output among several may just never have been set. */
    if (!sink || !source->format.width || !sink->format.width ||
        (count_pads(subdev, FALSE) > 1 && !is_linked(subdev, source->pad)))
        return work;
    if (sink->format.code != source->format.code)
        work = (Work){sink->format.code, source->format.code, work.scales};

    struct v4l2_rect size = unscaled_size(sink, source);
    work.scales |= size.width != source->format.width || size.height != source->format.height;
    /* The older kind of scaler has a crop on its input, and takes any size on its output. */
    work.scales |= pad_format_has(sink, RECTANGLE_CROP) && !pad_format_has(sink, RECTANGLE_COMPOSE) &&
                   !pad_format_has(source, RECTANGLE_CROP);
    return work;
}

static gboolean converts(Work work, const PadFormat *sink)
{
    return work.to && is_raw_code(work.from) == is_raw_code(sink->format.code);
}

static void reset_rectangles(PadFormat *row, Rectangle from, struct v4l2_rect size)
{
    for (Rectangle which = from; which < N_RECTANGLES; which++)
        if (pad_format_has(row, which))
            row->rectangles[which] = size;
}

static void follow(const Subdev *subdev, const PadFormat *sink, PadFormat *source)
{
    Work work = find_work(subdev, source);
    struct v4l2_rect size = unscaled_size(sink, source);

    source->format = converts(work, sink) ? initial_row(subdev, source)->format : sink->format;
    source->format.width = size.width;
    source->format.height = size.height;
}

/* Between several inputs, a trial format that reached the outputs would be taken for a hidden routing table. */
static gboolean passes_on(const Subdev *subdev)
{
    guint inputs = 0;

    FOREACH_ROW(row, subdev->formats, subdev->entity)
        inputs += is_sink(subdev, row->pad) && !is_fixed(subdev, row);
    return !subdev->is_trial || subdev->wires || inputs < 2;
}

static void propagate(const Subdev *subdev, const PadFormat *sink)
{
    FOREACH_ROW(row, subdev->formats, subdev->entity)
    {
        if (!passes_on(subdev) || is_sink(subdev, row->pad) || is_fixed(subdev, row) ||
            find_feed(subdev, row) != sink)
            continue;
        reset_rectangles(row, 0, size_before(sink, N_RECTANGLES));
        follow(subdev, sink, row);
    }
}

static struct v4l2_rect largest_size(const Subdev *subdev, const PadFormat *row)
{
    const PadFormat *initial = initial_row(subdev, row);
    const struct v4l2_rect *bounds = &initial->rectangles[RECTANGLE_CROP_BOUNDS];

    return whole(MAX(MAX(initial->format.width, bounds->width), MIN_SENSOR_SIZE),
                 MAX(MAX(initial->format.height, bounds->height), MIN_SENSOR_SIZE));
}

static const PadTimings *current_timings(const Subdev *subdev, const PadFormat *row)
{
    const PadTimings *timings = formats_timings(subdev->device->graph->formats, row->entity, row->pad);

    return timings && timings->has_current ? timings : NULL;
}

static guint64 distance(const BusFormat *mode, const BusFormat *wanted)
{
    return ((guint64)(mode->code != wanted->code) << 40) + (guint64)ABS((gint64)mode->width - wanted->width) +
           (guint64)ABS((gint64)mode->height - wanted->height);
}

static void set_sensor_format(const Subdev *subdev, PadFormat *row, const BusFormat *wanted)
{
    const GArray *modes = device_model(subdev->device, subdev->entity)->modes;
    const PadTimings *timings = current_timings(subdev, row);
    struct v4l2_rect largest = largest_size(subdev, row);
    BusFormat best = {CLAMP(wanted->width, MIN_SENSOR_SIZE, largest.width),
                      CLAMP(wanted->height, MIN_SENSOR_SIZE, largest.height),
                      initial_row(subdev, row)->format.code};

    for (guint i = 0; i < modes->len; i++)
        if (i == 0 || distance(&g_array_index(modes, BusFormat, i), wanted) < distance(&best, wanted))
            best = g_array_index(modes, BusFormat, i);
    row->format.code = best.code;
    row->format.width = timings ? timings->current.width : best.width;
    row->format.height = timings ? timings->current.height : best.height;
}

void subdev_set_format(const Subdev *subdev, PadFormat *row, const BusFormat *wanted)
{
    guint32 width = CLAMP(wanted->width, 1, SUBDEV_MAX_SIZE),
            height = CLAMP(wanted->height, 1, SUBDEV_MAX_SIZE);
    const PadFormat *sink = is_sink(subdev, row->pad) ? row : find_feed(subdev, row);

    if (is_fixed(subdev, row))
        return;
    if (!sink) {
        set_sensor_format(subdev, row, wanted);
    } else if (sink == row) {
        row->format = (BusFormat){
            width, height, bus_code_name(wanted->code) ? wanted->code : initial_row(subdev, row)->format.code,
            wanted->field ?: V4L2_FIELD_NONE, wanted->colorspace};
        row->format.ycbcr_enc = wanted->ycbcr_enc;
        row->format.quantization = wanted->quantization;
        row->format.xfer_func = wanted->xfer_func;
        reset_rectangles(row, 0, whole(width, height));
        propagate(subdev, row);
    } else {
        if (!passes_on(subdev))
            reset_rectangles(row, 0, size_before(sink, N_RECTANGLES));
        follow(subdev, sink, row);
        if (find_work(subdev, row).scales) {
            row->format.width = width;
            row->format.height = height;
        }
    }
}

static struct v4l2_rect inside(struct v4l2_rect wanted, struct v4l2_rect bounds)
{
    gint64 width = MAX(bounds.width, 1), height = MAX(bounds.height, 1);
    gint64 left = CLAMP(wanted.left, 0, width - 1), top = CLAMP(wanted.top, 0, height - 1);

    return (struct v4l2_rect){(gint32)left, (gint32)top, (guint32)CLAMP(wanted.width, 1, width - left),
                              (guint32)CLAMP(wanted.height, 1, height - top)};
}

int subdev_set_rectangle(const Subdev *subdev, PadFormat *row, Rectangle which, struct v4l2_rect wanted)
{
    const PadFormat *sink = is_sink(subdev, row->pad) ? row : find_feed(subdev, row);

    /* A sensor's crop follows from its mode. */
    if (!sink || (which != RECTANGLE_CROP && which != RECTANGLE_COMPOSE))
        return EINVAL;
    if (which == RECTANGLE_COMPOSE)
        wanted.left = wanted.top = 0;

    gboolean enlarges = which == RECTANGLE_COMPOSE && !pad_format_has(row, RECTANGLE_COMPOSE_BOUNDS);
    wanted = inside(wanted, enlarges ? whole(SUBDEV_MAX_SIZE, SUBDEV_MAX_SIZE)
                                     : size_before(sink, sink == row ? which : N_RECTANGLES));
    row->rectangles[which] = wanted;
    reset_rectangles(row, which + 1, whole(wanted.width, wanted.height));
    if (sink == row)
        propagate(subdev, row);
    else
        follow(subdev, sink, row);
    return 0;
}

gboolean subdev_list_interval(const Subdev *subdev, const PadFormat *row, guint index,
                              struct v4l2_fract *interval)
{
    *interval = initial_row(subdev, row)->interval;
    if (index >= N_INTERVALS || !interval->denominator)
        return FALSE;
    while (index-- > 0) {
        if (interval->denominator % 2 == 0)
            interval->denominator /= 2;
        else
            interval->numerator *= 2;
    }
    return TRUE;
}

static double gap(struct v4l2_fract a, struct v4l2_fract b)
{
    return ABS((double)a.numerator / a.denominator - (double)b.numerator / MAX(b.denominator, 1));
}

void subdev_set_interval(const Subdev *subdev, PadFormat *row, struct v4l2_fract wanted)
{
    struct v4l2_fract listed;

    for (guint i = 0; subdev_list_interval(subdev, row, i, &listed); i++)
        if (i == 0 || gap(listed, wanted) < gap(row->interval, wanted))
            row->interval = listed;
}

static void add_codes(GArray *codes, const GArray *modes)
{
    for (guint i = 0; i < modes->len; i++)
        ids_add(codes, g_array_index(modes, BusFormat, i).code);
}

guint32 subdev_list_code(const Subdev *subdev, const PadFormat *row, guint index)
{
    const PadFormat *sink = is_sink(subdev, row->pad) ? row : find_feed(subdev, row);
    g_autoptr(GArray) codes = ids_new();

    if (is_fixed(subdev, row))
        return index == 0 ? row->format.code : 0;
    if (sink && sink != row) {
        Work work = find_work(subdev, row);
        return index > 0 ? 0 : converts(work, sink) ? work.to : sink->format.code;
    }
    /* A sink takes any code, and lists those that can reach it. */
    GRAPH_FOREACH_ENTITY(entity, subdev->device->graph) {
        const GArray *modes = device_model(subdev->device, entity)->modes;
        if (!sink && entity != subdev->entity)
            continue;
        add_codes(codes, modes);
        FOREACH_ROW(other, subdev->device->initial, entity)
        if (modes->len == 0 && is_picture_code(other->format.code) && (sink || other->pad == row->pad))
            ids_add(codes, other->format.code);
    }
    return index < codes->len ? ids_at(codes, index) : 0;
}

static gboolean give_range(struct v4l2_subdev_frame_size_enum *size, struct v4l2_rect least,
                           struct v4l2_rect most)
{
    size->min_width = least.width;
    size->min_height = least.height;
    size->max_width = most.width;
    size->max_height = most.height;
    return TRUE;
}

static gboolean list_mode(const GArray *modes, struct v4l2_subdev_frame_size_enum *size)
{
    guint left = size->index;

    for (guint i = 0; i < modes->len; i++) {
        const BusFormat *mode = &g_array_index(modes, BusFormat, i);
        if (mode->code == size->code && left-- == 0)
            return give_range(size, whole(mode->width, mode->height), whole(mode->width, mode->height));
    }
    return FALSE;
}

gboolean subdev_list_size(const Subdev *subdev, const PadFormat *row,
                          struct v4l2_subdev_frame_size_enum *size)
{
    const PadFormat *sink = is_sink(subdev, row->pad) ? row : find_feed(subdev, row);
    const GArray *modes = device_model(subdev->device, subdev->entity)->modes;
    struct v4l2_rect present = whole(row->format.width, row->format.height);

    if (!sink && modes->len > 0)
        return list_mode(modes, size);
    if (size->index > 0 || (sink != row && size->code != subdev_list_code(subdev, row, 0)))
        return FALSE;
    if (is_fixed(subdev, row) || current_timings(subdev, row) ||
        (sink && sink != row && !find_work(subdev, row).scales))
        return give_range(size, present, present);
    if (!sink)
        return give_range(size, whole(MIN_SENSOR_SIZE, MIN_SENSOR_SIZE), largest_size(subdev, row));
    return give_range(size, whole(1, 1), whole(SUBDEV_MAX_SIZE, SUBDEV_MAX_SIZE));
}

static void add_stream(const Subdev *subdev, guint32 pad, guint32 stream)
{
    PadFormat row = {subdev->entity->id,
                     pad,
                     stream,
                     {1920, 1080, MEDIA_BUS_FMT_UYVY8_1X16, V4L2_FIELD_NONE, V4L2_COLORSPACE_SRGB}};

    if (formats_pad(subdev->formats, row.entity, pad, stream))
        return;
    if (is_fixed(subdev, &row))
        row.format = initial_row(subdev, &row)->format;
    row.has_rectangle = initial_row(subdev, &row)->has_rectangle;
    row.interval = initial_row(subdev, &row)->interval;
    reset_rectangles(&row, 0, whole(row.format.width, row.format.height));
    g_array_append_val(subdev->formats->pads, row);
}

void subdev_reset_streams(const Subdev *subdev)
{
    GArray *rows = subdev->formats->pads;

    for (guint i = rows->len; i-- > 0;)
        if (g_array_index(rows, PadFormat, i).entity == subdev->entity->id)
            g_array_remove_index(rows, i);
    WIRES_FOREACH(wire, subdev->wires) {
        if (wire_is_active(wire) && subdev_has_formats(subdev)) {
            add_stream(subdev, wire->sink_pad, wire->sink_stream);
            add_stream(subdev, wire->source_pad, wire->source_stream);
        }
    }
}
