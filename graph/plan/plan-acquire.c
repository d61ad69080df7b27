/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan-acquire.h"

#include "graph-error.h"
#include "ids.h"
#include "match.h"
#include "route.h"
#include "safe-text.h"

/* For each entity position, the lease or the waiter that keeps @request out. */
static Claim **find_taken(const Ledger *ledger, const AcquireRequest *request)
{
    const Graph *graph = ledger->graph;
    Claim **taken = g_memdup2(ledger->owners, (graph->n_entities + 1) * sizeof(Claim *));

    for (guint i = 0; request->waiters && i < request->waiters->len; i++) {
        Claim *waiter = request->waiters->pdata[i];
        for (guint j = 0; j < waiter->entities->len; j++) {
            const Entity *entity = graph_entity(graph, ids_at(waiter->entities, j));
            if (entity && !taken[entity_position(graph, entity)])
                taken[entity_position(graph, entity)] = waiter;
        }
    }
    /* A holder overtakes nobody by keeping what it has. */
    for (guint i = 0; request->replaces && i < graph->n_entities; i++)
        if (taken[i] && taken[i]->serial == request->replaces)
            taken[i] = NULL;
    return taken;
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

/* The state of a data link of an owned entity, under @claim. */
static gboolean would_be_on(const Claim *claim, const Link *link)
{
    return link_is_mutable(link) ? ids_contain(claim->links, link->id) : link_is_enabled(link);
}

static gboolean check_link(const Claim *claim, const Link *link, GError **error)
{
    if (!would_be_on(claim, link)) {
        g_autofree char *name = link_describe(link);
        return graph_fail(error, GRAPH_ERROR_IMMUTABLE, "Cannot enable %s: the link is immutable", name);
    }
    if (!link_is_mutable(link))
        return TRUE;
    ENTITY_FOREACH_LINK(rival, link->sink) {
        if (!link_is_rival(link, rival) || !would_be_on(claim, rival))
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

static gboolean check_pad(const Claim *claim, const Pad *pad, GError **error)
{
    const Link *candidate = NULL;

    ENTITY_FOREACH_LINK(link, pad->entity) {
        if (link->source_pad != pad && link->sink_pad != pad)
            continue;
        if (would_be_on(claim, link))
            return TRUE;
        candidate = candidate ?: link;
    }
    if (!candidate)
        return TRUE;

    g_autofree char *name = text_quote(pad->entity->name);
    g_autofree char *example = link_describe(candidate);
    return graph_fail(error, GRAPH_ERROR_NOT_CONNECTED,
                      "Pad %s:%u must be connected; add one of its links, such as %s", name, pad->index,
                      example);
}

static gboolean check_pads(const Graph *graph, const Claim *claim, GError **error)
{
    GRAPH_FOREACH_PAD(pad, graph)
        if ((pad->flags & MEDIA_PAD_FL_MUST_CONNECT) && ids_contain(claim->entities, pad->entity_id) &&
            !check_pad(claim, pad, error))
            return FALSE;
    return TRUE;
}

/* Blocks are taken whole, so the ends of the links tell all; they are also what the caller named. */
static gboolean check_free(const Graph *graph, const GPtrArray *links, const GPtrArray *loners,
                           Claim *const *taken, GError **error)
{
    g_autoptr(GPtrArray) ends = g_ptr_array_copy((GPtrArray *)loners, NULL, NULL);
    const Entity *blocked = NULL;
    const Claim *other = NULL;

    for (guint i = 0; i < links->len; i++) {
        g_ptr_array_add(ends, ((Link *)links->pdata[i])->source);
        g_ptr_array_add(ends, ((Link *)links->pdata[i])->sink);
    }
    for (guint i = 0; i < ends->len; i++) {
        const Entity *end = ends->pdata[i];
        const Claim *claim = taken[entity_position(graph, end)];
        if (claim && (!other || (!other->serial && claim->serial))) {
            blocked = end;
            other = claim;
        }
    }
    if (!other)
        return TRUE;

    g_autofree char *name = text_quote(blocked->name);
    g_autofree char *holder = claim_describe(other);
    if (!other->serial)
        return graph_fail(error, GRAPH_ERROR_CONFLICT,
                          "%s is promised to %s, which asked first and is waiting", name, holder);

    g_autofree char *reason = text_quote(other->holder.reason);
    return graph_fail(error, GRAPH_ERROR_CONFLICT, "%s is held by %s under lease %" G_GUINT64_FORMAT "%s%s",
                      name, holder, other->serial, *other->holder.reason ? ", for " : "",
                      *other->holder.reason ? reason : "");
}

Plan *plan_acquire(const Ledger *ledger, const AcquireRequest *request, Claim **wanted, GError **error)
{
    const Graph *graph = ledger->graph;
    const Claim *old = request->replaces ? claims_find(ledger->claims, request->replaces) : NULL;

    if (request->replaces && !old) {
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, "Lease %" G_GUINT64_FORMAT ", to be replaced, has ended",
                   request->replaces);
        return NULL;
    }

    g_autofree Claim **taken = find_taken(ledger, request);
    g_autoptr(GPtrArray) loners = g_ptr_array_new();
    g_autoptr(GPtrArray) links = request->links ? match_links(graph, request->links, error)
                                                : route_find(graph, request->routes, taken, loners, error);
    if (!links)
        return NULL;

    g_autoptr(Claim) claim = claim_new_for(&request->holder, graph, links, loners);
    if (!check_links(claim, links, error) || !check_pads(graph, claim, error))
        return NULL;
    if (!check_free(graph, links, loners, taken, error)) {
        if (wanted)
            *wanted = g_steal_pointer(&claim);
        return NULL;
    }

    Plan *plan = plan_new(ledger);
    plan->claim = claim_ref(claim);
    if (old)
        ledger_remove(plan->next, old->serial);
    ledger_add(plan->next, claim);
    plan_add_claim(plan, claim);
    if (old)
        plan_add_claim(plan, old);
    plan_sort(plan);
    return plan;
}

GPtrArray *plan_routes(const Ledger *ledger, const AcquireRequest *request, GError **error)
{
    const Graph *graph = ledger->graph;
    g_autofree Claim **taken = find_taken(ledger, request);
    g_autoptr(GPtrArray) loners = g_ptr_array_new();
    g_autoptr(GPtrArray) links = route_find(graph, request->routes, taken, loners, error);

    if (links && !check_free(graph, links, loners, taken, NULL)) {
        for (guint i = 0; i < graph->n_entities; i++)
            if (taken[i] && g_strcmp0(taken[i]->holder.owner, request->holder.owner) == 0)
                taken[i] = NULL;
        g_ptr_array_unref(links);
        links = route_find(graph, request->routes, taken, loners, error);
    }
    if (!links)
        return NULL;

    g_autoptr(Claim) claim = claim_new_for(&request->holder, graph, links, loners);
    if (!check_links(claim, links, error) || !check_free(graph, links, loners, taken, error))
        return NULL;
    return g_steal_pointer(&links);
}
