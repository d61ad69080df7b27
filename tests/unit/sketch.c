/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "sketch.h"

#include "graph-builder.h"
#include "match.h"
#include "route.h"

#define PAD_ID(entity, index) (1000 + (entity)*16 + (index))

static guint32 function_of(const char *kind)
{
    if (g_strcmp0(kind, "node") == 0)
        return MEDIA_ENT_F_IO_V4L;
    if (g_strcmp0(kind, "mux") == 0)
        return MEDIA_ENT_F_VID_MUX;
    return g_strcmp0(kind, "sensor") == 0 ? MEDIA_ENT_F_CAM_SENSOR : MEDIA_ENT_F_V4L2_SUBDEV_UNKNOWN;
}

GArray *sketch_specs(const char *links)
{
    GArray *specs = link_specs_new();
    g_auto(GStrv) items = g_strsplit(links, ",", -1);

    for (char **item = items; *item; item++) {
        g_auto(GStrv) parts = g_strsplit_set(g_strstrip(*item), ":>", -1);
        g_assert_cmpuint(g_strv_length(parts), ==, 4);

        LinkSpec spec = {g_strdup(parts[0]), (guint32)g_ascii_strtoull(parts[1], NULL, 10),
                         g_strdup(parts[2]), (guint32)g_ascii_strtoull(parts[3], NULL, 10),
                         !g_str_has_suffix(*item, "-")};
        g_array_append_val(specs, spec);
    }
    return specs;
}

Graph *sketch(const char *entities, const char *links)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    g_autoptr(GHashTable) ids = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GStrv) items = g_strsplit(entities, ",", -1);

    for (guint id = 1; items[id - 1]; id++) {
        g_auto(GStrv) parts = g_strsplit_set(g_strstrip(items[id - 1]), "=/", -1);
        graph_builder_add_entity(builder, id, parts[0], function_of(parts[2]), 0);
        g_hash_table_insert(ids, g_strdup(parts[0]), GUINT_TO_POINTER(id));
        for (guint i = 0; parts[1][i]; i++)
            graph_builder_add_pad(
                builder, PAD_ID(id, i), id, i,
                (g_ascii_tolower(parts[1][i]) == 'i' ? MEDIA_PAD_FL_SINK : MEDIA_PAD_FL_SOURCE) |
                    (g_ascii_isupper(parts[1][i]) ? MEDIA_PAD_FL_MUST_CONNECT : 0));
    }

    g_auto(GStrv) texts = g_strsplit(links, ",", -1);
    g_autoptr(GArray) specs = sketch_specs(links);
    for (guint i = 0; i < specs->len; i++) {
        const LinkSpec *spec = &g_array_index(specs, LinkSpec, i);
        guint source = GPOINTER_TO_UINT(g_hash_table_lookup(ids, spec->source));
        guint sink = GPOINTER_TO_UINT(g_hash_table_lookup(ids, spec->sink));
        guint32 flags = (strpbrk(texts[i], "+!") ? MEDIA_LNK_FL_ENABLED : 0) |
                        (strchr(texts[i], '!') ? MEDIA_LNK_FL_IMMUTABLE : 0);
        graph_builder_add_link(builder, 5000 + i, PAD_ID(source, spec->source_pad),
                               PAD_ID(sink, spec->sink_pad), flags);
    }

    g_autoptr(GError) error = NULL;
    Graph *graph = graph_builder_end(builder, GRAPH_BUILD_STRICT, &error);
    g_assert_no_error(error);
    return graph;
}

void sketch_append_link(GString *list, const Link *link)
{
    g_string_append_printf(list, "%s%s:%u>%s:%u", list->len ? ", " : "", link->source->name,
                           link->source_pad->index, link->sink->name, link->sink_pad->index);
}

char *sketch_enabled(const Graph *graph)
{
    GString *list = g_string_new("");

    GRAPH_FOREACH_LINK(link, graph)
        if (link_is_mutable(link) && link_is_enabled(link))
            sketch_append_link(list, link);
    return g_string_free(list, FALSE);
}

static void read_end(const char *text, guint32 *pad, guint32 *stream)
{
    char *rest;

    *pad = (guint32)g_ascii_strtoull(text, &rest, 10);
    *stream = *rest == '/' ? (guint32)g_ascii_strtoull(rest + 1, NULL, 10) : 0;
}

void sketch_wires(Graph *graph, const char *entity, Wiring wiring, const char *wires)
{
    Entity *found = match_entity(graph, entity, NULL);
    g_auto(GStrv) items = g_strsplit(wires, ",", -1);

    entity_set_wires(found, wiring, wires_new());
    for (char **item = items; *item; item++) {
        Wire wire = {found->id, .flags = WIRE_ACTIVE};
        read_end(*item, &wire.sink_pad, &wire.sink_stream);
        read_end(strchr(*item, '>') + 1, &wire.source_pad, &wire.source_stream);
        g_assert_true(entity_can_have_wire(found, &wire));
        wires_add(found->wires, &wire);
    }
}

char *sketch_describe_wires(const GArray *wires, const Entity *entity)
{
    GString *list = g_string_new("");

    WIRES_FOREACH(wire, wires)
        if (wire_is_active(wire) && (!entity || wire->entity == entity->id))
            g_string_append_printf(list, "%s%u/%u>%u/%u", list->len ? ", " : "", wire->sink_pad,
                                   wire->sink_stream, wire->source_pad, wire->source_stream);
    g_string_replace(list, "/0", "", 0);
    return g_string_free(list, FALSE);
}

GArray *sketch_routes(const char *routes)
{
    GArray *specs = route_specs_new();
    g_auto(GStrv) items = g_strsplit(routes, ",", -1);

    for (char **item = items; *item; item++) {
        g_auto(GStrv) ends = g_strsplit(g_strstrip(*item), ">", 2);
        RouteSpec spec = {g_strdup(ends[0]), g_strdup(ends[1])};
        g_array_append_val(specs, spec);
    }
    return specs;
}
