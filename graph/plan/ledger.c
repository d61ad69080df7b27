/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ledger.h"

#include "ids.h"

Ledger *ledger_new(Graph *graph)
{
    Ledger *ledger = g_new0(Ledger, 1);

    ledger->graph = graph;
    ledger->claims = claims_new();
    ledger->owners = g_new0(Claim *, graph->n_entities + 1);
    ledger->resting = g_new0(guint8, graph->n_links + 1);
    ledger_accept(ledger);
    return ledger;
}

Ledger *ledger_copy(const Ledger *ledger)
{
    Ledger *copy = g_new0(Ledger, 1);

    copy->graph = ledger->graph;
    copy->claims = claims_copy(ledger->claims);
    copy->owners = g_memdup2(ledger->owners, (ledger->graph->n_entities + 1) * sizeof(Claim *));
    copy->resting = g_memdup2(ledger->resting, ledger->graph->n_links + 1);
    return copy;
}

void ledger_free(Ledger *ledger)
{
    if (!ledger)
        return;
    g_ptr_array_unref(ledger->claims);
    g_free(ledger->owners);
    g_free(ledger->resting);
    g_free(ledger);
}

static Claim **owner_slot(const Ledger *ledger, guint32 entity)
{
    return &ledger->owners[entity_position(ledger->graph, graph_entity(ledger->graph, entity))];
}

void ledger_add(Ledger *ledger, Claim *claim)
{
    g_ptr_array_add(ledger->claims, claim_ref(claim));
    for (guint i = 0; i < claim->entities->len; i++)
        *owner_slot(ledger, ids_at(claim->entities, i)) = claim;
}

void ledger_remove(Ledger *ledger, guint64 serial)
{
    Claim *claim = claims_find(ledger->claims, serial);

    if (!claim)
        return;
    for (guint i = 0; i < claim->entities->len; i++)
        *owner_slot(ledger, ids_at(claim->entities, i)) = NULL;
    g_ptr_array_remove(ledger->claims, claim);
}

Claim *ledger_link_owner(const Ledger *ledger, const Link *link)
{
    return ledger->owners[entity_position(ledger->graph, link->source)]
               ?: ledger->owners[entity_position(ledger->graph, link->sink)];
}

gboolean ledger_wants(const Ledger *ledger, const Link *link)
{
    const Claim *owner = ledger_link_owner(ledger, link);

    return owner ? ids_contain(owner->links, link->id) : ledger->resting[link_position(ledger->graph, link)];
}

gboolean ledger_is_settled(const Ledger *ledger)
{
    GRAPH_FOREACH_LINK(link, ledger->graph)
        if (link_is_mutable(link) && link_is_enabled(link) != ledger_wants(ledger, link))
            return FALSE;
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
        ledger->resting[position] = enabled[position];
        changed = changed ?: g_ptr_array_new();
        g_ptr_array_add(changed, link);
    }
    for (guint i = 0; changed && i < changed->len; i++) {
        const Link *link = changed->pdata[i];
        if (link_is_data(link) && link_is_enabled(link))
            ledger_displace_rivals(ledger, link);
    }
    return changed != NULL;
}

void ledger_accept(Ledger *ledger)
{
    GRAPH_FOREACH_LINK(link, ledger->graph)
        if (!link_is_data(link) || !ledger_link_owner(ledger, link))
            ledger->resting[link_position(ledger->graph, link)] = link_is_enabled(link);
}

SavedLedger *saved_ledger_new(void)
{
    SavedLedger *saved = g_new0(SavedLedger, 1);

    saved->claims = claims_new();
    saved->enabled = ids_new();
    saved->resting = ids_new();
    saved->journal = ids_new();
    return saved;
}

void saved_ledger_free(SavedLedger *saved)
{
    if (!saved)
        return;
    g_ptr_array_unref(saved->claims);
    g_array_unref(saved->enabled);
    g_array_unref(saved->resting);
    g_array_unref(saved->journal);
    g_free(saved);
}

SavedLedger *ledger_save(const Ledger *ledger)
{
    SavedLedger *saved = saved_ledger_new();

    g_ptr_array_extend_and_steal(saved->claims, claims_copy(ledger->claims));
    GRAPH_FOREACH_LINK(link, ledger->graph) {
        if (!link_is_mutable(link))
            continue;
        if (link_is_enabled(link))
            ids_add(saved->enabled, link->id);
        if (ledger->resting[link_position(ledger->graph, link)])
            ids_add(saved->resting, link->id);
    }
    return saved;
}

static void restore_claim(Ledger *ledger, Claim *old)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    g_autoptr(GPtrArray) entities = g_ptr_array_new();

    for (guint i = 0; i < old->links->len; i++) {
        Link *link = graph_link(ledger->graph, ids_at(old->links, i));
        if (!link || !link_is_data(link))
            return;
        g_ptr_array_add(links, link);
    }
    for (guint i = 0; i < old->entities->len; i++) {
        Entity *entity = graph_entity(ledger->graph, ids_at(old->entities, i));
        if (!entity)
            return;
        g_ptr_array_add(entities, entity);
    }

    g_autoptr(Claim) claim = claim_new_for(&old->holder, ledger->graph, links, entities);
    claim->serial = old->serial;
    claim->since = old->since;
    for (guint i = 0; i < claim->entities->len; i++)
        if (*owner_slot(ledger, ids_at(claim->entities, i)))
            return;
    ledger_add(ledger, claim);
}

Ledger *ledger_restore(Graph *graph, const SavedLedger *saved)
{
    Ledger *ledger = ledger_new(graph);
    g_autofree guint8 *now = g_memdup2(ledger->resting, graph->n_links + 1);

    /* Turn the graph back to how it was last seen, so that the rest arrives as an outside change. */
    GRAPH_FOREACH_LINK(link, graph) {
        if (!link_is_mutable(link))
            continue;
        ledger->resting[link_position(graph, link)] = ids_contain(saved->resting, link->id);
        if (!ids_contain(saved->journal, link->id))
            link_set_enabled(link, ids_contain(saved->enabled, link->id));
    }
    ledger_observe(ledger, now);

    for (guint i = 0; i < saved->claims->len; i++)
        restore_claim(ledger, saved->claims->pdata[i]);
    return ledger;
}
