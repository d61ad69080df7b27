/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "pipeline.h"

static void reach(const Graph *graph, const Pad *pad, guint8 *pads, GPtrArray *queue)
{
    if (!pads[pad_position(graph, pad)])
        g_ptr_array_add(queue, (Pad *)pad);
    pads[pad_position(graph, pad)] = TRUE;
}

void pipeline_add_planned_pads(const Graph *graph, const Pad *start, LinkTest is_on, const void *data,
                               const GArray *wires, guint8 *pads)
{
    g_autoptr(GPtrArray) queue = g_ptr_array_new();

    reach(graph, start, pads, queue);
    for (guint i = 0; i < queue->len; i++) {
        const Pad *pad = queue->pdata[i];
        const Entity *entity = pad->entity;
        const GArray *own = wires && entity->wiring == WIRING_TABLE ? wires : entity->wires;
        gboolean all_joined = entity->wiring == WIRING_UNKNOWN || entity->wiring == WIRING_QUIRK;

        for (guint j = 0; all_joined && j < entity->n_pads; j++)
            reach(graph, entity->pads[j], pads, queue);
        WIRES_FOREACH(wire, own)
            if (wire_is_active(wire) && wire_touches_pad(wire, entity->id, pad->index))
                reach(graph, entity->pads[wire->sink_pad == pad->index ? wire->source_pad : wire->sink_pad],
                      pads, queue);
        ENTITY_FOREACH_LINK(link, entity)
            if ((link->source_pad == pad || link->sink_pad == pad) &&
                (is_on ? is_on(link, data) : link_is_enabled(link)))
                reach(graph, link->source_pad == pad ? link->sink_pad : link->source_pad, pads, queue);
    }
}

void pipeline_add_pads(const Graph *graph, const Pad *start, LinkTest is_on, const void *data, guint8 *pads)
{
    pipeline_add_planned_pads(graph, start, is_on, data, NULL, pads);
}
