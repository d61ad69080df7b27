/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "layout.h"

#include "block.h"
#include "ids.h"
#include "route.h"
#include "side-links.h"

static gboolean has_divisible_pad(const Graph *graph, const Claim *claim)
{
    WIRES_FOREACH(wire, claim->wires) {
        const Entity *entity = graph_entity(graph, wire->entity);
        if (pad_is_divisible(entity->pads[wire->sink_pad]) ||
            pad_is_divisible(entity->pads[wire->source_pad]))
            return TRUE;
    }
    return FALSE;
}

static gboolean is_free_camera(const Ledger *ledger, const Entity *entity)
{
    return entity_is_source(entity) && !entity_is_io(entity) && !claims_owner(ledger->claims, entity->id) &&
           !claims_owner(ledger->spares, entity->id);
}

static void add_spare(Ledger *ledger, Entity *camera, gboolean rewire)
{
    g_autoptr(GPtrArray) taken = claims_copy(ledger->claims);
    g_ptr_array_extend_and_steal(taken, claims_copy(ledger->spares));

    g_autoptr(ChainSearch) search = chain_search_new(ledger->graph, &(ChainLimits){.taken = taken});
    ChainRules rules = {.avoid_second_feeds = TRUE, .avoid_taken = TRUE, .choosy = TRUE, .rewire = rewire};
    g_autoptr(GArray) chain = chain_find(search, &(ChainGoal){camera}, rules);
    if (!chain)
        return;

    g_autoptr(Routes) routes = routes_new();
    routes_add_chain(routes, chain);

    g_autoptr(Claim) spare = routes_to_claim(ledger->graph, routes, &(Holder){0});
    for (guint i = 0; i < taken->len; i++)
        if (claim_find_overlap(ledger->graph, spare, taken->pdata[i]))
            return;
    if (side_links_check(ledger->graph, spare, NULL))
        ledger_add_spare(ledger, spare);
}

static gboolean is_idle(const Ledger *ledger, const Entity *entity, const GArray *table, guint32 pad)
{
    WIRES_FOREACH(wire, table)
        if (wire_is_active(wire) && wire_touches_pad(wire, entity->id, pad))
            return FALSE;
    return !ledger_uses_pad(ledger, entity->pads[pad]);
}

/* Returns whether there was any. */
static gboolean reseat_inputs(Ledger *ledger, const Entity *entity)
{
    g_autoptr(GArray) wanted = ledger_wanted_table(ledger, entity);
    g_autoptr(GArray) table = g_array_copy(wanted);

    WIRES_FOREACH(input, entity->wires)
        WIRES_FOREACH(output, entity->wires)
            if (wire_is_active(input) && wire_is_active(output) &&
                is_idle(ledger, entity, table, input->sink_pad) &&
                is_idle(ledger, entity, table, output->source_pad))
                wires_add(table, &(Wire){entity->id, input->sink_pad, input->sink_stream, output->source_pad,
                                         output->source_stream, WIRE_ACTIVE});
    ledger_set_table(ledger, entity, TRUE, table);
    return table->len > wanted->len;
}

void layout_add(Plan *plan)
{
    Ledger *next = plan->next;
    const Graph *graph = next->graph;
    guint spares = next->spares->len;

    /* Those that have a way keep it, before the others look for one. */
    for (int rewire = FALSE; rewire <= TRUE && has_divisible_pad(graph, plan->claim); rewire++)
        GRAPH_FOREACH_ENTITY(entity, graph)
            if (is_free_camera(next, entity))
                add_spare(next, entity, rewire);

    for (guint i = 0; i < plan->claim->entities->len; i++) {
        const Entity *entity = graph_entity(graph, ids_at(plan->claim->entities, i));
        if (entity->wiring == WIRING_TABLE)
            plan->lays_out |= reseat_inputs(next, entity);
    }
    plan->lays_out |= next->spares->len > spares;
}
