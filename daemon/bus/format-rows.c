/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-rows.h"

#include "format-numbers.h"
#include "value-name.h"

/* After a failure, every further step does nothing. */
typedef struct {
    sd_bus_message *message;
    int result;
} Writer;

static void append(Writer *writer, const char *types, ...)
{
    va_list arguments;

    va_start(arguments, types);
    if (writer->result >= 0)
        writer->result = sd_bus_message_appendv(writer->message, types, arguments);
    va_end(arguments);
}

static void begin(Writer *writer, char type, const char *contents)
{
    if (writer->result >= 0)
        writer->result = sd_bus_message_open_container(writer->message, type, contents);
}

static void end(Writer *writer, guint count)
{
    while (count-- > 0 && writer->result >= 0)
        writer->result = sd_bus_message_close_container(writer->message);
}

/* Begins an entry whose value is an array, which takes three ends. */
static void begin_array(Writer *writer, const char *key, const char *type)
{
    begin(writer, 'e', "sv");
    append(writer, "s", key);
    begin(writer, 'v', type);
    begin(writer, 'a', type + 1);
}

static void append_numbers(Writer *writer, const FormatNumber *numbers, const void *from)
{
    for (const FormatNumber *number = numbers; number->name; number++) {
        g_autofree char *key = format_number_key(number->name);
        append(writer, "{sv}", key, "u", (guint32)format_number_get(number, from));
    }
}

static void append_table(Writer *writer, const char *name, const FormatNumber *numbers, const void *from)
{
    begin_array(writer, name, "a{st}");
    for (const FormatNumber *number = numbers; number->name; number++) {
        g_autofree char *key = format_number_key(number->name);
        append(writer, "{st}", key, format_number_get(number, from));
    }
    end(writer, 3);
}

static void append_pad(Writer *writer, const PadFormat *row)
{
    begin(writer, 'r', "uuua{sv}");
    append(writer, "uuu", row->entity, row->pad, row->stream);
    begin(writer, 'a', "{sv}");
    append_numbers(writer, bus_format_numbers, &row->format);
    if (row->interval.numerator || row->interval.denominator)
        append(writer, "{sv}", "interval", "(uu)", row->interval.numerator, row->interval.denominator);
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        const struct v4l2_rect *area = &row->rectangles[which];
        g_autofree char *key = format_number_key(rectangle_names[which]);
        if (pad_format_has(row, which))
            append(writer, "{sv}", key, "(iiuu)", area->left, area->top, area->width, area->height);
    }
    end(writer, 2);
}

static void append_video(Writer *writer, const VideoFormat *row, const NodeOffer *offer)
{
    begin(writer, 'r', "ua{sv}");
    append(writer, "u", row->entity);
    begin(writer, 'a', "{sv}");
    append_numbers(writer, video_format_numbers, row);
    begin_array(writer, "planes", "a(uu)");
    for (guint i = 0; i < row->n_planes; i++)
        append(writer, "(uu)", row->bytes_per_line[i], row->plane_size[i]);
    end(writer, 3);
    if (offer) {
        append(writer, "{sv}", "bus-code", "u", offer->code);
        begin_array(writer, "pixel-formats", "au");
        for (guint i = 0; i < offer->count; i++)
            append(writer, "u", offer->pixel_formats[i]);
        end(writer, 3);
    }
    end(writer, 2);
}

static void append_timings(Writer *writer, const PadTimings *row)
{
    const char *failure = value_name(VALUES_DV_QUERY, (guint32)row->query_error);

    begin(writer, 'r', "uua{sv}");
    append(writer, "uu", row->entity, row->pad);
    begin(writer, 'a', "{sv}");
    if (row->has_caps)
        append_table(writer, "caps", timing_cap_numbers, &row->caps);
    if (row->has_detected)
        append_table(writer, "detected", timing_numbers, &row->detected);
    if (failure)
        append(writer, "{sv}", "query", "s", failure);
    if (row->has_current)
        append_table(writer, "current", timing_numbers, &row->current);
    end(writer, 2);
}

int format_rows_append(sd_bus_message *message, const Formats *formats)
{
    Writer writer = {message};

    begin(&writer, 'a', "(uuua{sv})");
    for (guint i = 0; i < formats->pads->len; i++)
        append_pad(&writer, &g_array_index(formats->pads, PadFormat, i));
    end(&writer, 1);

    begin(&writer, 'a', "(ua{sv})");
    for (guint i = 0; i < formats->videos->len; i++) {
        const VideoFormat *row = &g_array_index(formats->videos, VideoFormat, i);
        append_video(&writer, row, formats_offer(formats, row->entity));
    }
    end(&writer, 1);

    begin(&writer, 'a', "(uua{sv})");
    for (guint i = 0; i < formats->timings->len; i++)
        append_timings(&writer, &g_array_index(formats->timings, PadTimings, i));
    end(&writer, 1);
    return writer.result;
}
