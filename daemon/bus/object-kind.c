/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "object-kind.h"

static const struct {
    const char *folder;
    const char *interface;
} kinds[N_OBJECT_KINDS] = {
    [OBJECT_ENTITY] = {"entities", "org.mediagraph1.Entity"},
    [OBJECT_PAD] = {"pads", "org.mediagraph1.Pad"},
    [OBJECT_LINK] = {"links", "org.mediagraph1.Link"},
    [OBJECT_INTERFACE] = {"interfaces", "org.mediagraph1.Interface"},
};

const char *object_folder(ObjectKind kind)
{
    return kinds[kind].folder;
}

const char *object_interface(ObjectKind kind)
{
    return kinds[kind].interface;
}

guint object_count(const Graph *graph, ObjectKind kind)
{
    if (!graph)
        return 0;

    const guint counts[N_OBJECT_KINDS] = {[OBJECT_ENTITY] = graph->n_entities,
                                          [OBJECT_PAD] = graph->n_pads,
                                          [OBJECT_LINK] = graph->n_links,
                                          [OBJECT_INTERFACE] = graph->n_interfaces};
    return counts[kind];
}

guint32 object_id_at(const Graph *graph, ObjectKind kind, guint position)
{
    switch (kind) {
    case OBJECT_ENTITY:
        return graph->entities[position].id;
    case OBJECT_PAD:
        return graph->pads[position].id;
    case OBJECT_LINK:
        return graph->links[position].id;
    default:
        return graph->interfaces[position].id;
    }
}

void *object_lookup(const Graph *graph, ObjectKind kind, guint32 id)
{
    if (!graph)
        return NULL;
    switch (kind) {
    case OBJECT_ENTITY:
        return graph_entity(graph, id);
    case OBJECT_PAD:
        return graph_pad(graph, id);
    case OBJECT_LINK:
        return graph_link(graph, id);
    default:
        return graph_interface(graph, id);
    }
}
