/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "format-text.h"

#include "format-name.h"
#include "format-properties.h"

static void append_property(GString *text, const BusFormat *format, gsize index)
{
    guint32 value = format_property_get(format, index);
    const char *name = value_name(format_properties[index].set, value);

    if (name)
        g_string_append_printf(text, " %s%s", format_properties[index].name, name);
    else
        g_string_append_printf(text, " %s%u", format_properties[index].name, value);
}

static char *describe(const char *code, const BusFormat *format, gboolean with_field)
{
    GString *text = g_string_new(NULL);

    g_string_printf(text, "%s/%ux%u", code, format->width, format->height);
    if (with_field)
        append_property(text, format, 0);
    return g_string_free(text, FALSE);
}

char *format_text_bus(const BusFormat *format, gboolean with_field)
{
    g_autofree char *code = format->code ? bus_code_to_string(format->code) : g_strdup("unknown");

    return describe(code, format, with_field);
}

BusFormat format_text_as_bus(const VideoFormat *format)
{
    return (BusFormat){.width = format->width,
                       .height = format->height,
                       .field = format->field,
                       .colorspace = format->colorspace,
                       .xfer_func = (guint16)format->xfer_func,
                       .ycbcr_enc = (guint16)format->ycbcr_enc,
                       .quantization = (guint16)format->quantization};
}

char *format_text_video(const VideoFormat *format, gboolean with_field)
{
    g_autofree char *name = pixel_format_to_string(format->pixel_format);
    BusFormat shared = format_text_as_bus(format);

    return describe(name, &shared, with_field);
}

char *format_text_colours(const BusFormat *format)
{
    GString *text = g_string_new(NULL);

    for (gsize i = 1; i < G_N_ELEMENTS(format_properties); i++)
        if (format_property_get(format, i))
            append_property(text, format, i);
    return g_string_free(text, FALSE);
}

char *format_text_rectangle(const struct v4l2_rect *rectangle)
{
    return g_strdup_printf("(%d,%d)/%ux%u", rectangle->left, rectangle->top, rectangle->width,
                           rectangle->height);
}

char *format_text_timings(const struct v4l2_bt_timings *timings)
{
    guint64 total = (guint64)V4L2_DV_BT_FRAME_WIDTH(timings) * V4L2_DV_BT_FRAME_HEIGHT(timings);

    return g_strdup_printf("%ux%u%c%" G_GUINT64_FORMAT, timings->width, timings->height,
                           timings->interlaced ? 'i' : 'p', total ? (guint64)timings->pixelclock / total : 0);
}

char *format_text_wire(const Wire *wire)
{
    return g_strdup_printf("%u/%u -> %u/%u", wire->sink_pad, wire->sink_stream, wire->source_pad,
                           wire->source_stream);
}

void format_text_ends(const Formats *formats, const Link *link, guint32 stream, char **sent, char **expected)
{
    const BusFormat *source =
        &formats_pad(formats, link->source->id, link->source_pad->index, stream)->format;
    const VideoFormat *video = entity_is_io(link->sink) ? formats_video(formats, link->sink->id) : NULL;
    BusFormat sink = video ? format_text_as_bus(video)
                           : formats_pad(formats, link->sink->id, link->sink_pad->index, stream)->format;
    gboolean with_field = source->field != sink.field;
    gboolean with_colours = video && (link->sink->traits & TRAIT_COMPARES_COLOURS);
    g_autofree char *first = format_text_bus(source, with_field);
    g_autofree char *second =
        video ? format_text_video(video, with_field) : format_text_bus(&sink, with_field);
    g_autofree char *first_colours = format_text_colours(source),
                    *second_colours = format_text_colours(&sink);

    with_colours &= !g_str_equal(first_colours, second_colours);
    *sent = g_strconcat(first, with_colours ? first_colours : "", NULL);
    *expected = g_strconcat(second, with_colours ? second_colours : "", NULL);
}
