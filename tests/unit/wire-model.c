/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wire-model.h"

#include <errno.h>

#include "ids.h"

Kernel *kernel_new(const Graph *graph)
{
    Kernel *kernel = g_new(Kernel, 1);

    *kernel = (Kernel){graph, g_new0(guint8, graph->n_links), wires_new()};
    for (guint i = 0; i < graph->n_links; i++)
        kernel->on[i] = graph->links[i].flags & MEDIA_LNK_FL_ENABLED;
    GRAPH_FOREACH_ENTITY(entity, graph)
        g_assert_cmpint(kernel_set_table(kernel, entity, entity->wires), ==, 0);
    return kernel;
}

Kernel *kernel_copy(const Kernel *kernel)
{
    Kernel copy = {kernel->graph, g_memdup2(kernel->on, kernel->graph->n_links), g_array_copy(kernel->wires)};

    return g_memdup2(&copy, sizeof(copy));
}

void kernel_free(Kernel *kernel)
{
    g_free(kernel->on);
    g_array_unref(kernel->wires);
    g_free(kernel);
}

GArray *kernel_table(const Kernel *kernel, const Entity *entity)
{
    GArray *table = wires_new();

    WIRES_FOREACH(wire, kernel->wires)
        if (wire->entity == entity->id)
            g_array_append_vals(table, wire, 1);
    return table;
}

static int compare_wires(const void *a, const void *b)
{
    return memcmp(a, b, sizeof(Wire));
}

int kernel_set_table(Kernel *kernel, const Entity *entity, const GArray *table)
{
    WIRES_FOREACH(a, table)
        WIRES_FOREACH(b, table)
            if (a != b && a->source_pad == b->source_pad && a->source_stream == b->source_stream)
                return ENXIO;
    for (guint i = kernel->wires->len; i-- > 0;)
        if (wires_at(kernel->wires, i)->entity == entity->id)
            g_array_remove_index(kernel->wires, i);
    WIRES_FOREACH(wire, table)
        g_array_append_vals(kernel->wires, wire, 1);
    g_array_sort(kernel->wires, compare_wires);
    return 0;
}

gboolean kernel_equal(const Kernel *a, const Kernel *b)
{
    return memcmp(a->on, b->on, a->graph->n_links) == 0 && wires_equal(a->wires, b->wires);
}

static gboolean is_on(const Kernel *kernel, const Link *link)
{
    return kernel->on[link - kernel->graph->links];
}

/* NULL unless there is exactly one. */
static const Link *find_feed(const Kernel *kernel, const Pad *pad)
{
    const Link *feed = NULL;
    guint count = 0;

    ENTITY_FOREACH_LINK(link, pad->entity) {
        if (link->sink_pad == pad && is_on(kernel, link)) {
            feed = link;
            count++;
        }
    }
    return count == 1 ? feed : NULL;
}

const Entity *kernel_trace(const Kernel *kernel, const Entity *node, GArray *path)
{
    const Pad *pad = node->pads[0];
    guint32 stream = 0;

    for (const Link *feed; pad && (feed = find_feed(kernel, pad));) {
        const Entity *entity = feed->source;
        ids_add(path, pad->id << 6 | stream);
        ids_add(path, feed->source_id << 6 | stream);
        if (entity->wiring == WIRING_UNKNOWN && stream != 0)
            return NULL;
        if (entity->function == MEDIA_ENT_F_CAM_SENSOR)
            return entity;

        guint32 leaving = stream;
        pad = entity->wiring == WIRING_UNKNOWN ? entity->pads[0] : NULL;
        WIRES_FOREACH(wire, kernel->wires) {
            if (wire->entity == entity->id && wire->source_pad == feed->source_pad->index &&
                wire->source_stream == leaving) {
                pad = entity->pads[wire->sink_pad];
                stream = wire->sink_stream;
            }
        }
    }
    return NULL;
}

static void flood(const Kernel *kernel, const Pad *pad, guint8 *pads)
{
    const Entity *entity = pad->entity;

    if (pads[pad - kernel->graph->pads])
        return;
    pads[pad - kernel->graph->pads] = TRUE;
    for (guint i = 0; entity->wiring == WIRING_UNKNOWN && i < entity->n_pads; i++)
        flood(kernel, entity->pads[i], pads);
    WIRES_FOREACH(wire, kernel->wires) {
        if (wire->entity == entity->id && (wire->sink_pad == pad->index || wire->source_pad == pad->index)) {
            flood(kernel, entity->pads[wire->sink_pad], pads);
            flood(kernel, entity->pads[wire->source_pad], pads);
        }
    }
    ENTITY_FOREACH_LINK(link, entity) {
        if (is_on(kernel, link) && (link->source_pad == pad || link->sink_pad == pad)) {
            flood(kernel, link->source_pad, pads);
            flood(kernel, link->sink_pad, pads);
        }
    }
}

void kernel_flood(const Kernel *kernel, const Entity *node, guint8 *pads)
{
    flood(kernel, node->pads[0], pads);
}

static guint64 streams_of(const Kernel *kernel, const Pad *pad)
{
    guint64 streams = pad->entity->wiring == WIRING_UNKNOWN;

    WIRES_FOREACH(wire, kernel->wires) {
        if (wire->entity == pad->entity_id && wire->sink_pad == pad->index)
            streams |= (guint64)1 << wire->sink_stream;
        if (wire->entity == pad->entity_id && wire->source_pad == pad->index)
            streams |= (guint64)1 << wire->source_stream;
    }
    return streams;
}

const char *kernel_validate(const Kernel *kernel, const Entity *node)
{
    g_autofree guint8 *pads = g_new0(guint8, kernel->graph->n_pads);

    kernel_flood(kernel, node, pads);
    GRAPH_FOREACH_PAD(pad, kernel->graph) {
        const Link *feed = find_feed(kernel, pad);
        if (!pads[pad - kernel->graph->pads] || !(pad->flags & MEDIA_PAD_FL_SINK))
            continue;
        if (!feed && (pad->flags & MEDIA_PAD_FL_MUST_CONNECT))
            return "a pad that must be connected has no feed, or two";
        if (feed && (streams_of(kernel, pad) & ~streams_of(kernel, feed->source_pad)))
            return "a sink pad expects a stream that its source does not send";
    }
    return NULL;
}
