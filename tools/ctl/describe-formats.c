/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The part of describe.h that reads wires and formats. */
#include "describe.h"

#include "format-numbers.h"
#include "graph-builder.h"
#include "value-name.h"

static void add_wires(GraphBuilder *builder, GPtrArray *wirings)
{
    for (guint i = 0; i < wirings->len; i++) {
        GPtrArray *wires = mg_wiring_get_wires(wirings->pdata[i]);
        Wiring wiring = wiring_from_name(mg_wiring_get_origin(wirings->pdata[i]));

        graph_builder_set_wiring(builder, mg_wiring_get_entity_id(wirings->pdata[i]), wiring);
        for (guint j = 0; wiring != WIRING_UNKNOWN && j < wires->len; j++) {
            Wire wire = describe_wire(wires->pdata[j]);
            graph_builder_add_wire(builder, &wire);
        }
    }
}

Wire describe_wire(MgWire *wire)
{
    return (Wire){mg_wire_get_entity_id(wire),     mg_wire_get_sink_pad(wire),
                  mg_wire_get_sink_stream(wire),   mg_wire_get_source_pad(wire),
                  mg_wire_get_source_stream(wire), mg_wire_get_flags(wire)};
}

static void read_numbers(GVariant *values, const FormatNumber *numbers, void *to)
{
    for (const FormatNumber *number = numbers; number->name; number++) {
        g_autofree char *key = format_number_key(number->name);
        guint32 narrow;

        if (g_variant_lookup(values, key, "u", &narrow))
            format_number_set(number, to, narrow);
    }
}

static gboolean read_table(GVariant *values, const char *name, const FormatNumber *numbers, void *to)
{
    g_autoptr(GVariant) table = g_variant_lookup_value(values, name, G_VARIANT_TYPE("a{st}"));

    for (const FormatNumber *number = numbers; table && number->name; number++) {
        g_autofree char *key = format_number_key(number->name);
        guint64 value;

        if (g_variant_lookup(table, key, "t", &value))
            format_number_set(number, to, value);
    }
    return table != NULL;
}

static void add_pad(Formats *formats, PadFormat row, GVariant *values)
{
    read_numbers(values, bus_format_numbers, &row.format);
    g_variant_lookup(values, "interval", "(uu)", &row.interval.numerator, &row.interval.denominator);
    for (Rectangle which = 0; which < N_RECTANGLES; which++) {
        struct v4l2_rect *area = &row.rectangles[which];
        g_autofree char *key = format_number_key(rectangle_names[which]);
        if (g_variant_lookup(values, key, "(iiuu)", &area->left, &area->top, &area->width, &area->height))
            row.has_rectangle |= 1U << which;
    }
    if (row.stream <= WIRE_MAX_STREAM)
        g_array_append_val(formats->pads, row);
}

static void add_video(Formats *formats, VideoFormat row, GVariant *values)
{
    g_autoptr(GVariantIter) planes = NULL;
    g_autoptr(GVariantIter) offered = NULL;
    NodeOffer offer = {row.entity};

    read_numbers(values, video_format_numbers, &row);
    if (g_variant_lookup(values, "planes", "a(uu)", &planes))
        while (row.n_planes < VIDEO_MAX_PLANES &&
               g_variant_iter_next(planes, "(uu)", &row.bytes_per_line[row.n_planes],
                                   &row.plane_size[row.n_planes]))
            row.n_planes++;
    g_array_append_val(formats->videos, row);
    if (!g_variant_lookup(values, "bus-code", "u", &offer.code) ||
        !g_variant_lookup(values, "pixel-formats", "au", &offered))
        return;
    while (offer.count < NODE_OFFER_MAX &&
           g_variant_iter_next(offered, "u", &offer.pixel_formats[offer.count]))
        offer.count++;
    g_array_append_val(formats->offers, offer);
}

static void add_timings(Formats *formats, PadTimings row, GVariant *values)
{
    const char *failure;
    guint32 code;

    row.has_caps = read_table(values, "caps", timing_cap_numbers, &row.caps);
    row.has_detected = read_table(values, "detected", timing_numbers, &row.detected);
    row.has_current = read_table(values, "current", timing_numbers, &row.current);
    if (g_variant_lookup(values, "query", "&s", &failure) && value_from_name(VALUES_DV_QUERY, failure, &code))
        row.query_error = (int)code;
    g_array_append_val(formats->timings, row);
}

static void add_formats(Formats *formats, GVariant *answer)
{
    g_autoptr(GVariantIter) pads = NULL;
    g_autoptr(GVariantIter) videos = NULL;
    g_autoptr(GVariantIter) timings = NULL;
    guint32 entity, pad, stream;
    GVariant *values;

    g_variant_get(answer, "(a(uuua{sv})a(ua{sv})a(uua{sv}))", &pads, &videos, &timings);
    while (g_variant_iter_loop(pads, "(uuu@a{sv})", &entity, &pad, &stream, &values))
        add_pad(formats, (PadFormat){entity, pad, stream}, values);
    while (g_variant_iter_loop(videos, "(u@a{sv})", &entity, &values))
        add_video(formats, (VideoFormat){entity}, values);
    while (g_variant_iter_loop(timings, "(uu@a{sv})", &entity, &pad, &values))
        add_timings(formats, (PadTimings){entity, pad}, values);
}

/* A daemon that has yet to be restarted after an upgrade has neither method. */
static gboolean is_tolerable(GError **error)
{
    if (g_error_matches(*error, MG_ERROR, MG_ERROR_NOT_SUPPORTED))
        g_clear_error(error);
    return *error == NULL;
}

Graph *describe_read_formats(MgDevice *device, GError **error)
{
    g_autoptr(GError) fault = NULL;
    g_autoptr(Graph) graph = describe_read_graph(device, &fault);
    g_autoptr(GPtrArray) wirings = graph ? mg_device_read_wires(device, NULL, &fault) : NULL;
    g_autoptr(GVariant) answer = wirings ? mg_device_read_formats(device, NULL, &fault) : NULL;
    g_autoptr(GraphBuilder) builder = graph_builder_new();

    if (!graph || !is_tolerable(&fault)) {
        g_propagate_error(error, g_steal_pointer(&fault));
        return NULL;
    }
    graph_builder_add_graph(builder, graph);
    if (wirings)
        add_wires(builder, wirings);
    if (answer)
        add_formats(graph_builder_formats(builder), answer);
    /* An entity may have come between the calls. */
    return graph_builder_end(builder, GRAPH_BUILD_DROP_DANGLING, error);
}
