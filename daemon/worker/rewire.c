/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "rewire.h"

#include <errno.h>

#include "graph-error.h"
#include "routing-table.h"
#include "safe-text.h"
#include "snapshot.h"
#include "streaming.h"

static gboolean fail_streaming(const Ledger *ledger, const Entity *entity, const Entity *node, GError **error)
{
    const Claim *lease = claims_owner(ledger->claims, node->id);
    g_autofree char *holder = lease ? claim_describe(lease) : g_strdup("a program without a lease");
    g_autofree char *name = text_quote(entity->name), *node_name = text_quote(node->name);

    return graph_fail(error, GRAPH_ERROR_BUSY,
                      "The routing table of %s cannot be written while %s streams through it, to %s", name,
                      holder, node_name);
}

gboolean rewire_prepare(Driver *driver, const Ledger *ledger, Plan *plan, Formats *formats, GError **error)
{
    for (guint i = plan->rewirings->len; i-- > 0;) {
        const Rewiring *rewiring = &g_array_index(plan->rewirings, Rewiring, i);
        const Entity *node = streaming_through(driver, ledger->graph, rewiring->entity);

        if (node && rewiring->required)
            return fail_streaming(ledger, rewiring->entity, node, error);
        if (node)
            g_array_remove_index(plan->rewirings, i);
        else
            snapshot_read(driver, rewiring->entity, formats);
    }
    return TRUE;
}

static Formats *only_leased(const Ledger *ledger, const Entity *entity, const Formats *formats)
{
    Formats *leased = formats_new();

    for (guint i = 0; i < formats->pads->len; i++) {
        const PadFormat *row = &g_array_index(formats->pads, PadFormat, i);
        if (row->entity == entity->id &&
            (claims_user_of_stream(ledger->claims, entity->pads[row->pad], row->stream) ||
             claims_user_of_stream(ledger->spares, entity->pads[row->pad], row->stream)))
            g_array_append_vals(leased->pads, row, 1);
    }
    return leased;
}

int rewire_write(Driver *driver, const Ledger *ledger, const Rewiring *rewiring, const GArray *table,
                 const Formats *formats)
{
    const Entity *entity = rewiring->entity;

    /* A stream may have begun while the links were changed. */
    if (streaming_through(driver, ledger->graph, entity))
        return EBUSY;

    int code = routing_table_write(driver, entity, table);
    g_autoptr(Formats) leased = code == 0 && rewiring->asked && table == rewiring->table
                                    ? only_leased(ledger, entity, formats)
                                    : NULL;

    /* Even a refusal may have wiped them. */
    snapshot_restore(driver, entity, leased ?: formats);
    return code;
}

static gboolean get(Driver *driver, guint32 which, const Pad *pad, guint32 stream, BusFormat *format)
{
    *format = (BusFormat){0};
    return driver_exchange_format(driver, pad->entity, VIDIOC_SUBDEV_G_FMT, which, pad->index, stream,
                                  format) == 0;
}

/* Returns whether it changed the format. */
static gboolean refill(Driver *driver, const Link *feed, guint32 stream, gboolean certain)
{
    BusFormat sent, taken, first;

    if (!get(driver, V4L2_SUBDEV_FORMAT_ACTIVE, feed->source_pad, stream, &sent) ||
        !get(driver, V4L2_SUBDEV_FORMAT_ACTIVE, feed->sink_pad, stream, &taken) ||
        bus_formats_agree(&sent, &taken))
        return FALSE;
    if (!certain && !(get(driver, V4L2_SUBDEV_FORMAT_TRY, feed->sink_pad, stream, &first) &&
                      bus_formats_agree(&first, &taken)))
        return FALSE;
    return driver_exchange_format(driver, feed->sink, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_ACTIVE,
                                  feed->sink_pad->index, stream, &sent) == 0 &&
           !bus_formats_agree(&sent, &taken);
}

void rewire_refill(Driver *driver, const Graph *graph, const Claim *claim, gboolean certain)
{
    gboolean changed = TRUE;

    /* Each round takes a format at least one table further. */
    for (guint round = 0; changed && round < claim->wires->len; round++) {
        changed = FALSE;
        WIRES_FOREACH(wire, claim->wires) {
            const Entity *entity = graph_entity(graph, wire->entity);
            ENTITY_FOREACH_LINK(link, entity)
                if (entity->wiring == WIRING_TABLE && link->sink_pad == entity->pads[wire->sink_pad] &&
                    link_is_enabled(link))
                    changed |= refill(driver, link, wire->sink_stream, certain);
        }
    }
}
