/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "saved-ledger.h"

#include "block.h"
#include "ids.h"

static void saved_table_clear(void *data)
{
    SavedTable *table = data;

    g_array_unref(table->seen);
    g_array_unref(table->resting);
    g_array_unref(table->standing);
}

SavedLedger *saved_ledger_new(void)
{
    SavedLedger *saved = g_new0(SavedLedger, 1);

    saved->claims = claims_new();
    saved->spares = claims_new();
    saved->enabled = ids_new();
    saved->resting = ids_new();
    saved->journal = ids_new();
    saved->tables = g_array_new(FALSE, FALSE, sizeof(SavedTable));
    g_array_set_clear_func(saved->tables, saved_table_clear);
    return saved;
}

void saved_ledger_free(SavedLedger *saved)
{
    if (!saved)
        return;
    g_ptr_array_unref(saved->claims);
    g_ptr_array_unref(saved->spares);
    g_array_unref(saved->enabled);
    g_array_unref(saved->resting);
    g_array_unref(saved->journal);
    g_array_unref(saved->tables);
    formats_free(saved->formats);
    g_free(saved);
}

SavedTable *saved_ledger_table(const SavedLedger *saved, guint32 entity)
{
    for (guint i = 0; i < saved->tables->len; i++)
        if (g_array_index(saved->tables, SavedTable, i).entity == entity)
            return &g_array_index(saved->tables, SavedTable, i);
    return NULL;
}

SavedLedger *ledger_save(const Ledger *ledger)
{
    SavedLedger *saved = saved_ledger_new();

    saved->lent = ledger->lent;
    g_ptr_array_extend_and_steal(saved->claims, claims_copy(ledger->claims));
    g_ptr_array_extend_and_steal(saved->spares, claims_copy(ledger->spares));
    GRAPH_FOREACH_LINK(link, ledger->graph) {
        if (!link_is_mutable(link))
            continue;
        if (link_is_enabled(link))
            ids_add(saved->enabled, link->id);
        if (ledger->resting[link_position(ledger->graph, link)])
            ids_add(saved->resting, link->id);
    }
    GRAPH_FOREACH_ENTITY(entity, ledger->graph) {
        const Tables *tables = &ledger->tables[entity_position(ledger->graph, entity)];
        if (entity->wiring != WIRING_TABLE)
            continue;

        SavedTable row = {entity->id, g_array_ref(entity->wires), g_array_ref(tables->resting),
                          g_array_ref(tables->standing)};
        g_array_append_val(saved->tables, row);
    }
    return saved;
}

static gboolean still_exists(const Graph *graph, const Claim *claim)
{
    for (guint i = 0; i < claim->links->len; i++) {
        const Link *link = graph_link(graph, ids_at(claim->links, i));
        if (!link || !link_is_data(link))
            return FALSE;
    }
    for (guint i = 0; i < claim->pads->len; i++)
        if (!graph_pad(graph, ids_at(claim->pads, i)))
            return FALSE;
    for (guint i = 0; i < claim->entities->len; i++)
        if (!graph_entity(graph, ids_at(claim->entities, i)))
            return FALSE;
    return TRUE;
}

static gboolean overlaps_any(const Graph *graph, const Claim *claim, const GPtrArray *others)
{
    for (guint i = 0; i < others->len; i++)
        if (claim_find_overlap(graph, claim, others->pdata[i]))
            return TRUE;
    return FALSE;
}

static Claim *restore_lent(const Graph *graph, const Claim *old)
{
    Claim *claim = claim_new_lent(&old->holder, graph);

    claim->serial = old->serial;
    claim->since = old->since;
    return claim;
}

/* Returns NULL if @old cannot be had any more. */
static Claim *restore_claim(const Ledger *ledger, const Claim *old)
{
    const Graph *graph = ledger->graph;

    if (claims_lent(ledger->claims))
        return NULL;
    if (old->lent)
        return ledger->claims->len == 0 ? restore_lent(graph, old) : NULL;
    if (!still_exists(graph, old))
        return NULL;

    g_autoptr(Claim) claim = claim_copy(old);
    gboolean whole = old->pads->len == 0 && old->wires->len == 0;
    GRAPH_FOREACH_PAD(pad, graph)
        if (whole && ids_contain(old->entities, pad->entity_id))
            ids_add(claim->pads, pad->id);

    /* Wires that cannot be rewritten are taken as they are now. */
    g_array_set_size(claim->wires, 0);
    WIRES_FOREACH(wire, old->wires) {
        const Entity *entity = graph_entity(graph, wire->entity);
        if (entity && entity->wiring == WIRING_TABLE && entity_can_have_wire(entity, wire))
            wires_add(claim->wires, wire);
    }
    block_grow_claim(graph, claim, old->wires->len == 0 ? ADOPT_ALL : ADOPT_NONE);
    if (overlaps_any(graph, claim, ledger->claims) || overlaps_any(graph, claim, ledger->spares))
        return NULL;
    return g_steal_pointer(&claim);
}

static gboolean fits(const Entity *entity, const GArray *table)
{
    WIRES_FOREACH(wire, table)
        if (!entity_can_have_wire(entity, wire))
            return FALSE;
    return table->len <= WIRE_MAX_PER_ENTITY;
}

static void restore_table(Ledger *ledger, Entity *entity, const SavedTable *row)
{
    if (!fits(entity, row->seen) || !fits(entity, row->resting) || !fits(entity, row->standing))
        return;
    ledger_set_table(ledger, entity, FALSE, row->resting);
    ledger_set_table(ledger, entity, TRUE, row->standing);
    if (row->in_doubt)
        return;

    g_autoptr(GArray) now = g_array_ref(entity->wires);
    entity_set_wires(entity, WIRING_TABLE, g_array_ref(row->seen));
    ledger_observe_table(ledger, entity, now);
}

Ledger *ledger_restore(Graph *graph, const SavedLedger *saved)
{
    Ledger *ledger = ledger_new(graph);
    g_autofree guint8 *now = g_memdup2(ledger->resting, graph->n_links + 1);

    ledger->lent = saved->lent;

    /* Turn the graph back to how it was last seen, so that the rest arrives as an outside change. */
    GRAPH_FOREACH_LINK(link, graph) {
        if (!link_is_mutable(link))
            continue;
        ledger->resting[link_position(graph, link)] = ids_contain(saved->resting, link->id);
        if (!ids_contain(saved->journal, link->id))
            link_set_enabled(link, ids_contain(saved->enabled, link->id));
    }
    ledger_observe(ledger, now);

    for (guint i = 0; i < saved->claims->len; i++) {
        g_autoptr(Claim) claim = restore_claim(ledger, saved->claims->pdata[i]);
        if (claim)
            ledger_add(ledger, claim);
    }
    for (guint i = 0; i < saved->spares->len; i++) {
        g_autoptr(Claim) spare = restore_claim(ledger, saved->spares->pdata[i]);
        if (spare)
            ledger_add_spare(ledger, spare);
    }
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (entity->wiring == WIRING_TABLE && saved_ledger_table(saved, entity->id))
            restore_table(ledger, entity, saved_ledger_table(saved, entity->id));
    return ledger;
}
