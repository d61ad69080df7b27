/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "outputs.h"

#include "codes.h"

static gboolean ends_a_link(const Holding *holding, const Port *port)
{
    for (guint i = 0; holding->links && i < holding->links->len; i++) {
        const Link *link = graph_link(holding->graph, g_array_index(holding->links, guint32, i));
        if (link && link->sink_pad == port->pad)
            return TRUE;
    }
    return FALSE;
}

static gboolean comes_over_a_link(const Holding *holding, Port *port)
{
    while (port && !ends_a_link(holding, port))
        port = port_feeder(port);
    return port != NULL;
}

/*
 * The node that @route ends at. Else a capture node: by preference one that the route's source feeds, then
 * one at the end of one of the lease's own links rather than on a side branch, then one whose pictures
 * cross such a link, then the deepest. Else a source.
 */
static Port *choose_end(const Ports *ports, const RouteEnds *route)
{
    Port *best = NULL;
    guint best_rank = 0;

    PORTS_FOREACH(port, ports->all) {
        gboolean is_named = port_is_video(port) && port_entity(port)->id == route->sink;
        gboolean captures = port_is_video(port) && port->is_sink;
        gboolean is_source =
            port->from->len == 0 && port->settable && !bus_code_is_metadata(port->present.code);
        if (port->tenure != TENURE_OWN || !(is_named || captures || is_source))
            continue;

        guint rank =
            is_named * 32U + captures * 16U + (port_entity(port_source(port))->id == route->source) * 8U +
            ends_a_link(ports->holding, port) * 4U + comes_over_a_link(ports->holding, port) * 2U + 1;
        if (!best || rank > best_rank || (rank == best_rank && port->depth > best->depth)) {
            best = port;
            best_rank = rank;
        }
    }
    return best;
}

void outputs_find(Ports *ports)
{
    const Holding *holding = ports->holding;

    for (guint i = 0; i < MAX(holding->n_routes, 1); i++) {
        RouteEnds route = holding->n_routes > 0 ? holding->routes[i] : (RouteEnds){0};
        Output output = {route.source, choose_end(ports, &route)};

        if (output.end) {
            output.end->is_capture = port_is_video(output.end);
            output.camera = output.camera ?: port_entity(port_source(output.end))->id;
        }
        g_array_append_val(ports->outputs, output);
    }
}
