/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan-acquire.h"

#include "block.h"
#include "graph-error.h"
#include "ids.h"
#include "layout.h"
#include "match.h"
#include "route.h"
#include "safe-text.h"
#include "side-links.h"

typedef struct {
    const Ledger *ledger;
    const AcquireRequest *request;
    GPtrArray *taken; /* of Claim: the leases and then the waiters that keep the request out */
    GPtrArray *kept;  /* of Claim: what its holder has already, and overtakes nobody by keeping */
    Routes *routes;
    Claim *claim;
} Draft;

static void draft_clear(Draft *draft)
{
    g_ptr_array_unref(draft->taken);
    g_ptr_array_unref(draft->kept);
    g_clear_pointer(&draft->routes, routes_free);
    g_clear_pointer(&draft->claim, claim_unref);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Draft, draft_clear)

/* With @own_is_free, all that the holder has or waits for counts as kept. */
static Draft draft_new(const Ledger *ledger, const AcquireRequest *request, gboolean own_is_free)
{
    Draft draft = {ledger, request, g_ptr_array_new(), g_ptr_array_new()};
    guint n_leases = ledger->claims->len, n_waiters = request->waiters ? request->waiters->len : 0;

    for (guint i = 0; i < n_leases + n_waiters; i++) {
        Claim *claim = i < n_leases ? ledger->claims->pdata[i] : request->waiters->pdata[i - n_leases];
        if (!(own_is_free && g_strcmp0(claim->holder.owner, request->holder.owner) == 0) &&
            !(i < n_leases && claim->serial == request->replaces))
            g_ptr_array_add(draft.taken, claim);
        else if (i < n_leases)
            g_ptr_array_add(draft.kept, claim);
    }
    return draft;
}

static GPtrArray *match_links(const Graph *graph, const GArray *specs, GError **error)
{
    g_autoptr(GPtrArray) links = g_ptr_array_new();

    for (guint i = 0; i < specs->len; i++) {
        Link *link = match_link(graph, &g_array_index(specs, LinkSpec, i), error);
        if (!link)
            return NULL;
        g_ptr_array_add(links, link);
    }
    return g_steal_pointer(&links);
}

static gboolean feeds(const GPtrArray *links, const Entity *entity)
{
    for (guint i = 0; i < links->len; i++)
        if (((Link *)links->pdata[i])->sink == entity)
            return TRUE;
    return FALSE;
}

/* Adds a route from @camera to a node that one of @links ends at, and that @found does not reach yet. */
static gboolean add_chain_to_node(ChainSearch *search, Entity *camera, const GPtrArray *links,
                                  gboolean rewire, Routes *found)
{
    for (guint i = 0; i < links->len; i++) {
        ChainGoal goal = {camera, ((Link *)links->pdata[i])->sink};
        if (!entity_is_io(goal.sink) || feeds(found->links, goal.sink))
            continue;

        GArray *chain = chain_find(search, &goal, (ChainRules){.avoid_taken = rewire, .rewire = rewire});
        if (chain) {
            routes_add_chain(found, chain);
            chain_push(search, chain);
            return TRUE;
        }
    }
    return FALSE;
}

/*
 * Links name no wires. If they lead from a camera to a node only through a table that must be rewritten, as
 * those of plan_routes() may, the lease gets these wires. Otherwise the node would give another camera's
 * picture.
 */
static void add_implied_wires(const Draft *draft, const GArray *link_ids)
{
    const GPtrArray *links = draft->routes->links;
    ChainLimits limits = {.taken = draft->taken, .kept = draft->kept, .only_links = link_ids};
    g_autoptr(ChainSearch) search = chain_search_new(draft->ledger->graph, &limits);
    g_autoptr(Routes) found = routes_new();
    g_autoptr(GArray) served = ids_new();

    for (int rewire = FALSE; rewire <= TRUE; rewire++) {
        for (guint i = 0; i < links->len; i++) {
            Entity *camera = ((Link *)links->pdata[i])->source;
            if (!feeds(links, camera) && !ids_contain(served, camera->id) &&
                add_chain_to_node(search, camera, links, rewire, found))
                ids_add(served, camera->id);
        }
    }
    if (found->rewires) {
        g_array_append_vals(draft->routes->wires, found->wires->data, found->wires->len);
        draft->routes->rewires = TRUE;
    }
}

static gboolean add_named_links(Draft *draft, GError **error)
{
    g_autoptr(GPtrArray) links = match_links(draft->ledger->graph, draft->request->links, error);
    g_autoptr(GArray) ids = ids_new();

    for (guint i = 0; i < draft->routes->links->len; i++)
        ids_add(ids, ((Link *)draft->routes->links->pdata[i])->id);
    for (guint i = 0; links && i < links->len; i++) {
        Link *link = links->pdata[i];
        if (!ids_contain(ids, link->id))
            g_ptr_array_add(draft->routes->links, link);
        ids_add(ids, link->id);
    }
    return links != NULL;
}

static gboolean draft_links(Draft *draft, GError **error)
{
    g_autoptr(GArray) ids = ids_new();
    gboolean has_table = FALSE;

    draft->routes = routes_new();
    if (!add_named_links(draft, error))
        return FALSE;
    for (guint i = 0; i < draft->routes->links->len; i++) {
        const Link *link = draft->routes->links->pdata[i];
        ids_add(ids, link->id);
        has_table |= link->source->wiring == WIRING_TABLE || link->sink->wiring == WIRING_TABLE;
    }
    if (has_table)
        add_implied_wires(draft, ids);
    draft->claim = routes_to_claim(draft->ledger->graph, draft->routes, &draft->request->holder);
    return TRUE;
}

/* Whether nothing would arrive at a wire of a table, for which the kernel refuses the whole pipeline. */
static gboolean is_dangling(const Graph *graph, const Claim *claim, const Wire *wire)
{
    const Entity *entity = graph_entity(graph, wire->entity);
    gboolean has_feed = FALSE;

    ENTITY_FOREACH_LINK(link, entity) {
        if (link->sink_pad != entity->pads[wire->sink_pad])
            continue;
        has_feed = TRUE;
        if (!claim_turns_on(claim, link))
            continue;
        if (link->source->wiring != WIRING_TABLE)
            return wire->sink_stream != 0 && link->source->wiring != WIRING_QUIRK;
        WIRES_FOREACH(other, claim->wires)
            if (wire_touches_stream(other, link->source->id, link->source_pad->index, wire->sink_stream))
                return FALSE;
    }
    return has_feed || !entity_is_source(entity);
}

static gboolean adopts_dangling_wire(const Draft *draft)
{
    const Graph *graph = draft->ledger->graph;

    WIRES_FOREACH(wire, draft->claim->wires) {
        gboolean on_the_way = FALSE;
        WIRES_FOREACH(own, draft->routes->wires)
            on_the_way |= own->entity == wire->entity;
        if (on_the_way && graph_entity(graph, wire->entity)->wiring == WIRING_TABLE &&
            !wires_contain(draft->routes->wires, wire) && is_dangling(graph, draft->claim, wire))
            return TRUE;
    }
    return FALSE;
}

static gboolean draft_routes(Draft *draft, GError **error)
{
    const Graph *graph = draft->ledger->graph;
    ChainLimits limits = {draft->taken, draft->kept, .excluded_sinks = draft->request->excluded_sinks};

    draft->routes = route_find(graph, draft->request->routes, &limits, error);
    if (!draft->routes || (draft->request->links && !add_named_links(draft, error)))
        return FALSE;
    draft->claim = routes_to_claim(graph, draft->routes, &draft->request->holder);
    if (adopts_dangling_wire(draft)) {
        draft->routes->rewires = TRUE;
        claim_unref(draft->claim);
        draft->claim = routes_to_claim(graph, draft->routes, &draft->request->holder);
    }
    side_links_add_required(graph, draft->claim, routes_adopt(draft->routes), draft->routes->links);
    return TRUE;
}

static gboolean check_link(const Claim *claim, const Link *link, GError **error)
{
    if (!claim_turns_on(claim, link)) {
        g_autofree char *name = link_describe(link);
        return graph_fail(error, GRAPH_ERROR_IMMUTABLE, "Cannot enable %s: the link is immutable", name);
    }
    if (!link_is_mutable(link))
        return TRUE;
    ENTITY_FOREACH_LINK(rival, link->sink) {
        if (!link_is_rival(link, rival) || !claim_turns_on(claim, rival))
            continue;
        g_autofree char *name = link_describe(link);
        g_autofree char *other = link_describe(rival);
        return graph_fail(error, GRAPH_ERROR_CONFLICT, "%s and %s would feed the same %s", name, other,
                          link->sink_pad == rival->sink_pad ? "sink pad" : "multiplexer");
    }
    return TRUE;
}

static gboolean check_links(const Claim *claim, const GPtrArray *links, GError **error)
{
    for (guint i = 0; i < links->len; i++)
        if (!check_link(claim, links->pdata[i], error))
            return FALSE;
    return TRUE;
}

/* What the claim wants beyond what its holder keeps. */
static Claim *without_kept(const Draft *draft)
{
    Claim *rest = claim_copy(draft->claim);

    for (guint i = 0; i < draft->kept->len; i++) {
        const Claim *kept = draft->kept->pdata[i];
        for (guint j = rest->pads->len; j-- > 0;)
            if (ids_contain(kept->pads, ids_at(rest->pads, j)))
                g_array_remove_index(rest->pads, j);
        for (guint j = rest->wires->len; j-- > 0;) {
            const Wire *wire = wires_at(rest->wires, j);
            const Entity *entity = graph_entity(draft->ledger->graph, wire->entity);
            if (claim_has_stream(kept, entity->pads[wire->sink_pad], wire->sink_stream) &&
                claim_has_stream(kept, entity->pads[wire->source_pad], wire->source_stream))
                g_array_remove_index(rest->wires, j);
        }
    }
    return rest;
}

/* The ends of the links are what the caller named, so one of those is told if it can be. */
static const Entity *name_overlap(const Draft *draft, const Claim *other, const Entity *any)
{
    for (guint i = 0; i < draft->routes->links->len; i++) {
        const Link *link = draft->routes->links->pdata[i];
        if (ids_contain(other->pads, link->source_pad->id))
            return link->source;
        if (ids_contain(other->pads, link->sink_pad->id))
            return link->sink;
    }
    return any;
}

/* A lease of links keeps the wires that it finds. One with no feed stops every stream on its link. */
static const Entity *find_dangling_beside(const Graph *graph, const Claim *claim, const Claim *other)
{
    WIRES_FOREACH(wire, other->wires) {
        const Entity *entity = graph_entity(graph, wire->entity);

        /* What a waiter wanted may be of a graph that has changed since. */
        if (!entity || !entity_can_have_wire(entity, wire))
            continue;

        const Pad *pad = entity->pads[wire->sink_pad];
        if (pad_is_divisible(pad) && claim_uses_pad(claim, pad) && is_dangling(graph, other, wire))
            return entity;
    }
    return NULL;
}

static gboolean check_free(const Draft *draft, GError **error)
{
    g_autoptr(Claim) wanted = without_kept(draft);
    const Entity *blocked = NULL;
    const Claim *other = NULL;

    for (guint i = 0; !blocked && i < draft->taken->len; i++) {
        other = draft->taken->pdata[i];
        blocked = claim_find_overlap(draft->ledger->graph, wanted, other)
                      ?: find_dangling_beside(draft->ledger->graph, wanted, other);
    }
    if (!blocked)
        return TRUE;
    blocked = name_overlap(draft, other, blocked);

    g_autofree char *name = text_quote(blocked->name);
    return claim_fail_conflict(other, name, error);
}

static Plan *plan_grant(const Draft *draft, const Claim *old)
{
    const Ledger *ledger = draft->ledger;
    Plan *plan = plan_new(ledger);

    plan->claim = claim_ref(draft->claim);
    if (old)
        ledger_remove(plan->next, old->serial);
    ledger_add(plan->next, plan->claim);
    for (guint i = 0; i < plan->claim->entities->len; i++) {
        const Entity *entity = graph_entity(ledger->graph, ids_at(plan->claim->entities, i));
        if (entity->wiring == WIRING_TABLE)
            ledger_set_table(plan->next, entity, TRUE, entity->wires);
    }
    if (!draft->request->alone)
        layout_add(plan);

    plan_add_claim(plan, plan->claim);
    for (guint i = 0; i < plan->next->spares->len; i++)
        if (claim_shares_pad(plan->claim, plan->next->spares->pdata[i]))
            plan_add_claim(plan, plan->next->spares->pdata[i]);
    if (old)
        plan_add_claim(plan, old);
    plan_sort(plan);
    return plan;
}

Plan *plan_acquire(const Ledger *ledger, const AcquireRequest *request, Claim **wanted, GError **error)
{
    const Claim *old = request->replaces ? claims_find(ledger->claims, request->replaces) : NULL;

    if (request->replaces && !old) {
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, "Lease %" G_GUINT64_FORMAT ", to be replaced, has ended",
                   request->replaces);
        return NULL;
    }

    g_auto(Draft) draft = draft_new(ledger, request, FALSE);
    if (!(request->routes ? draft_routes(&draft, error) : draft_links(&draft, error)))
        return NULL;
    if (request->routes)
        side_links_keep_metadata(ledger, draft.claim, routes_adopt(draft.routes), draft.taken);
    if (!check_links(draft.claim, draft.routes->links, error) ||
        !side_links_check(ledger->graph, draft.claim, error))
        return NULL;
    if (!check_free(&draft, error)) {
        if (wanted)
            *wanted = claim_ref(draft.claim);
        return NULL;
    }
    return plan_grant(&draft, old);
}

GPtrArray *plan_routes(const Ledger *ledger, const AcquireRequest *request, GError **error)
{
    for (int own_is_free = FALSE;; own_is_free = TRUE) {
        g_auto(Draft) draft = draft_new(ledger, request, own_is_free);

        if (!draft_routes(&draft, error))
            return NULL;
        if (!own_is_free && !check_free(&draft, NULL))
            continue;
        if (!check_links(draft.claim, draft.routes->links, error) || !check_free(&draft, error))
            return NULL;
        return g_ptr_array_ref(draft.routes->links);
    }
}
