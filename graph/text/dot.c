/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dot.h"

#include <glib/gi18n-lib.h>

#include "safe-text.h"

#define INK "#24292f"
#define FAINT "#57606a"
#define DISABLED "#9aa4b0"

typedef struct {
    GString *out;
    const Graph *graph;
    const char *const *holders;
    GPtrArray *seen; /* the different holders, in order of appearance */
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

static const char *holder_of(const Drawing *drawing, const Entity *entity)
{
    return drawing->holders ? drawing->holders[entity_position(drawing->graph, entity)] : NULL;
}

static const char *outline_colour(const Drawing *drawing, const Entity *entity)
{
    static const char *const palette[] = {"#0057b8", "#c2410c", "#8250df", "#00796b", "#bf1b6b", "#7a5c00"};
    const char *holder = holder_of(drawing, entity);
    guint index;

    if (!holder)
        return INK;
    if (!g_ptr_array_find_with_equal_func(drawing->seen, holder, g_str_equal, &index)) {
        index = drawing->seen->len;
        g_ptr_array_add(drawing->seen, (gpointer)holder);
    }
    return palette[index % G_N_ELEMENTS(palette)];
}

static const char *fill_colour(const Entity *entity)
{
    if (entity_is_io(entity))
        return "#fff4cc";
    return entity->function == MEDIA_ENT_F_CAM_SENSOR ? "#dcf5e1" : "#eef2f7";
}

static void append_pads(GString *out, const Entity *entity, gboolean sinks)
{
    gboolean any = FALSE;

    for (guint i = 0; i < entity->n_pads; i++) {
        if (((entity->pads[i]->flags & MEDIA_PAD_FL_SINK) != 0) != sinks)
            continue;
        if (!any)
            g_string_append(out, "<td cellpadding=\"0\"><table border=\"0\" cellspacing=\"0\">");
        g_string_append_printf(
            out, "<tr><td port=\"p%u\" width=\"18\"><font point-size=\"9\">%u</font></td></tr>", i, i);
        any = TRUE;
    }
    if (any)
        g_string_append(out, "</table></td>");
}

static void draw_entity(const Drawing *drawing, const Entity *entity)
{
    GString *out = drawing->out;
    const char *holder = holder_of(drawing, entity);
    const char *outline = outline_colour(drawing, entity);

    g_string_append_printf(out,
                           "  e%u [color=\"%s\", fillcolor=\"%s\", penwidth=%d, label=<<table border=\"0\" "
                           "cellspacing=\"0\" cellpadding=\"5\"><tr>",
                           entity->id, outline, fill_colour(entity), holder ? 2 : 1);
    append_pads(out, entity, TRUE);
    g_string_append(out, "<td>");
    append_heading(out, entity->name);
    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface && *link->interface->path)
            append_note(out, FAINT, link->interface->path);
    if (holder)
        append_note(out, outline, holder);
    g_string_append(out, "</table></td>");
    append_pads(out, entity, FALSE);
    g_string_append(out, "</tr></table>>];\n");
}

static void draw_data_link(const Drawing *drawing, const Link *link)
{
    g_string_append_printf(drawing->out, "  e%u:p%u:e -> e%u:p%u:w ", link->source->id,
                           link->source_pad->index, link->sink->id, link->sink_pad->index);
    if (link_is_enabled(link))
        g_string_append_printf(drawing->out, "[color=\"%s\", penwidth=%s];\n",
                               outline_colour(drawing, link->sink), link_is_mutable(link) ? "1.5" : "3");
    else
        g_string_append(drawing->out, "[color=\"" DISABLED "\", penwidth=0.8, style=dashed, dir=none];\n");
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

char *dot_write(const Graph *graph, const char *const *holders)
{
    g_autoptr(GPtrArray) seen = g_ptr_array_new();
    Drawing drawing = {g_string_new("digraph media {\n"), graph, holders, seen};
    GString *out = drawing.out;
    guint data_links = 0;

    /* A mesh needs room between its columns, and its curves would merge into one bundle. */
    GRAPH_FOREACH_LINK(link, graph)
        data_links += link_is_data(link);
    g_string_append_printf(out, "  graph [rankdir=LR, %s, nodesep=0.25, pad=0.2, labelloc=t, ",
                           data_links > graph->n_entities * 2 ? "ranksep=3, splines=line" : "ranksep=0.9");
    g_string_append(out, "fontname=Helvetica, label=<");
    append_heading(out, *graph->info.model ? graph->info.model : graph->info.driver);
    append_note(out, FAINT, _("thick: immutable, thin: enabled, dashed: disabled"));
    g_string_append(out, "<tr><td height=\"10\"></td></tr></table>>];\n"
                         "  node [shape=box, style=\"rounded,filled\", margin=0, fontname=Helvetica, "
                         "fontsize=11, fontcolor=\"" INK "\"];\n"
                         "  edge [arrowsize=0.6];\n");

    GRAPH_FOREACH_ENTITY(entity, graph)
        draw_entity(&drawing, entity);
    draw_links(&drawing, FALSE);
    draw_links(&drawing, TRUE);
    g_string_append(out, "}\n");
    return g_string_free(out, FALSE);
}
