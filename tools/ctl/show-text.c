/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "show-text.h"

#include "columns.h"
#include "format-text.h"
#include "ids.h"
#include "kind.h"
#include "lock-holder.h"
#include "safe-text.h"
#include "value-name.h"

#define FACT_WIDTH 14
#define PAD_WIDTH 16

typedef struct {
    const Graph *graph;
    const Marks *marks;
    const char *label; /* for the next line, if it is the first of its kind */
} Page;

static void print_padded(Style style, const char *text, guint width)
{
    guint used = columns_of(text);

    output_print(style, "%s%*s", text, used < width ? (int)(width - used) : 1, "");
}

static void print_fact(const char *label, const char *value)
{
    if (!*value)
        return;
    print_padded(STYLE_FAINT, label, FACT_WIDTH);
    output_print(STYLE_PLAIN, "%s", value);
    output_end_line();
}

static void print_device(const DeviceInfo *info, MgDevice *device)
{
    guint32 version = info->driver_version;
    g_autofree char *driver = version == 0 ? g_strdup(info->driver)
                                           : g_strdup_printf("%s %u.%u.%u", info->driver, version >> 16,
                                                             (version >> 8) & 0xff, version & 0xff);

    print_fact(_("Model"), info->model);
    print_fact(_("Driver"), driver);
    print_fact(_("Serial"), info->serial);
    print_fact(_("Bus"), info->bus_info);
    if (device) {
        print_fact(_("Node"), mg_device_get_device_node(device));
        print_fact(_("Id"), mg_device_get_id(device));
    }
    if (device && mg_device_get_locked(device)) {
        g_autofree char *holder = lock_holder_describe(device);
        print_fact(_("Locked by"), holder);
    }
}

static void begin_line(Page *page)
{
    print_padded(STYLE_PLAIN, page->label ?: "", PAD_WIDTH);
    page->label = NULL;
}

static void print_disagreements(Page *page, const Link *link)
{
    guint64 streams = marks_disagreement(page->marks, page->graph, link);

    for (guint32 stream = 0; streams; stream++, streams >>= 1) {
        g_autofree char *sent = NULL, *expected = NULL;
        if (!(streams & 1))
            continue;
        format_text_ends(page->graph->formats, link, stream, &sent, &expected);
        begin_line(page);
        output_print(STYLE_FAULT, _("   the ends disagree: %s is sent, %s expected"), sent, expected);
        if (stream > 0)
            output_print(STYLE_FAULT, _(", stream %u"), stream);
        output_end_line();
    }
}

static void print_link(const Link *link, const Pad *pad)
{
    gboolean leaves = link->source_pad == pad;
    const Pad *far = leaves ? link->sink_pad : link->source_pad;
    g_autofree char *name = text_quote(far->entity->name);
    Style style = link_is_enabled(link) ? STYLE_ENABLED : STYLE_FAINT;

    output_print(style, "%s %s:%u  %s", leaves ? "->" : "<-", name, far->index,
                 link_is_enabled(link) ? _("enabled") : _("disabled"));
    if (link->flags & MEDIA_LNK_FL_IMMUTABLE)
        output_print(style, ", %s", _("immutable"));
    if (link->flags & MEDIA_LNK_FL_DYNAMIC)
        output_print(style, ", %s", _("dynamic"));
    output_end_line();
}

static void print_rectangle(const PadFormat *row, Rectangle which, Style style)
{
    g_autofree char *area = format_text_rectangle(&row->rectangles[which]);

    if (pad_format_has(row, which))
        output_print(style, "  %s:%s", value_rectangle_name(which), area);
}

static void print_rectangles(Page *page, const PadFormat *row, Rectangle which, Rectangle bounds)
{
    if (!pad_format_has(row, which) && !pad_format_has(row, bounds))
        return;
    begin_line(page);
    print_rectangle(row, which, STYLE_PLAIN);
    print_rectangle(row, bounds, STYLE_FAINT);
    output_end_line();
}

static void print_format(Page *page, const Pad *pad, const PadFormat *row)
{
    g_autofree char *format = format_text_bus(&row->format, row->format.field != V4L2_FIELD_ANY);
    g_autofree char *colours = format_text_colours(&row->format);

    begin_line(page);
    if (row->stream > 0 || pad_streams(pad) > 1)
        output_print(STYLE_PLAIN, "stream:%u ", row->stream);
    output_print(STYLE_PLAIN, "%s", format);
    if (row->interval.denominator)
        output_print(STYLE_PLAIN, " @%u/%u", row->interval.numerator, row->interval.denominator);
    output_print(STYLE_FAINT, "%s", colours);
    output_end_line();
    print_rectangles(page, row, RECTANGLE_CROP, RECTANGLE_CROP_BOUNDS);
    print_rectangles(page, row, RECTANGLE_COMPOSE, RECTANGLE_COMPOSE_BOUNDS);
}

static void print_video(Page *page, const VideoFormat *video)
{
    BusFormat shared = format_text_as_bus(video);
    g_autofree char *format = format_text_video(video, TRUE), *colours = format_text_colours(&shared);

    begin_line(page);
    output_print(STYLE_PLAIN, "%s", format);
    output_print(STYLE_FAINT, "%s", colours);
    output_end_line();
}

static void print_timings(Page *page, const PadTimings *row)
{
    g_autofree char *current = format_text_timings(&row->current),
                    *detected = format_text_timings(&row->detected);

    if (row->has_current) {
        begin_line(page);
        output_print(STYLE_PLAIN, _("set to %s"), current);
        output_end_line();
    }
    if (!row->has_detected && !row->query_error)
        return;
    begin_line(page);
    if (row->has_detected)
        output_print(STYLE_PLAIN, _("detects %s"), detected);
    else
        output_print(STYLE_FAULT, "%s (%s)", _("no signal"),
                     value_name(VALUES_DV_QUERY, (guint32)row->query_error));
    output_end_line();
}

static void print_formats(Page *page, const Pad *pad)
{
    const Formats *formats = page->graph->formats;
    const VideoFormat *video = pad->index == 0 ? formats_video(formats, pad->entity_id) : NULL;
    const PadTimings *timings = formats_timings(formats, pad->entity_id, pad->index);

    for (guint i = 0; i < formats->pads->len; i++) {
        const PadFormat *row = &g_array_index(formats->pads, PadFormat, i);
        if (row->entity == pad->entity_id && row->pad == pad->index)
            print_format(page, pad, row);
    }
    if (video)
        print_video(page, video);
    if (timings)
        print_timings(page, timings);
}

static void print_pad(Page page, const Pad *pad)
{
    g_autofree char *label = g_strdup_printf(_("  pad %u %s"), pad->index, kind_pad_direction(pad->flags));

    page.label = label;
    if (pad->flags & MEDIA_PAD_FL_MUST_CONNECT) {
        begin_line(&page);
        output_print(STYLE_PLAIN, "%s", _("must be connected"));
        output_end_line();
    }
    ENTITY_FOREACH_LINK(link, pad->entity) {
        if (link->source_pad != pad && link->sink_pad != pad)
            continue;
        begin_line(&page);
        print_link(link, pad);
        print_disagreements(&page, link);
    }
    if (page.graph->formats)
        print_formats(&page, pad);
    if (page.label) {
        output_print(STYLE_PLAIN, "%s", label);
        output_end_line();
    }
}

static void print_wires(Page page, const Entity *entity)
{
    page.label = _("  wires");
    WIRES_FOREACH(wire, entity->wires) {
        g_autofree char *text = format_text_wire(wire);

        begin_line(&page);
        output_print(wire_is_active(wire) ? STYLE_ENABLED : STYLE_FAINT, "%s  %s", text,
                     wire_is_active(wire) ? _("active") : _("inactive"));
        if (entity->wiring != WIRING_TABLE)
            output_print(STYLE_FAINT, ", %s",
                         entity->wiring == WIRING_QUIRK ? _("from a quirk") : _("from a hidden table"));
        output_end_line();
    }
}

static void print_share(const Share *share, const Entity *entity)
{
    const char *lead = ": ";

    output_print(STYLE_HELD, _("  held by %s"), share->holder);
    for (guint i = 0; share_is_partial(share, entity) && i < entity->n_pads; i++) {
        if (ids_contain(share->pads, entity->pads[i]->id)) {
            output_print(STYLE_HELD, _("%spad %u"), lead, i);
            lead = ", ";
        }
    }
    WIRES_FOREACH(wire, share->wires) {
        g_autofree char *text = format_text_wire(wire);
        if (wire->entity == entity->id && share_is_partial(share, entity)) {
            output_print(STYLE_HELD, _("%swire %s"), lead, text);
            lead = ", ";
        }
    }
    output_end_line();
}

static void print_entity(Page page, const Entity *entity)
{
    output_end_line();
    output_print(STYLE_STRONG, "%s", entity->name);
    output_print(STYLE_FAINT, _("  (entity %u, %s)"), entity->id, kind_function_name(entity->function));
    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface && *link->interface->path)
            output_print(STYLE_PLAIN, "  %s", link->interface->path);
    output_end_line();
    for (guint i = 0; i < page.marks->n_shares; i++)
        if (ids_contain(page.marks->shares[i].entities, entity->id))
            print_share(&page.marks->shares[i], entity);
    print_wires(page, entity);
    for (guint i = 0; i < entity->n_pads; i++)
        print_pad(page, entity->pads[i]);
    ENTITY_FOREACH_LINK(link, entity) {
        if (link_type(link) != LINK_TYPE_ANCILLARY)
            continue;
        g_autofree char *name = text_quote((link->source == entity ? link->sink : link->source)->name);
        output_print(STYLE_PLAIN, _("  attached to %s"), name);
        output_end_line();
    }
}

void show_text(const Graph *graph, MgDevice *device, const Marks *marks)
{
    print_device(&graph->info, device);
    GRAPH_FOREACH_ENTITY(entity, graph)
        print_entity((Page){graph, marks}, entity);
}
