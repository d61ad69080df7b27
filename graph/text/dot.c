/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dot.h"

#include <glib/gi18n-lib.h>

#include "format-text.h"
#include "ids.h"
#include "safe-text.h"
#include "value-name.h"

#define INK "#24292f"
#define FAINT "#57606a"
#define DISABLED "#9aa4b0"
#define FAULT "#d1001f"

typedef struct {
    GString *out;
    const Graph *graph;
    const Marks *marks;
} Drawing;

/* Graphviz reads markup in an HTML label, and then still replaces \N and its like. */
static void append_text(GString *out, const char *text)
{
    g_autofree char *printable = text_escape(text);
    g_autofree char *markup = g_markup_escape_text(printable, -1);
    g_autoptr(GString) label = g_string_new(markup);

    g_string_replace(label, "\\", "\\\\", 0);
    g_string_replace(label, "]", "&#93;", 0);
    /* An empty element is a syntax error. */
    g_string_append(out, label->len ? label->str : " ");
}

/* Opens a table of one column. Rows are spaced better than the lines of one cell. */
static void append_heading(GString *out, const char *text)
{
    g_string_append(out, "<table border=\"0\" cellspacing=\"0\" cellpadding=\"1\"><tr><td><b>");
    append_text(out, text);
    g_string_append(out, "</b></td></tr>");
}

static void append_note(GString *out, const char *colour, const char *text)
{
    g_string_append_printf(out, "<tr><td><font point-size=\"9\" color=\"%s\">", colour);
    append_text(out, text);
    g_string_append(out, "</font></td></tr>");
}

static void append_owned_note(GString *out, const char *colour, char *text)
{
    append_note(out, colour, text);
    g_free(text);
}

/* None of them is near the colour of a fault. */
static const char *colour_of(const Drawing *drawing, const Share *share, const char *otherwise)
{
    static const char *const palette[] = {"#0057b8", "#8250df", "#00796b", "#7a5c00", "#0e7490", "#4d7c0f"};

    return share ? palette[(gsize)(share - drawing->marks->shares) % G_N_ELEMENTS(palette)] : otherwise;
}

static const char *fill_colour(const Entity *entity)
{
    if (entity_is_io(entity))
        return "#fff4cc";
    return entity->function == MEDIA_ENT_F_CAM_SENSOR ? "#dcf5e1" : "#eef2f7";
}

static void append_pads(const Drawing *drawing, const Entity *entity, gboolean sinks)
{
    GString *out = drawing->out;
    gboolean any = FALSE;

    for (guint i = 0; i < entity->n_pads; i++) {
        const Share *share = marks_find_pad(drawing->marks, entity->pads[i]);
        gboolean stands_out = share && share_is_partial(share, entity);

        if (((entity->pads[i]->flags & MEDIA_PAD_FL_SINK) != 0) != sinks)
            continue;
        if (!any)
            g_string_append(out, "<td cellpadding=\"0\"><table border=\"0\" cellspacing=\"0\">");
        g_string_append_printf(out, "<tr><td port=\"p%u\" width=\"18\"", i);
        if (stands_out)
            g_string_append_printf(out, " bgcolor=\"%s\"", colour_of(drawing, share, INK));
        g_string_append_printf(out, "><font point-size=\"9\" color=\"%s\">%u</font></td></tr>",
                               stands_out ? "white" : INK, i);
        any = TRUE;
    }
    if (any)
        g_string_append(out, "</table></td>");
}

/* Only one that cuts or scales. */
static void append_rectangle(GString *out, const PadFormat *row, Rectangle which, Rectangle bounds)
{
    struct v4l2_rect whole = {0, 0, row->format.width, row->format.height};
    g_autofree char *text = format_text_rectangle(&row->rectangles[which]);

    if (pad_format_has(row, bounds))
        whole = row->rectangles[bounds];
    if (pad_format_has(row, which) && memcmp(&row->rectangles[which], &whole, sizeof(whole)) != 0)
        append_owned_note(out, FAINT,
                          g_strdup_printf("%u: %s %s", row->pad, value_rectangle_name(which), text));
}

static void append_timings(GString *out, const PadTimings *row)
{
    g_autofree char *current = format_text_timings(&row->current);
    g_autofree char *detected = format_text_timings(&row->detected);

    if (row->has_current)
        append_owned_note(out, FAINT, g_strdup_printf(_("set to %s"), current));
    if (row->has_detected)
        append_owned_note(out, FAINT, g_strdup_printf(_("detects %s"), detected));
    else if (row->query_error)
        append_note(out, FAULT, _("no signal"));
}

static void append_formats(GString *out, const Formats *formats, const Entity *entity)
{
    const VideoFormat *video = formats_video(formats, entity->id);

    if (video)
        append_owned_note(out, FAINT, format_text_video(video, FALSE));
    for (guint i = 0; i < formats->pads->len; i++) {
        const PadFormat *row = &g_array_index(formats->pads, PadFormat, i);
        if (row->entity == entity->id) {
            append_rectangle(out, row, RECTANGLE_CROP, RECTANGLE_CROP_BOUNDS);
            append_rectangle(out, row, RECTANGLE_COMPOSE, RECTANGLE_COMPOSE_BOUNDS);
        }
    }
    for (guint i = 0; i < entity->n_pads; i++) {
        const PadTimings *timings = formats_timings(formats, entity->id, i);
        if (timings && (entity->pads[i]->flags & MEDIA_PAD_FL_SOURCE))
            append_timings(out, timings);
    }
}

static void draw_entity(const Drawing *drawing, const Entity *entity)
{
    const Marks *marks = drawing->marks;
    GString *out = drawing->out;
    const Share *owner = NULL;
    guint n_owners = 0;

    g_string_append_printf(
        out, "  e%u [fillcolor=\"%s\", label=<<table border=\"0\" cellspacing=\"0\" cellpadding=\"5\"><tr>",
        entity->id, fill_colour(entity));
    append_pads(drawing, entity, TRUE);
    g_string_append(out, "<td>");
    append_heading(out, entity->name);
    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface && *link->interface->path)
            append_note(out, FAINT, link->interface->path);
    WIRES_FOREACH(wire, entity->wires)
        if (wire_is_active(wire))
            append_owned_note(out, colour_of(drawing, marks_find_wire(marks, wire), FAINT),
                              format_text_wire(wire));
    if (drawing->graph->formats)
        append_formats(out, drawing->graph->formats, entity);
    for (guint i = 0; i < marks->n_shares; i++) {
        if (ids_contain(marks->shares[i].entities, entity->id)) {
            owner = &marks->shares[i];
            n_owners++;
            append_note(out, colour_of(drawing, owner, INK), owner->holder);
        }
    }
    g_string_append(out, "</table></td>");
    append_pads(drawing, entity, FALSE);
    g_string_append_printf(out, "</tr></table>>, color=\"%s\", penwidth=%d];\n",
                           colour_of(drawing, n_owners == 1 ? owner : NULL, INK), owner ? 2 : 1);
}

/* What @link carries on each stream or, where its ends disagree, what each of them has. */
static char *label_link(const Drawing *drawing, const Link *link)
{
    const Formats *formats = drawing->graph->formats;
    guint64 faulty = marks_disagreement(drawing->marks, drawing->graph, link);
    GString *rows = g_string_new(NULL);

    for (guint i = 0; formats && i < formats->pads->len; i++) {
        const PadFormat *row = &g_array_index(formats->pads, PadFormat, i);
        if (row->entity != link->source->id || row->pad != link->source_pad->index)
            continue;

        g_autofree char *stream = row->stream ? g_strdup_printf("/%u ", row->stream) : g_strdup("");
        g_autofree char *sent = NULL, *expected = NULL;
        if ((faulty >> row->stream) & 1) {
            format_text_ends(formats, link, row->stream, &sent, &expected);
            append_owned_note(rows, FAULT, g_strconcat(stream, sent, NULL));
            append_owned_note(rows, FAULT, g_strconcat("≠ ", expected, NULL));
        } else if (row->format.width) {
            sent = format_text_bus(&row->format, FALSE);
            append_owned_note(rows, FAINT, g_strconcat(stream, sent, NULL));
        }
    }
    return g_string_free(rows, FALSE);
}

static void draw_data_link(const Drawing *drawing, const Link *link)
{
    GString *out = drawing->out;

    g_string_append_printf(out, "  e%u:p%u:e -> e%u:p%u:w ", link->source->id, link->source_pad->index,
                           link->sink->id, link->sink_pad->index);
    if (!link_is_enabled(link)) {
        g_string_append(out, "[color=\"" DISABLED "\", penwidth=0.8, style=dashed, dir=none];\n");
        return;
    }

    g_autofree char *label = label_link(drawing, link);
    const char *colour = colour_of(drawing, marks_find_pad(drawing->marks, link->sink_pad), INK);
    g_string_append_printf(out, "[color=\"%s\", penwidth=%s",
                           marks_disagreement(drawing->marks, drawing->graph, link) ? FAULT : colour,
                           link_is_mutable(link) ? "1.5" : "3");
    if (*label)
        g_string_append_printf(
            out, ", label=<<table border=\"0\" cellspacing=\"0\" cellpadding=\"1\">%s</table>>", label);
    g_string_append(out, "];\n");
}

static void draw_links(const Drawing *drawing, gboolean enabled)
{
    GRAPH_FOREACH_LINK(link, drawing->graph) {
        if (link_is_enabled(link) != enabled)
            continue;
        if (link_is_data(link))
            draw_data_link(drawing, link);
        else if (link_type(link) == LINK_TYPE_ANCILLARY)
            g_string_append_printf(drawing->out,
                                   "  e%u -> e%u [color=\"" FAINT "\", style=dotted, dir=none];\n",
                                   link->sink->id, link->source->id);
    }
}

char *dot_write(const Graph *graph, const Marks *marks)
{
    Drawing drawing = {g_string_new("digraph media {\n"), graph, marks};
    GString *out = drawing.out;
    guint data_links = 0;
    gboolean has_fault = FALSE;

    /* A mesh needs room between its columns, and its curves would merge into one bundle. */
    GRAPH_FOREACH_LINK(link, graph) {
        data_links += link_is_data(link);
        has_fault |= marks_disagreement(marks, graph, link) != 0;
    }
    g_string_append_printf(out, "  graph [rankdir=LR, %s, nodesep=0.25, pad=0.2, labelloc=t, ",
                           data_links > graph->n_entities * 2 ? "ranksep=3, splines=line"
                           : graph->formats                   ? "ranksep=0.4"
                                                              : "ranksep=0.9");
    g_string_append(out, "fontname=Helvetica, label=<");
    append_heading(out, *graph->info.model ? graph->info.model : graph->info.driver);
    append_note(out, FAINT, _("thick: immutable, thin: enabled, dashed: disabled"));
    if (has_fault)
        append_note(out, FAULT, _("red: the ends disagree"));
    g_string_append(out, "<tr><td height=\"10\"></td></tr></table>>];\n"
                         "  node [shape=box, style=\"rounded,filled\", margin=0, fontname=Helvetica, "
                         "fontsize=11, fontcolor=\"" INK "\"];\n"
                         "  edge [arrowsize=0.6, fontname=Helvetica];\n");

    GRAPH_FOREACH_ENTITY(entity, graph)
        draw_entity(&drawing, entity);
    draw_links(&drawing, FALSE);
    draw_links(&drawing, TRUE);
    g_string_append(out, "}\n");
    return g_string_free(out, FALSE);
}
