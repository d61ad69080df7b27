/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-json.h"

#include <glib/gi18n-lib.h>

#include "format-name.h"
#include "format-numbers.h"
#include "graph-error.h"
#include "value-name.h"

static void put_numbers(json_object *object, const FormatNumber *numbers, const void *from)
{
    for (const FormatNumber *number = numbers; number->name; number++)
        member_put_number(object, number->name, format_number_get(number, from));
}

static void put_struct(json_object *object, const char *key, const FormatNumber *numbers, const void *from)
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
    put_numbers(row, bus_format_numbers, &format->format);
    if (format->interval.numerator || format->interval.denominator) {
        json_object *interval = member_put_child(row, "interval", json_object_new_object());
        member_put_number(interval, "numerator", format->interval.numerator);
        member_put_number(interval, "denominator", format->interval.denominator);
    }
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        if (!pad_format_has(format, which))
            continue;

        json_object *rectangle = member_put_child(row, rectangle_names[which], json_object_new_object());
        member_put_child(rectangle, "left", json_object_new_int(format->rectangles[which].left));
        member_put_child(rectangle, "top", json_object_new_int(format->rectangles[which].top));
        member_put_number(rectangle, "width", format->rectangles[which].width);
        member_put_number(rectangle, "height", format->rectangles[which].height);
    }
}

static void write_video(json_object *row, const VideoFormat *format, const NodeOffer *offer)
{
    g_autofree char *name = pixel_format_to_string(format->pixel_format);

    member_put_number(row, "entity", format->entity);
    put_numbers(row, video_format_numbers, format);
    member_put_text(row, "pixel_format_name", name);

    json_object *planes = member_put_child(row, "planes", json_object_new_array());
    for (guint i = 0; i < format->n_planes; i++) {
        json_object *plane = member_append_row(planes);
        member_put_number(plane, "bytes_per_line", format->bytes_per_line[i]);
        member_put_number(plane, "size", format->plane_size[i]);
    }
    if (!offer)
        return;
    member_put_number(row, "code", offer->code);

    json_object *offered = member_put_child(row, "offers", json_object_new_array());
    for (guint i = 0; i < offer->count; i++)
        member_put_number(member_append_row(offered), "pixel_format", offer->pixel_formats[i]);
}

static void write_timings(json_object *row, const PadTimings *timings)
{
    const char *failure = value_name(VALUES_DV_QUERY, (guint32)timings->query_error);

    member_put_number(row, "entity", timings->entity);
    member_put_number(row, "pad", timings->pad);
    if (timings->has_caps)
        put_struct(row, "caps", timing_cap_numbers, &timings->caps);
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
    for (guint i = 0; i < formats->videos->len; i++) {
        const VideoFormat *video = &g_array_index(formats->videos, VideoFormat, i);
        write_video(member_append_row(rows), video, formats_offer(formats, video->entity));
    }

    rows = member_put_child(root, "timings", json_object_new_array());
    for (guint i = 0; i < formats->timings->len; i++)
        write_timings(member_append_row(rows), &g_array_index(formats->timings, PadTimings, i));
}

static void get_numbers(Reader *reader, const FormatNumber *numbers, void *to)
{
    for (const FormatNumber *number = numbers; number->name; number++) {
        guint64 most = G_MAXUINT64 >> (64 - 8 * number->size);
        format_number_set(
            number, to, member_get_up_to(reader, number->name, most, number->required ? REQUIRED : OPTIONAL));
    }
}

static void read_fraction(Reader *reader, void *data)
{
    struct v4l2_fract *fraction = data;

    fraction->numerator = member_get_number(reader, "numerator", REQUIRED);
    fraction->denominator = member_get_number(reader, "denominator", REQUIRED);
}

static void read_caps(Reader *reader, void *caps)
{
    get_numbers(reader, timing_cap_numbers, caps);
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
    get_numbers(reader, bus_format_numbers, &row.format);
    member_read_object(reader, "interval", OPTIONAL, read_fraction, &row.interval);
    for (Rectangle which = 0; which < N_RECTANGLES; which++)
        if (member_read_object(reader, rectangle_names[which], OPTIONAL, read_rectangle,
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

static void read_offer(Reader *reader, void *data)
{
    NodeOffer *offer = data;

    if (offer->count < NODE_OFFER_MAX)
        offer->pixel_formats[offer->count++] = member_get_number(reader, "pixel_format", REQUIRED);
}

static void read_video(Reader *reader, void *builder)
{
    VideoFormat row = {member_get_number(reader, "entity", REQUIRED)};

    get_numbers(reader, video_format_numbers, &row);
    member_read_rows(reader, "planes", OPTIONAL, read_plane, &row);
    g_array_append_val(graph_builder_formats(builder)->videos, row);

    NodeOffer offer = {row.entity, member_get_number(reader, "code", OPTIONAL)};
    if (member_read_rows(reader, "offers", OPTIONAL, read_offer, &offer))
        g_array_append_val(graph_builder_formats(builder)->offers, offer);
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
