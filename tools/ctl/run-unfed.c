/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "run-unfed.h"

#include "describe.h"
#include "safe-text.h"

/* In an entity with wires, only the lease's own count: another lease may feed the others. */
static gboolean uses_pad(GPtrArray *wires, const Pad *pad)
{
    gboolean wired = FALSE;

    for (guint i = 0; i < wires->len; i++) {
        MgWire *wire = wires->pdata[i];

        if (mg_wire_get_entity_id(wire) != pad->entity->id)
            continue;
        if (mg_wire_get_sink_pad(wire) == pad->index || mg_wire_get_source_pad(wire) == pad->index)
            return TRUE;
        wired = TRUE;
    }
    return !wired;
}

/* If @entity is unfed, a link that would feed it. */
static const Link *find_missing_link(GPtrArray *wires, const Entity *entity)
{
    const Link *missing = NULL;
    gboolean passes_on = FALSE;

    ENTITY_FOREACH_LINK(link, entity) {
        if (!link_is_data(link))
            continue;
        if (link->source == entity) {
            passes_on |= link_is_enabled(link) && uses_pad(wires, link->source_pad);
        } else if (uses_pad(wires, link->sink_pad) && !entity_is_metadata_node(link->source)) {
            if (link_is_enabled(link))
                return NULL;
            missing = missing ?: link;
        }
    }
    return passes_on ? missing : NULL;
}

void run_warn_unfed(MgLease *lease, const Graph *graph)
{
    g_autoptr(GPtrArray) wires = mg_lease_list_wires(lease);

    GRAPH_FOREACH_ENTITY(entity, graph) {
        const Link *missing = describe_owns(lease, entity->id) ? find_missing_link(wires, entity) : NULL;

        if (!missing)
            continue;

        g_autofree char *name = text_quote(entity->name);
        g_autofree char *link = link_describe(missing);
        output_warn(
            _("Nothing feeds %s, since a lease turns off the links that it does not name, such as %s"), name,
            link);
    }
}
