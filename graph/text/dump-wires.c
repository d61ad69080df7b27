/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dump-wires.h"

#include <string.h>

/* Part of a table would say that the other pads carry nothing, so it is all or none. */
static gboolean is_whole_table(const Entity *entity, const ListedEntity *listed)
{
    WIRES_FOREACH(wire, listed->wires)
        if (!entity_can_have_wire(entity, wire))
            return FALSE;
    return listed->wires->len <= WIRE_MAX_PER_ENTITY && listed->wires->len >= listed->n_routes;
}

static gboolean is_sink(const Entity *entity, const PadFormat *row)
{
    return (entity->pads[row->pad]->flags & MEDIA_PAD_FL_SINK) != 0;
}

static gboolean has_source_pad(const GArray *wires, guint32 pad)
{
    WIRES_FOREACH(wire, wires)
        if (wire->source_pad == pad)
            return TRUE;
    return FALSE;
}

/* Many a driver has no format on a pad for statistics or parameters, with no table behind that. */
static gboolean serves_metadata(const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link) && entity_is_metadata_node(link->source == entity ? link->sink : link->source))
            return TRUE;
    return FALSE;
}

/*
 * Behind a hidden table, a pad with no route has no format, and a route has the same one at both ends. Where
 * several would fit, the pads are paired in order, as drivers' default tables do.
 */
static GArray *find_hidden_table(const Entity *entity, const GArray *rows)
{
    g_autoptr(GArray) wires = wires_new();

    if (rows->len == 0 || rows->len >= entity->n_pads || rows->len > WIRE_MAX_PER_ENTITY ||
        serves_metadata(entity))
        return NULL;
    for (guint i = 0; i < rows->len; i++) {
        const PadFormat *sink = &g_array_index(rows, PadFormat, i);

        for (guint j = 0; is_sink(entity, sink) && j < rows->len; j++) {
            const PadFormat *source = &g_array_index(rows, PadFormat, j);
            Wire wire = {entity->id, sink->pad, 0, source->pad, 0, WIRE_ACTIVE};

            if (sink->stream == 0 && source->stream == 0 && sink->format.width > 0 &&
                entity_can_have_wire(entity, &wire) && !has_source_pad(wires, source->pad) &&
                memcmp(&sink->format, &source->format, sizeof(BusFormat)) == 0) {
                g_array_append_val(wires, wire);
                break;
            }
        }
    }
    return 2 * wires->len == rows->len ? g_steal_pointer(&wires) : NULL;
}

void dump_wires_attach(Entity *entity, const ListedEntity *listed)
{
    if (listed->wires->len > 0) {
        if (is_whole_table(entity, listed))
            entity_set_wires(entity, WIRING_TABLE, g_array_copy(listed->wires));
        return;
    }

    GArray *hidden = listed->counts_routes && listed->n_routes == 0
                         ? find_hidden_table(entity, listed->formats->pads)
                         : NULL;
    if (hidden)
        entity_set_wires(entity, WIRING_PROBE, hidden);
}
