/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ledger.h"

#include "ids.h"

static Tables *tables_of(const Ledger *ledger, const Entity *entity)
{
    return &ledger->tables[entity_position(ledger->graph, entity)];
}

void ledger_set_table(Ledger *ledger, const Entity *entity, gboolean standing, GArray *table)
{
    GArray **slot = standing ? &tables_of(ledger, entity)->standing : &tables_of(ledger, entity)->resting;
    GArray *old = *slot;

    *slot = g_array_ref(table);
    g_clear_pointer(&old, g_array_unref);
}

Ledger *ledger_new(Graph *graph)
{
    Ledger *ledger = g_new0(Ledger, 1);

    ledger->graph = graph;
    ledger->claims = claims_new();
    ledger->spares = claims_new();
    ledger->resting = g_new0(guint8, graph->n_links + 1);
    ledger->tables = g_new0(Tables, graph->n_entities + 1);
    ledger->n_tables = graph->n_entities;
    ledger_accept(ledger);
    return ledger;
}

Ledger *ledger_copy(const Ledger *ledger)
{
    Ledger *copy = g_new0(Ledger, 1);

    copy->graph = ledger->graph;
    copy->lent = ledger->lent;
    copy->claims = claims_copy(ledger->claims);
    copy->spares = claims_copy(ledger->spares);
    copy->resting = g_memdup2(ledger->resting, ledger->graph->n_links + 1);
    copy->tables = g_new0(Tables, ledger->graph->n_entities + 1);
    copy->n_tables = ledger->n_tables;
    for (guint i = 0; i < ledger->n_tables; i++)
        if (ledger->tables[i].resting)
            copy->tables[i] =
                (Tables){g_array_ref(ledger->tables[i].resting), g_array_ref(ledger->tables[i].standing)};
    return copy;
}

void ledger_free(Ledger *ledger)
{
    if (!ledger)
        return;
    for (guint i = 0; i < ledger->n_tables; i++) {
        g_clear_pointer(&ledger->tables[i].resting, g_array_unref);
        g_clear_pointer(&ledger->tables[i].standing, g_array_unref);
    }
    g_ptr_array_unref(ledger->claims);
    g_ptr_array_unref(ledger->spares);
    g_free(ledger->resting);
    g_free(ledger->tables);
    g_free(ledger);
}

Claim *ledger_lease_beside(const Ledger *ledger, const Claim *spare)
{
    for (guint i = 0; i < ledger->claims->len; i++)
        if (claim_shares_pad(ledger->claims->pdata[i], spare))
            return ledger->claims->pdata[i];
    return NULL;
}

static void prune_spares(Ledger *ledger, const Claim *newcomer)
{
    for (guint i = ledger->spares->len; i-- > 0;) {
        const Claim *spare = ledger->spares->pdata[i];
        if (!ledger_lease_beside(ledger, spare) ||
            (newcomer && claim_find_overlap(ledger->graph, spare, newcomer)))
            g_ptr_array_remove_index(ledger->spares, i);
    }
}

void ledger_add(Ledger *ledger, Claim *claim)
{
    g_ptr_array_add(ledger->claims, claim_ref(claim));
    ledger->lent = claim->lent;
    prune_spares(ledger, claim);
}

void ledger_add_spare(Ledger *ledger, Claim *spare)
{
    if (ledger_lease_beside(ledger, spare))
        g_ptr_array_add(ledger->spares, claim_ref(spare));
}

void ledger_remove(Ledger *ledger, guint64 serial)
{
    Claim *claim = claims_find(ledger->claims, serial);

    if (!claim)
        return;

    Claim *spare = claim_copy(claim);
    holder_clear(&spare->holder);
    holder_copy(&spare->holder, &(Holder){0});
    spare->serial = spare->since = 0;
    g_array_set_size(spare->deliveries, 0);
    g_ptr_array_add(ledger->spares, spare);
    g_ptr_array_remove(ledger->claims, claim);
    prune_spares(ledger, NULL);
}

void ledger_replace(Ledger *ledger, Claim *claim)
{
    guint position;

    if (!g_ptr_array_find(ledger->claims, claims_find(ledger->claims, claim->serial), &position))
        return;

    Claim *old = ledger->claims->pdata[position];
    ledger->claims->pdata[position] = claim_ref(claim);
    prune_spares(ledger, claim);
    claim_unref(old);
}

Claim *ledger_link_owner(const Ledger *ledger, const Link *link)
{
    Claim *owner = claims_user_of_pad(ledger->claims, link->source_pad)
                       ?: claims_user_of_pad(ledger->claims, link->sink_pad);

    for (guint i = 0; !owner && i < ledger->spares->len; i++)
        if (claim_touches_link(ledger->spares->pdata[i], link))
            owner = ledger_lease_beside(ledger, ledger->spares->pdata[i]);
    return owner;
}

gboolean ledger_uses_pad(const Ledger *ledger, const Pad *pad)
{
    return claims_user_of_pad(ledger->claims, pad) || claims_user_of_pad(ledger->spares, pad);
}

static gboolean any_keeps_on(const GPtrArray *claims, const Link *link)
{
    for (guint i = 0; i < claims->len; i++)
        if (ids_contain(((Claim *)claims->pdata[i])->links, link->id))
            return TRUE;
    return FALSE;
}

gboolean ledger_wants(const Ledger *ledger, const Link *link)
{
    return any_keeps_on(ledger->claims, link) || any_keeps_on(ledger->spares, link) ||
           (ledger->resting[link_position(ledger->graph, link)] && !ledger_link_owner(ledger, link));
}

static void add_wires_of(GArray *table, const GPtrArray *claims, const Entity *entity)
{
    for (guint i = 0; i < claims->len; i++)
        WIRES_FOREACH(wire, ((Claim *)claims->pdata[i])->wires)
            if (wire->entity == entity->id)
                wires_add(table, wire);
}

GArray *ledger_wanted_table(const Ledger *ledger, const Entity *entity)
{
    const Tables *tables = tables_of(ledger, entity);

    if (!claims_owner(ledger->claims, entity->id) && !claims_owner(ledger->spares, entity->id))
        return g_array_ref(tables->resting);

    g_autoptr(GArray) needed = wires_new();
    GArray *table = wires_new();
    add_wires_of(needed, ledger->claims, entity);
    add_wires_of(needed, ledger->spares, entity);

    /* What stays keeps its place, since some drivers number their channels by it. */
    WIRES_FOREACH(wire, tables->standing)
        if ((wire_is_active(wire) && wires_contain(needed, wire)) ||
            (!ledger_uses_pad(ledger, entity->pads[wire->sink_pad]) &&
             !ledger_uses_pad(ledger, entity->pads[wire->source_pad])))
            g_array_append_vals(table, wire, 1);
    WIRES_FOREACH(wire, needed)
        wires_add(table, wire);
    return table;
}

static gboolean has_wires_for(const Claim *claim, const Entity *entity, const GArray *table, const GArray *of)
{
    WIRES_FOREACH(wire, of)
        if (wire_is_active(wire) && !wires_contain(table, wire) &&
            (claim_uses_pad(claim, entity->pads[wire->sink_pad]) ||
             claim_uses_pad(claim, entity->pads[wire->source_pad])))
            return FALSE;
    return TRUE;
}

gboolean tables_agree_for(const Claim *claim, const Entity *entity, const GArray *table, const GArray *other)
{
    return has_wires_for(claim, entity, table, other) && has_wires_for(claim, entity, other, table);
}

gboolean ledger_is_settled(const Ledger *ledger)
{
    GRAPH_FOREACH_LINK(link, ledger->graph)
        if (link_is_mutable(link) && link_is_enabled(link) != ledger_wants(ledger, link))
            return FALSE;
    GRAPH_FOREACH_ENTITY(entity, ledger->graph) {
        g_autoptr(GArray) wanted =
            entity->wiring == WIRING_TABLE ? ledger_wanted_table(ledger, entity) : NULL;
        if (wanted && !wires_same_active(wanted, entity->wires))
            return FALSE;
    }
    return TRUE;
}

void ledger_displace_rivals(Ledger *ledger, const Link *link)
{
    ENTITY_FOREACH_LINK(rival, link->sink)
        if (link_is_rival(link, rival) && !link_is_enabled(rival))
            ledger->resting[link_position(ledger->graph, rival)] = FALSE;
}

gboolean ledger_observe(Ledger *ledger, const guint8 *enabled)
{
    g_autoptr(GPtrArray) changed = NULL;

    GRAPH_FOREACH_LINK(link, ledger->graph) {
        guint position = link_position(ledger->graph, link);
        if (link_is_enabled(link) == enabled[position])
            continue;
        link_set_enabled(link, enabled[position]);
        if (!ledger->lent)
            ledger->resting[position] = enabled[position];
        changed = changed ?: g_ptr_array_new();
        g_ptr_array_add(changed, link);
    }
    for (guint i = 0; changed && !ledger->lent && i < changed->len; i++) {
        const Link *link = changed->pdata[i];
        if (link_is_data(link) && link_is_enabled(link))
            ledger_displace_rivals(ledger, link);
    }
    return changed != NULL;
}

gboolean ledger_observe_table(Ledger *ledger, Entity *entity, GArray *table)
{
    gboolean harmless = TRUE;

    if (wires_equal(entity->wires, table))
        return FALSE;

    /* A driver may list the table that it was given in another order. */
    if (!ledger->lent && !wires_same_active(entity->wires, table)) {
        for (guint i = 0; i < ledger->claims->len; i++)
            harmless &= tables_agree_for(ledger->claims->pdata[i], entity, table, entity->wires);
        ledger_set_table(ledger, entity, FALSE, table);
        if (harmless)
            ledger_set_table(ledger, entity, TRUE, table);
    }
    entity_set_wires(entity, WIRING_TABLE, g_array_ref(table));
    return TRUE;
}

void ledger_accept(Ledger *ledger)
{
    GRAPH_FOREACH_LINK(link, ledger->graph)
        if (!link_is_data(link) || !ledger_link_owner(ledger, link))
            ledger->resting[link_position(ledger->graph, link)] = link_is_enabled(link);
    GRAPH_FOREACH_ENTITY(entity, ledger->graph) {
        if (entity->wiring != WIRING_TABLE || claims_owner(ledger->claims, entity->id))
            continue;
        ledger_set_table(ledger, entity, FALSE, entity->wires);
        ledger_set_table(ledger, entity, TRUE, entity->wires);
    }
}
