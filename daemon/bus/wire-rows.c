/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wire-rows.h"

int wire_rows_append(sd_bus_message *message, const GArray *wires, gboolean with_entity)
{
    int result = sd_bus_message_open_container(message, 'a', "(uuuuu)");

    WIRES_FOREACH(wire, wires) {
        const guint32 all[] = {wire->entity,     wire->sink_pad,      wire->sink_stream,
                               wire->source_pad, wire->source_stream, wire->flags};
        const guint32 *row = with_entity ? all : all + 1;
        if (result >= 0)
            result = sd_bus_message_append(message, "(uuuuu)", row[0], row[1], row[2], row[3], row[4]);
    }
    return result < 0 ? result : sd_bus_message_close_container(message);
}

static int append_entity(sd_bus_message *message, const Entity *entity)
{
    int result = sd_bus_message_open_container(message, 'r', "usa(uuuuu)");

    if (result >= 0)
        result = sd_bus_message_append(message, "us", entity->id, wiring_name(entity->wiring));
    if (result >= 0)
        result = wire_rows_append(message, entity->wires, FALSE);
    return result < 0 ? result : sd_bus_message_close_container(message);
}

int wire_rows_append_graph(sd_bus_message *message, const Graph *graph)
{
    int result = sd_bus_message_open_container(message, 'a', "(usa(uuuuu))");

    GRAPH_FOREACH_ENTITY(entity, graph)
        if (result >= 0 && entity->wiring != WIRING_UNKNOWN)
            result = append_entity(message, entity);
    return result < 0 ? result : sd_bus_message_close_container(message);
}
