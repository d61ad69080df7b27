/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-json.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "format-name.h"
#include "graph-error.h"
#include "value-name.h"

/* A number in a struct, which may be packed. A list of them ends with an empty one. */
typedef struct {
    const char *key;
    gsize offset;
    gsize size;
    Need need;
} Number;

#define NUMBER_AS(key, Type, member, need)                                                                   \
    {                                                                                                        \
        key, offsetof(Type, member), sizeof(((Type *)0)->member), need                                       \
    }
#define NUMBER(Type, member, need) NUMBER_AS(#member, Type, member, need)
#define TIMING(member) NUMBER(struct v4l2_bt_timings, member, OPTIONAL)
#define CAP(member) NUMBER(struct v4l2_bt_timings_cap, member, OPTIONAL)

static const Number bus_numbers[] = {
    NUMBER(BusFormat, code, REQUIRED),
    NUMBER(BusFormat, width, REQUIRED),
    NUMBER(BusFormat, height, REQUIRED),
    NUMBER(BusFormat, field, OPTIONAL),
    NUMBER(BusFormat, colorspace, OPTIONAL),
    NUMBER(BusFormat, xfer_func, OPTIONAL),
    NUMBER(BusFormat, ycbcr_enc, OPTIONAL),
    NUMBER(BusFormat, quantization, OPTIONAL),
    {NULL},
};

static const Number fraction_numbers[] = {
    NUMBER(struct v4l2_fract, numerator, REQUIRED),
    NUMBER(struct v4l2_fract, denominator, REQUIRED),
    {NULL},
};

static const Number video_numbers[] = {
    NUMBER(VideoFormat, entity, REQUIRED),
    NUMBER(VideoFormat, buffer_type, REQUIRED),
    NUMBER(VideoFormat, pixel_format, REQUIRED),
    NUMBER(VideoFormat, width, REQUIRED),
    NUMBER(VideoFormat, height, REQUIRED),
    NUMBER(VideoFormat, field, OPTIONAL),
    NUMBER(VideoFormat, colorspace, OPTIONAL),
    NUMBER(VideoFormat, xfer_func, OPTIONAL),
    NUMBER(VideoFormat, ycbcr_enc, OPTIONAL),
    NUMBER(VideoFormat, quantization, OPTIONAL),
    {NULL},
};

static const Number timing_numbers[] = {
    TIMING(width),
    TIMING(height),
    TIMING(interlaced),
    TIMING(polarities),
    TIMING(pixelclock),
    TIMING(hfrontporch),
    TIMING(hsync),
    TIMING(hbackporch),
    TIMING(vfrontporch),
    TIMING(vsync),
    TIMING(vbackporch),
    TIMING(il_vfrontporch),
    TIMING(il_vsync),
    TIMING(il_vbackporch),
    TIMING(standards),
    TIMING(flags),
    TIMING(cea861_vic),
    TIMING(hdmi_vic),
    NUMBER_AS("aspect_width", struct v4l2_bt_timings, picture_aspect.numerator, OPTIONAL),
    NUMBER_AS("aspect_height", struct v4l2_bt_timings, picture_aspect.denominator, OPTIONAL),
    {NULL},
};

static const Number cap_numbers[] = {
    CAP(min_width),      CAP(max_width), CAP(min_height),   CAP(max_height), CAP(min_pixelclock),
    CAP(max_pixelclock), CAP(standards), CAP(capabilities), {NULL},
};

static const char *const rectangle_keys[N_RECTANGLES] = {[RECTANGLE_CROP_BOUNDS] = "crop_bounds",
                                                         [RECTANGLE_CROP] = "crop",
                                                         [RECTANGLE_COMPOSE_BOUNDS] = "compose_bounds",
                                                         [RECTANGLE_COMPOSE] = "compose"};

/* Where the low @size bytes of @value are. */
static char *low_bytes(guint64 *value, gsize size)
{
    return (char *)value + (G_BYTE_ORDER == G_BIG_ENDIAN ? sizeof(*value) - size : 0);
}

static void put_numbers(json_object *object, const Number *numbers, const void *from)
{
    for (const Number *number = numbers; number->key; number++) {
        guint64 value = 0;
        memcpy(low_bytes(&value, number->size), (const char *)from + number->offset, number->size);
        member_put_number(object, number->key, value);
    }
}

static void put_struct(json_object *object, const char *key, const Number *numbers, const void *from)
{
    put_numbers(member_put_child(object, key, json_object_new_object()), numbers, from);
}

static void write_pad(json_object *row, const PadFormat *format)
{
    g_autofree char *code = bus_code_to_string(format->format.code);

    member_put_number(row, "entity", format->entity);
    member_put_number(row, "pad", format->pad);
    member_put_number(row, "stream", format->stream);
    member_put_text(row, "code_name", code);
    put_numbers(row, bus_numbers, &format->format);
    if (format->interval.numerator || format->interval.denominator)
        put_struct(row, "interval", fraction_numbers, &format->interval);
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        if (!pad_format_has(format, which))
            continue;

        json_object *rectangle = member_put_child(row, rectangle_keys[which], json_object_new_object());
        member_put_child(rectangle, "left", json_object_new_int(format->rectangles[which].left));
        member_put_child(rectangle, "top", json_object_new_int(format->rectangles[which].top));
        member_put_number(rectangle, "width", format->rectangles[which].width);
        member_put_number(rectangle, "height", format->rectangles[which].height);
    }
}

static void write_video(json_object *row, const VideoFormat *format)
{
    g_autofree char *name = pixel_format_to_string(format->pixel_format);

    put_numbers(row, video_numbers, format);
    member_put_text(row, "pixel_format_name", name);

    json_object *planes = member_put_child(row, "planes", json_object_new_array());
    for (guint i = 0; i < format->n_planes; i++) {
        json_object *plane = member_append_row(planes);
        member_put_number(plane, "bytes_per_line", format->bytes_per_line[i]);
        member_put_number(plane, "size", format->plane_size[i]);
    }
}

static void write_timings(json_object *row, const PadTimings *timings)
{
    const char *failure = value_name(VALUES_DV_QUERY, (guint32)timings->query_error);

    member_put_number(row, "entity", timings->entity);
    member_put_number(row, "pad", timings->pad);
    if (timings->has_caps)
        put_struct(row, "caps", cap_numbers, &timings->caps);
    if (timings->has_detected)
        put_struct(row, "detected", timing_numbers, &timings->detected);
    if (failure)
        member_put_text(row, "query", failure);
    if (timings->has_current)
        put_struct(row, "current", timing_numbers, &timings->current);
}

void format_json_write(json_object *root, const Formats *formats)
{
    json_object *rows = member_put_child(root, "pad_formats", json_object_new_array());
    for (guint i = 0; i < formats->pads->len; i++)
        write_pad(member_append_row(rows), &g_array_index(formats->pads, PadFormat, i));

    rows = member_put_child(root, "video_formats", json_object_new_array());
    for (guint i = 0; i < formats->videos->len; i++)
        write_video(member_append_row(rows), &g_array_index(formats->videos, VideoFormat, i));

    rows = member_put_child(root, "timings", json_object_new_array());
    for (guint i = 0; i < formats->timings->len; i++)
        write_timings(member_append_row(rows), &g_array_index(formats->timings, PadTimings, i));
}

static void get_numbers(Reader *reader, const Number *numbers, void *to)
{
    for (const Number *number = numbers; number->key; number++) {
        guint64 most = G_MAXUINT64 >> (64 - 8 * number->size);
        guint64 value = member_get_up_to(reader, number->key, most, number->need);
        memcpy((char *)to + number->offset, low_bytes(&value, number->size), number->size);
    }
}

static void read_fraction(Reader *reader, void *fraction)
{
    get_numbers(reader, fraction_numbers, fraction);
}

static void read_caps(Reader *reader, void *caps)
{
    get_numbers(reader, cap_numbers, caps);
}

static void read_bt(Reader *reader, void *timings)
{
    get_numbers(reader, timing_numbers, timings);
}

static void read_rectangle(Reader *reader, void *data)
{
    struct v4l2_rect *rectangle = data;

    rectangle->left = member_get_signed(reader, "left", REQUIRED);
    rectangle->top = member_get_signed(reader, "top", REQUIRED);
    rectangle->width = member_get_number(reader, "width", REQUIRED);
    rectangle->height = member_get_number(reader, "height", REQUIRED);
}

static void read_pad(Reader *reader, void *builder)
{
    PadFormat row = {member_get_number(reader, "entity", REQUIRED)};

    row.pad = member_get_number(reader, "pad", REQUIRED);
    row.stream = (guint32)member_get_up_to(reader, "stream", WIRE_MAX_STREAM, OPTIONAL);
    get_numbers(reader, bus_numbers, &row.format);
    member_read_object(reader, "interval", OPTIONAL, read_fraction, &row.interval);
    for (Rectangle which = 0; which < N_RECTANGLES; which++)
        if (member_read_object(reader, rectangle_keys[which], OPTIONAL, read_rectangle,
                               &row.rectangles[which]))
            row.has_rectangle |= 1U << which;
    g_array_append_val(graph_builder_formats(builder)->pads, row);
}

static void read_plane(Reader *reader, void *data)
{
    VideoFormat *format = data;

    if (format->n_planes == VIDEO_MAX_PLANES) {
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("A video format has more than %d planes"),
                   VIDEO_MAX_PLANES);
        return;
    }
    format->bytes_per_line[format->n_planes] = member_get_number(reader, "bytes_per_line", OPTIONAL);
    format->plane_size[format->n_planes++] = member_get_number(reader, "size", OPTIONAL);
}

static void read_video(Reader *reader, void *builder)
{
    VideoFormat row = {0};

    get_numbers(reader, video_numbers, &row);
    member_read_rows(reader, "planes", OPTIONAL, read_plane, &row);
    g_array_append_val(graph_builder_formats(builder)->videos, row);
}

static void read_timings(Reader *reader, void *builder)
{
    PadTimings row = {member_get_number(reader, "entity", REQUIRED)};
    const char *failure = member_get_text(reader, "query", OPTIONAL);
    guint32 code;

    row.pad = member_get_number(reader, "pad", REQUIRED);
    row.has_caps = member_read_object(reader, "caps", OPTIONAL, read_caps, &row.caps);
    row.has_detected = member_read_object(reader, "detected", OPTIONAL, read_bt, &row.detected);
    row.has_current = member_read_object(reader, "current", OPTIONAL, read_bt, &row.current);
    if (failure && value_from_name(VALUES_DV_QUERY, failure, &code))
        row.query_error = (int)code;
    g_array_append_val(graph_builder_formats(builder)->timings, row);
}

void format_json_read(Reader *root, GraphBuilder *builder)
{
    gboolean found = member_read_rows(root, "pad_formats", OPTIONAL, read_pad, builder);

    found |= member_read_rows(root, "video_formats", OPTIONAL, read_video, builder);
    found |= member_read_rows(root, "timings", OPTIONAL, read_timings, builder);
    if (found)
        graph_builder_formats(builder);
}
