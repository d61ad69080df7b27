/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "part.h"

static const struct {
    const char *folder;
    const char *interface;
} parts[PART_COUNT] = {
    [PART_ENTITY] = {"entities", "org.mediagraph1.Entity"},
    [PART_PAD] = {"pads", "org.mediagraph1.Pad"},
    [PART_LINK] = {"links", "org.mediagraph1.Link"},
    [PART_INTERFACE] = {"interfaces", "org.mediagraph1.Interface"},
};

const char *part_folder(Part part)
{
    return parts[part].folder;
}

const char *part_interface(Part part)
{
    return parts[part].interface;
}

guint part_count(const Graph *graph, Part part)
{
    if (!graph)
        return 0;

    const guint counts[PART_COUNT] = {[PART_ENTITY] = graph->n_entities,
                                      [PART_PAD] = graph->n_pads,
                                      [PART_LINK] = graph->n_links,
                                      [PART_INTERFACE] = graph->n_interfaces};
    return counts[part];
}

guint32 part_id_at(const Graph *graph, Part part, guint position)
{
    switch (part) {
    case PART_ENTITY:
        return graph->entities[position].id;
    case PART_PAD:
        return graph->pads[position].id;
    case PART_LINK:
        return graph->links[position].id;
    default:
        return graph->interfaces[position].id;
    }
}

void *part_lookup(const Graph *graph, Part part, guint32 id)
{
    if (!graph)
        return NULL;
    switch (part) {
    case PART_ENTITY:
        return graph_entity(graph, id);
    case PART_PAD:
        return graph_pad(graph, id);
    case PART_LINK:
        return graph_link(graph, id);
    default:
        return graph_interface(graph, id);
    }
}
