/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wiring.h"

#include <errno.h>

#include "log.h"
#include "quirk-files.h"
#include "routing-table.h"
#include "safe-text.h"
#include "v4l2-nodes.h"
#include "wire-probe.h"

static void warn_of_quirks(const char *path, const GError *error, const void *device_id)
{
    log_device(LOG_WARNING, device_id, "Ignoring the quirk file %s: %s", path, error->message);
}

static gboolean passes_data_on(const Entity *entity)
{
    guint32 directions = 0;

    for (guint i = 0; i < entity->n_pads; i++)
        directions |= entity->pads[i]->flags;
    return (directions & MEDIA_PAD_FL_SINK) && (directions & MEDIA_PAD_FL_SOURCE) && !entity_is_io(entity);
}

static gboolean find_wires(Entity *entity, const char *device_id)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    GArray *wires = NULL;
    int code = routing_table_read(driver, entity, &wires);

    if (code == 0) {
        entity_set_wires(entity, WIRING_TABLE, wires);
    } else if (code == EPROTO) {
        g_autofree char *name = text_quote(entity->name);
        log_device(LOG_WARNING, device_id, "Ignoring the routing table of %s, which makes no sense", name);
    } else if (code == ENOTTY && entity->wiring == WIRING_UNKNOWN && !(entity->traits & TRAIT_NO_PROBE) &&
               (wires = wire_probe(driver, entity))) {
        entity_set_wires(entity, WIRING_PROBE, wires);
    }
    return code == 0 || code == EPROTO || code == ENOTTY;
}

gboolean wiring_find(Graph *graph, const char *device_id)
{
    g_autoptr(Quirks) quirks = quirk_files_load(warn_of_quirks, device_id);
    gboolean complete = TRUE;

    quirks_apply(quirks, graph);
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (passes_data_on(entity))
            complete &= find_wires(entity, device_id);
    return complete;
}
