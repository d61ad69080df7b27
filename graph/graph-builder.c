/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-builder.h"

#include "graph-error.h"
#include "ids.h"
#include "safe-text.h"

struct GraphBuilder {
    Graph *graph;
    GArray *entities;
    GArray *pads;
    GArray *links;
    GArray *interfaces;
    GHashTable *wirings; /* by entity id */
    GArray *wires;
};

/* A graph is kept for long, so neither its strings nor its arrays keep the room that they had to grow. */
static char *copy_text(const char *text)
{
    g_autofree char *valid = text ? text_make_valid(text, strlen(text)) : NULL;

    return g_strdup(valid ?: "");
}

static void replace_text(char **field, const char *text)
{
    g_free(*field);
    *field = copy_text(text);
}

GraphBuilder *graph_builder_new(void)
{
    GraphBuilder *builder = g_new0(GraphBuilder, 1);

    /* Room for one, so that even an empty array has an address to search and walk from. */
    builder->entities = g_array_sized_new(FALSE, FALSE, sizeof(Entity), 1);
    builder->pads = g_array_sized_new(FALSE, FALSE, sizeof(Pad), 1);
    builder->links = g_array_sized_new(FALSE, FALSE, sizeof(Link), 1);
    builder->interfaces = g_array_sized_new(FALSE, FALSE, sizeof(Interface), 1);
    builder->wirings = g_hash_table_new(NULL, NULL);
    builder->wires = wires_new();
    builder->graph = g_new0(Graph, 1);
    graph_builder_set_info(builder, &(DeviceInfo){0}, 0);
    return builder;
}

static void *take_sorted(GArray *array, guint *count)
{
    gsize size = (gsize)MAX(array->len, 1) * g_array_get_element_size(array);

    g_array_sort(array, id_compare);
    *count = array->len;

    g_autofree void *rows = g_array_free(array, FALSE);
    return g_memdup2(rows, size);
}

static Graph *take_graph(GraphBuilder *builder)
{
    Graph *graph = g_steal_pointer(&builder->graph);

    graph->entities = take_sorted(builder->entities, &graph->n_entities);
    graph->pads = take_sorted(builder->pads, &graph->n_pads);
    graph->links = take_sorted(builder->links, &graph->n_links);
    graph->interfaces = take_sorted(builder->interfaces, &graph->n_interfaces);
    return graph;
}

void graph_builder_free(GraphBuilder *builder)
{
    if (!builder)
        return;
    if (builder->graph)
        graph_free(take_graph(builder));
    g_hash_table_unref(builder->wirings);
    g_array_unref(builder->wires);
    g_free(builder);
}

void graph_builder_set_info(GraphBuilder *builder, const DeviceInfo *info, guint64 topology_version)
{
    DeviceInfo *own = &builder->graph->info;

    replace_text(&own->driver, info->driver);
    replace_text(&own->model, info->model);
    replace_text(&own->serial, info->serial);
    replace_text(&own->bus_info, info->bus_info);
    own->hw_revision = info->hw_revision;
    own->driver_version = info->driver_version;
    own->media_version = info->media_version;
    builder->graph->topology_version = topology_version;
}

void graph_builder_add_entity(GraphBuilder *builder, guint32 id, const char *name, guint32 function,
                              guint32 flags)
{
    Entity entity = {.id = id, .name = copy_text(name), .function = function, .flags = flags};

    g_array_append_val(builder->entities, entity);
}

void graph_builder_add_pad(GraphBuilder *builder, guint32 id, guint32 entity, guint32 index, guint32 flags)
{
    Pad pad = {.id = id, .entity_id = entity, .index = index, .flags = flags};

    g_array_append_val(builder->pads, pad);
}

void graph_builder_add_link(GraphBuilder *builder, guint32 id, guint32 source, guint32 sink, guint32 flags)
{
    Link link = {.id = id, .source_id = source, .sink_id = sink, .flags = flags};

    g_array_append_val(builder->links, link);
}

void graph_builder_add_interface(GraphBuilder *builder, guint32 id, guint32 type, guint32 flags,
                                 guint32 major, guint32 minor, const char *path)
{
    Interface interface = {
        .id = id, .type = type, .flags = flags, .major = major, .minor = minor, .path = copy_text(path)};

    g_array_append_val(builder->interfaces, interface);
}

void graph_builder_set_wiring(GraphBuilder *builder, guint32 entity, Wiring wiring)
{
    if (wiring != WIRING_UNKNOWN)
        g_hash_table_insert(builder->wirings, GUINT_TO_POINTER(entity), GUINT_TO_POINTER(wiring));
}

void graph_builder_add_wire(GraphBuilder *builder, const Wire *wire)
{
    g_array_append_vals(builder->wires, wire, 1);
}

Formats *graph_builder_formats(GraphBuilder *builder)
{
    if (!builder->graph->formats)
        builder->graph->formats = formats_new();
    return builder->graph->formats;
}

#define LAST(array, Type) (&g_array_index(array, Type, (array)->len - 1))

void graph_builder_add_graph(GraphBuilder *builder, const Graph *graph)
{
    graph_builder_set_info(builder, &graph->info, graph->topology_version);
    if (graph->formats) {
        formats_free(builder->graph->formats);
        builder->graph->formats = formats_copy(graph->formats);
    }
    GRAPH_FOREACH_ENTITY(entity, graph) {
        graph_builder_add_entity(builder, entity->id, entity->name, entity->function, entity->flags);
        LAST(builder->entities, Entity)->traits = entity->traits;
        LAST(builder->entities, Entity)->borrows_above = entity->borrows_above;
        graph_builder_set_wiring(builder, entity->id, entity->wiring);
        WIRES_FOREACH(wire, entity->wires)
            graph_builder_add_wire(builder, wire);
    }
    GRAPH_FOREACH_PAD(pad, graph) {
        graph_builder_add_pad(builder, pad->id, pad->entity_id, pad->index, pad->flags);
        LAST(builder->pads, Pad)->required = pad->required;
    }
    GRAPH_FOREACH_LINK(link, graph) {
        graph_builder_add_link(builder, link->id, link->source_id, link->sink_id, link->flags);
        LAST(builder->links, Link)->dead = link->dead;
    }
    GRAPH_FOREACH_INTERFACE(interface, graph) {
        Interface copy = *interface;
        copy.path = g_strdup(interface->path);
        g_array_append_val(builder->interfaces, copy);
    }
}

static gboolean check_unique(const char *kind, const void *items, guint count, gsize size, GError **error)
{
    for (guint i = 1; i < count; i++) {
        const char *item = (const char *)items + i * size;
        if (id_compare(item - size, item) == 0)
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "More than one %s has the id %u", kind,
                              *(const guint32 *)item);
    }
    return TRUE;
}

static gboolean attach_pads(Graph *graph, GError **error)
{
    GRAPH_FOREACH_PAD(pad, graph) {
        pad->entity = graph_entity(graph, pad->entity_id);
        if (!pad->entity)
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "Pad %u belongs to entity %u, which is missing",
                              pad->id, pad->entity_id);
        pad->entity->n_pads++;
    }
    GRAPH_FOREACH_ENTITY(entity, graph)
        entity->pads = g_new0(Pad *, entity->n_pads);
    GRAPH_FOREACH_PAD(pad, graph) {
        if (pad->index >= pad->entity->n_pads || pad->entity->pads[pad->index])
            return graph_fail(error, GRAPH_ERROR_MALFORMED,
                              "The pads of entity %u are not numbered 0 to %u: pad %u has index %u",
                              pad->entity_id, pad->entity->n_pads - 1, pad->id, pad->index);
        pad->entity->pads[pad->index] = pad;
    }
    return TRUE;
}

static gboolean find_ends(const Graph *graph, Link *link)
{
    switch (link_type(link)) {
    case LINK_TYPE_DATA:
        link->source_pad = graph_pad(graph, link->source_id);
        link->sink_pad = graph_pad(graph, link->sink_id);
        if (!link->source_pad || !link->sink_pad)
            return FALSE;
        link->source = link->source_pad->entity;
        link->sink = link->sink_pad->entity;
        return TRUE;
    case LINK_TYPE_INTERFACE:
        link->interface = graph_interface(graph, link->source_id);
        link->sink = graph_entity(graph, link->sink_id);
        return link->interface && link->sink;
    case LINK_TYPE_ANCILLARY:
        link->source = graph_entity(graph, link->source_id);
        link->sink = graph_entity(graph, link->sink_id);
        return link->source && link->sink;
    default:
        return TRUE;
    }
}

static void list_link(Entity *entity, Link *link)
{
    if (entity->links)
        entity->links[entity->n_links] = link;
    entity->n_links++;
}

/* Only counts, while Entity.links is not yet allocated. */
static void list_links(Graph *graph)
{
    GRAPH_FOREACH_LINK(link, graph) {
        if (link->sink)
            list_link(link->sink, link);
        if (link->source && link->source != link->sink)
            list_link(link->source, link);
    }
}

static gboolean attach_links(Graph *graph, GraphBuildMode mode, GError **error)
{
    guint kept = 0;

    GRAPH_FOREACH_LINK(link, graph) {
        if (find_ends(graph, link))
            graph->links[kept++] = *link;
        else if (mode == GRAPH_BUILD_STRICT)
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "Link %u joins %u to %u, one of which is missing",
                              link->id, link->source_id, link->sink_id);
    }
    graph->n_links = kept;

    list_links(graph);
    GRAPH_FOREACH_ENTITY(entity, graph) {
        entity->links = g_new0(Link *, entity->n_links + 1);
        entity->n_links = 0;
    }
    list_links(graph);
    return TRUE;
}

static gboolean attach_wires(const GraphBuilder *builder, Graph *graph, GraphBuildMode mode, GError **error)
{
    GRAPH_FOREACH_ENTITY(entity, graph) {
        Wiring wiring = GPOINTER_TO_UINT(g_hash_table_lookup(builder->wirings, GUINT_TO_POINTER(entity->id)));
        if (wiring != WIRING_UNKNOWN)
            entity_set_wires(entity, wiring, wires_new());
    }
    WIRES_FOREACH(wire, builder->wires) {
        Entity *entity = graph_entity(graph, wire->entity);
        if (!entity && mode != GRAPH_BUILD_STRICT)
            continue;
        if (!entity || !entity->wires || !entity_can_have_wire(entity, wire))
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "Entity %u cannot have the wire %u/%u -> %u/%u",
                              wire->entity, wire->sink_pad, wire->sink_stream, wire->source_pad,
                              wire->source_stream);
        if (entity->wires->len == WIRE_MAX_PER_ENTITY)
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "Entity %u has more than %d wires", wire->entity,
                              WIRE_MAX_PER_ENTITY);
        g_array_append_vals(entity->wires, wire, 1);
    }
    return TRUE;
}

/* Each row starts with an entity's id and, if it is @of_pads, the index of a pad. */
static gboolean check_format_rows(const Graph *graph, GArray *rows, gboolean of_pads, GraphBuildMode mode,
                                  GError **error)
{
    for (guint i = rows->len; i-- > 0;) {
        const guint32 *row = (const guint32 *)(rows->data + (gsize)i * g_array_get_element_size(rows));
        const Entity *entity = graph_entity(graph, row[0]);
        if (!entity && mode != GRAPH_BUILD_STRICT)
            g_array_remove_index(rows, i);
        else if (!entity || (of_pads && row[1] >= entity->n_pads))
            return graph_fail(error, GRAPH_ERROR_MALFORMED,
                              "A format belongs to entity %u, or a pad of it, that is missing", row[0]);
    }
    return TRUE;
}

static gboolean check_formats(const Graph *graph, GraphBuildMode mode, GError **error)
{
    return !graph->formats || (check_format_rows(graph, graph->formats->pads, TRUE, mode, error) &&
                               check_format_rows(graph, graph->formats->videos, FALSE, mode, error) &&
                               check_format_rows(graph, graph->formats->timings, TRUE, mode, error));
}

static guint block_root(Entity *entities, guint position)
{
    while (entities[position].block != position) {
        entities[position].block = entities[entities[position].block].block;
        position = entities[position].block;
    }
    return position;
}

static void find_blocks(Graph *graph)
{
    GRAPH_FOREACH_ENTITY(entity, graph)
        entity->block = entity_position(graph, entity);
    GRAPH_FOREACH_LINK(link, graph) {
        if (!link_is_data(link) || link_is_mutable(link))
            continue;
        guint a = block_root(graph->entities, entity_position(graph, link->source));
        guint b = block_root(graph->entities, entity_position(graph, link->sink));
        graph->entities[MAX(a, b)].block = MIN(a, b);
    }
    GRAPH_FOREACH_ENTITY(entity, graph)
        entity->block = block_root(graph->entities, entity->block);
}

Graph *graph_builder_end(GraphBuilder *builder, GraphBuildMode mode, GError **error)
{
    g_autoptr(Graph) graph = take_graph(builder);

    if (!check_unique("entity", graph->entities, graph->n_entities, sizeof(Entity), error) ||
        !check_unique("pad", graph->pads, graph->n_pads, sizeof(Pad), error) ||
        !check_unique("link", graph->links, graph->n_links, sizeof(Link), error) ||
        !check_unique("interface", graph->interfaces, graph->n_interfaces, sizeof(Interface), error) ||
        !attach_pads(graph, error) || !attach_links(graph, mode, error) ||
        !attach_wires(builder, graph, mode, error) || !check_formats(graph, mode, error))
        return NULL;
    find_blocks(graph);
    return g_steal_pointer(&graph);
}

Graph *graph_copy(const Graph *graph)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();

    graph_builder_add_graph(builder, graph);
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, NULL);
}
