/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-rows.h"

#include "format-numbers.h"
#include "value-name.h"
#include "writer.h"

static void append_numbers(Writer *writer, const FormatNumber *numbers, const void *from)
{
    for (const FormatNumber *number = numbers; number->name; number++) {
        g_autofree char *key = format_number_key(number->name);
        writer_put(writer, "{sv}", key, "u", (guint32)format_number_get(number, from));
    }
}

static void append_table(Writer *writer, const char *name, const FormatNumber *numbers, const void *from)
{
    writer_begin_list(writer, name, "a{st}");
    for (const FormatNumber *number = numbers; number->name; number++) {
        g_autofree char *key = format_number_key(number->name);
        writer_put(writer, "{st}", key, format_number_get(number, from));
    }
    writer_end(writer, 3);
}

static void append_pad(Writer *writer, const PadFormat *row)
{
    writer_begin(writer, 'r', "uuua{sv}");
    writer_put(writer, "uuu", row->entity, row->pad, row->stream);
    writer_begin(writer, 'a', "{sv}");
    append_numbers(writer, bus_format_numbers, &row->format);
    if (row->interval.numerator || row->interval.denominator)
        writer_put(writer, "{sv}", "interval", "(uu)", row->interval.numerator, row->interval.denominator);
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        const struct v4l2_rect *area = &row->rectangles[which];
        g_autofree char *key = format_number_key(rectangle_names[which]);
        if (pad_format_has(row, which))
            writer_put(writer, "{sv}", key, "(iiuu)", area->left, area->top, area->width, area->height);
    }
    writer_end(writer, 2);
}

static void append_video(Writer *writer, const VideoFormat *row, const NodeOffer *offer)
{
    writer_begin(writer, 'r', "ua{sv}");
    writer_put(writer, "u", row->entity);
    writer_begin(writer, 'a', "{sv}");
    append_numbers(writer, video_format_numbers, row);
    writer_begin_list(writer, "planes", "a(uu)");
    for (guint i = 0; i < row->n_planes; i++)
        writer_put(writer, "(uu)", row->bytes_per_line[i], row->plane_size[i]);
    writer_end(writer, 3);
    if (offer) {
        writer_put(writer, "{sv}", "bus-code", "u", offer->code);
        writer_begin_list(writer, "pixel-formats", "au");
        for (guint i = 0; i < offer->count; i++)
            writer_put(writer, "u", offer->pixel_formats[i]);
        writer_end(writer, 3);
    }
    writer_end(writer, 2);
}

static void append_timings(Writer *writer, const PadTimings *row)
{
    const char *failure = value_name(VALUES_DV_QUERY, (guint32)row->query_error);

    writer_begin(writer, 'r', "uua{sv}");
    writer_put(writer, "uu", row->entity, row->pad);
    writer_begin(writer, 'a', "{sv}");
    if (row->has_caps)
        append_table(writer, "caps", timing_cap_numbers, &row->caps);
    if (row->has_detected)
        append_table(writer, "detected", timing_numbers, &row->detected);
    if (failure)
        writer_put(writer, "{sv}", "query", "s", failure);
    if (row->has_current)
        append_table(writer, "current", timing_numbers, &row->current);
    writer_end(writer, 2);
}

int format_rows_append(sd_bus_message *message, const Formats *formats)
{
    Writer writer = {message};

    writer_begin(&writer, 'a', "(uuua{sv})");
    for (guint i = 0; i < formats->pads->len; i++)
        append_pad(&writer, &g_array_index(formats->pads, PadFormat, i));
    writer_end(&writer, 1);

    writer_begin(&writer, 'a', "(ua{sv})");
    for (guint i = 0; i < formats->videos->len; i++) {
        const VideoFormat *row = &g_array_index(formats->videos, VideoFormat, i);
        append_video(&writer, row, formats_offer(formats, row->entity));
    }
    writer_end(&writer, 1);

    writer_begin(&writer, 'a', "(uua{sv})");
    for (guint i = 0; i < formats->timings->len; i++)
        append_timings(&writer, &g_array_index(formats->timings, PadTimings, i));
    writer_end(&writer, 1);
    return writer.result;
}
