/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "block.h"

#include "ids.h"

#define ALL_STREAMS G_MAXUINT64

typedef struct {
    const Graph *graph;
    Claim *claim;
    Adopt adopt;
    GArray *wired;    /* ids of the entities in which the claim had wires to begin with */
    guint64 *streams; /* by pad position: a bit for each that is taken */
    GPtrArray *queue; /* of Pad: those with streams that have yet to be followed */
} Growth;

static gboolean carries_streams(const Entity *entity)
{
    return entity->wiring == WIRING_TABLE && (entity->traits & TRAIT_INDEPENDENT_STREAMS);
}

gboolean pad_is_divisible(const Pad *pad)
{
    if (!carries_streams(pad->entity) || entity_is_source(pad->entity))
        return FALSE;
    ENTITY_FOREACH_LINK(link, pad->entity)
        if ((link->source_pad == pad && carries_streams(link->sink)) ||
            (link->sink_pad == pad && carries_streams(link->source)))
            return TRUE;
    return FALSE;
}

gboolean entity_is_divisible(const Entity *entity)
{
    guint inputs = 0;

    /* The kernel knows nothing of a quirk's wires, and puts all pads of the entity in one pipeline. */
    if ((entity->wiring != WIRING_TABLE && entity->wiring != WIRING_PROBE) || entity_is_source(entity))
        return FALSE;
    for (guint i = 0; i < entity->n_pads; i++) {
        const Pad *pad = entity->pads[i];
        if (pad_is_divisible(pad))
            return TRUE;
        inputs += (pad->flags & MEDIA_PAD_FL_SINK) && (entity->wiring == WIRING_TABLE || pad_streams(pad));
    }
    return inputs > 1;
}

static void take_streams(Growth *growth, const Pad *pad, guint64 streams)
{
    guint64 *taken = &growth->streams[pad_position(growth->graph, pad)];

    if (streams & ~*taken)
        g_ptr_array_add(growth->queue, (Pad *)pad);
    *taken |= streams;
}

static void take_entity(Growth *growth, const Entity *entity)
{
    ids_add(growth->claim->entities, entity->id);
    for (guint i = 0; !entity_is_divisible(entity) && i < entity->n_pads; i++)
        take_streams(growth, entity->pads[i], ALL_STREAMS);
}

static void take(Growth *growth, const Pad *pad, guint64 streams)
{
    if (!ids_contain(growth->claim->entities, pad->entity_id))
        take_entity(growth, pad->entity);
    take_streams(growth, pad, pad_is_divisible(pad) ? streams : ALL_STREAMS);
}

static void take_wire(Growth *growth, const Entity *entity, const Wire *wire)
{
    take(growth, entity->pads[wire->sink_pad], (guint64)1 << wire->sink_stream);
    take(growth, entity->pads[wire->source_pad], (guint64)1 << wire->source_stream);
}

static gboolean may_adopt(const Growth *growth, const Entity *entity, const Wire *wire)
{
    if (entity->wiring != WIRING_TABLE || (wire->flags & WIRE_IMMUTABLE) || growth->adopt == ADOPT_ALL)
        return TRUE;
    return growth->adopt == ADOPT_WHERE_UNWIRED && !ids_contain(growth->wired, entity->id);
}

/* Of a pad that is had whole, only the streams that it really carries go on. */
static guint64 streams_in_use(const Growth *growth, const Pad *pad)
{
    guint64 streams = growth->streams[pad_position(growth->graph, pad)], used = 0;

    if (streams != ALL_STREAMS)
        return streams;
    WIRES_FOREACH(wire, growth->claim->wires)
        if (wire_touches_pad(wire, pad->entity_id, pad->index))
            used |= (guint64)1 << (wire->sink_pad == pad->index ? wire->sink_stream : wire->source_stream);
    return used ?: 1;
}

static void follow(Growth *growth, const Pad *pad)
{
    const Entity *entity = pad->entity;
    guint64 streams = growth->streams[pad_position(growth->graph, pad)];

    WIRES_FOREACH(wire, entity->wires) {
        guint32 stream = wire->sink_pad == pad->index ? wire->sink_stream : wire->source_stream;
        if (wire_is_active(wire) && wire_touches_pad(wire, entity->id, pad->index) &&
            ((streams >> stream) & 1) && may_adopt(growth, entity, wire)) {
            wires_add(growth->claim->wires, wire);
            take_wire(growth, entity, wire);
        }
    }
    ENTITY_FOREACH_LINK(link, entity)
        if ((link->source_pad == pad || link->sink_pad == pad) &&
            (!link_is_mutable(link) || ids_contain(growth->claim->links, link->id)))
            take(growth, link->source_pad == pad ? link->sink_pad : link->source_pad,
                 streams_in_use(growth, pad));
}

void block_grow_claim(const Graph *graph, Claim *claim, Adopt adopt)
{
    g_autoptr(GArray) wired = ids_new();
    g_autofree guint64 *streams = g_new0(guint64, graph->n_pads + 1);
    g_autoptr(GPtrArray) queue = g_ptr_array_new();
    Growth growth = {graph, claim, adopt, wired, streams, queue};

    for (guint i = 0; i < claim->entities->len; i++)
        take_entity(&growth, graph_entity(graph, ids_at(claim->entities, i)));
    for (guint i = 0; i < claim->pads->len; i++) {
        const Pad *pad = graph_pad(graph, ids_at(claim->pads, i));
        take(&growth, pad, 0);
        take_streams(&growth, pad, ALL_STREAMS);
    }
    WIRES_FOREACH(wire, claim->wires) {
        ids_add(wired, wire->entity);
        take_wire(&growth, graph_entity(graph, wire->entity), wire);
    }
    for (guint i = 0; i < claim->links->len; i++) {
        const Link *link = graph_link(graph, ids_at(claim->links, i));
        take(&growth, link->source_pad, 0);
        take(&growth, link->sink_pad, 0);
    }
    for (guint i = 0; i < queue->len; i++)
        follow(&growth, queue->pdata[i]);

    for (guint i = 0; i < queue->len; i++) {
        const Pad *pad = queue->pdata[i];
        if (streams[pad_position(graph, pad)] == ALL_STREAMS)
            ids_add(claim->pads, pad->id);
    }
}
