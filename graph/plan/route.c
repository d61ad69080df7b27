/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "route.h"

#include "graph-error.h"
#include "ids.h"
#include "match.h"
#include "safe-text.h"

/* Links looked at before routes stop giving way to each other. Anyone may ask, so it is some milliseconds. */
#define MOST_EFFORT 1000000

typedef struct {
    ChainGoal goal;
    guint position; /* in the request */
} Wish;

typedef struct {
    ChainSearch *search;
    GArray *wishes; /* in the order in which they are tried */
    ChainRules rules;
    guint64 give_up_at;
} Solver;

/* From the routes that can be granted to those that can only be explained. */
static const ChainRules attempts[] = {
    {.avoid_second_feeds = TRUE, .avoid_taken = TRUE, .choosy = TRUE},
    {.avoid_second_feeds = TRUE, .avoid_taken = TRUE, .choosy = TRUE, .rewire = TRUE},
    {.avoid_second_feeds = TRUE, .choosy = TRUE},
    {.avoid_second_feeds = TRUE, .choosy = TRUE, .rewire = TRUE},
    {.avoid_second_feeds = TRUE, .avoid_taken = TRUE, .rewire = TRUE},
    {.avoid_second_feeds = TRUE, .rewire = TRUE},
    {.rewire = TRUE},
};

static void route_spec_clear(void *data)
{
    RouteSpec *spec = data;

    g_free(spec->source);
    g_free(spec->sink);
}

GArray *route_specs_new(void)
{
    GArray *specs = g_array_new(FALSE, TRUE, sizeof(RouteSpec));

    g_array_set_clear_func(specs, route_spec_clear);
    return specs;
}

Routes *routes_new(void)
{
    Routes *routes = g_new(Routes, 1);

    *routes = (Routes){g_ptr_array_new(), wires_new(), g_array_new(FALSE, FALSE, sizeof(RouteEnds))};
    return routes;
}

void routes_free(Routes *routes)
{
    g_ptr_array_unref(routes->links);
    g_array_unref(routes->wires);
    g_array_unref(routes->ends);
    g_free(routes);
}

void routes_add_chain(Routes *routes, const GArray *chain)
{
    RouteEnds ends = {g_array_index(chain, Hop, 0).link->source->id,
                      g_array_index(chain, Hop, chain->len - 1).link->sink->id};

    g_array_append_val(routes->ends, ends);
    for (guint i = 0; i < chain->len; i++) {
        const Hop *hop = &g_array_index(chain, Hop, i);
        if (!g_ptr_array_find(routes->links, hop->link, NULL))
            g_ptr_array_add(routes->links, hop->link);
        wires_add(routes->wires, &hop->wire);
        routes->rewires |= hop->laid;
    }
}

Claim *routes_to_claim(const Graph *graph, const Routes *routes, const Holder *holder)
{
    Claim *claim = claim_new(holder);

    for (guint i = 0; i < routes->links->len; i++)
        ids_add(claim->links, ((Link *)routes->links->pdata[i])->id);
    for (guint i = 0; i < routes->ends->len; i++)
        ids_add(claim->entities, g_array_index(routes->ends, RouteEnds, i).source);
    g_array_append_vals(claim->wires, routes->wires->data, routes->wires->len);
    g_array_append_vals(claim->routes, routes->ends->data, routes->ends->len);
    block_grow_claim(graph, claim, routes_adopt(routes));
    return claim;
}

static gboolean has_data_links(const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link))
            return TRUE;
    return FALSE;
}

static const ChainGoal *goal_at(const Solver *solver, guint position)
{
    return &g_array_index(solver->wishes, Wish, position).goal;
}

/* Even where tables may be rewritten, a route that can do without does. */
static GArray *find_chain(const Solver *solver, const ChainGoal *goal)
{
    ChainRules as_wired = solver->rules;

    if (goal->source == goal->sink && !has_data_links(goal->source))
        return goal->banned ? NULL : g_array_new(FALSE, FALSE, sizeof(Hop));
    as_wired.rewire = FALSE;
    return chain_find(solver->search, goal, as_wired)
               ?: solver->rules.rewire ? chain_find(solver->search, goal, solver->rules)
                                       : NULL;
}

/*
 * Pushes a chain for the wish at @position and for each after it. Every other chain than the best leaves it
 * at some link, so asking for each of those in turn meets every chain once.
 */
static gboolean solve(const Solver *solver, guint position, const ChainGoal *goal)
{
    g_autoptr(GArray) chain = find_chain(solver, goal);

    if (!chain)
        return FALSE;
    chain_push(solver->search, g_array_ref(chain));
    if (position + 1 == solver->wishes->len || solve(solver, position + 1, goal_at(solver, position + 1)))
        return TRUE;
    chain_pop(solver->search);

    for (guint i = goal->n_forced; i < chain->len && chain_effort(solver->search) < solver->give_up_at; i++) {
        GSList banned = {g_array_index(chain, Hop, i).link,
                         i == goal->n_forced ? (GSList *)goal->banned : NULL};
        if (solve(solver, position, &(ChainGoal){goal->source, goal->sink, chain, i, &banned}))
            return TRUE;
    }
    return FALSE;
}

/* The first wish that has no chain even alone, or NULL. */
static const ChainGoal *find_hopeless(const Solver *solver)
{
    for (guint i = 0; i < solver->wishes->len; i++) {
        g_autoptr(GArray) chain = find_chain(solver, goal_at(solver, i));
        if (!chain)
            return goal_at(solver, i);
    }
    return NULL;
}

static int compare_positions(const void *a, const void *b)
{
    return id_compare(&((const Wish *)a)->position, &((const Wish *)b)->position);
}

/* Named sinks have less choice, and go first. */
static int compare_ends(const void *a, const void *b)
{
    const ChainGoal *x = a, *y = b;

    if (!x->sink != !y->sink)
        return x->sink ? -1 : 1;
    return id_compare(x->source, y->source) ?: x->sink ? id_compare(x->sink, y->sink) : 0;
}

static gboolean solve_all(Solver *solver)
{
    g_array_sort(solver->wishes, compare_positions);
    solver->give_up_at = 0;
    if (solver->wishes->len == 0 || solve(solver, 0, goal_at(solver, 0)))
        return TRUE;
    if (solver->wishes->len == 1 || find_hopeless(solver))
        return FALSE;

    /* In an order of its own, so that where it gives up does not depend on the request's. */
    g_array_sort(solver->wishes, compare_ends);
    solver->give_up_at = chain_effort(solver->search) + MOST_EFFORT;
    return solve(solver, 0, goal_at(solver, 0));
}

static Routes *collect(const Solver *solver)
{
    Routes *routes = routes_new();

    for (guint position = 0; position < solver->wishes->len; position++) {
        guint i = 0;
        while (g_array_index(solver->wishes, Wish, i).position != position)
            i++;

        const GArray *chain = chain_pushed(solver->search)->pdata[i];
        RouteEnds alone = {goal_at(solver, i)->source->id, goal_at(solver, i)->source->id};
        if (chain->len > 0)
            routes_add_chain(routes, chain);
        else
            g_array_append_val(routes->ends, alone);
    }
    return routes;
}

static gboolean joins(const Pad *sink, const Pad *source)
{
    WIRES_FOREACH(wire, sink->entity->wires)
        if (wire_is_active(wire) && wire->sink_pad == sink->index && wire->source_pad == source->index)
            return TRUE;
    return sink->entity->wiring == WIRING_UNKNOWN || sink->entity->wiring == WIRING_TABLE;
}

/* Why a chain that the links would allow cannot be had. */
static char *explain_wires(const GArray *chain)
{
    for (guint i = 0; i < chain->len; i++) {
        const Link *link = g_array_index(chain, Hop, i).link;
        const Pad *in = i > 0 ? g_array_index(chain, Hop, i - 1).link->sink_pad : NULL;
        g_autofree char *name = link->dead ? link_describe(link) : text_quote(link->source->name);

        if (link->dead)
            return g_strdup_printf("the hardware sends nothing along %s", name);
        if (in && !joins(in, link->source_pad))
            return g_strdup_printf("%s has no wire from pad %u to pad %u%s", name, in->index,
                                   link->source_pad->index,
                                   link->source->wiring == WIRING_PROBE
                                       ? ", and its routing table cannot be changed, since the kernel's "
                                         "streams API is off"
                                       : "");
    }
    return g_strdup("the wires on the way there are for other streams");
}

static void fail_no_route(Solver *solver, GError **error)
{
    g_array_sort(solver->wishes, compare_positions);

    const ChainGoal *goal = find_hopeless(solver);
    if (!goal) {
        graph_fail(error, GRAPH_ERROR_CONFLICT,
                   "The routes would need the same wire, or the same end of one");
        return;
    }

    g_autoptr(GArray) chain = chain_find(solver->search, goal, (ChainRules){.ignore_wires = TRUE});
    g_autofree char *cause = chain ? explain_wires(chain) : NULL;
    g_autofree char *from = text_quote(goal->source->name);
    g_autofree char *to = goal->sink ? text_quote(goal->sink->name) : g_strdup("a video capture node");
    if (cause)
        graph_fail(error, GRAPH_ERROR_NO_ROUTE, "No route leads from %s to %s: %s", from, to, cause);
    else
        graph_fail(error, GRAPH_ERROR_NO_ROUTE, "No chain of links leads from %s to %s", from,
                   goal->sink == goal->source ? "itself" : to);
}

Routes *route_find(const Graph *graph, const GArray *specs, const ChainLimits *limits, GError **error)
{
    g_autoptr(GArray) wishes = g_array_new(FALSE, FALSE, sizeof(Wish));

    for (guint i = 0; i < specs->len; i++) {
        const RouteSpec *spec = &g_array_index(specs, RouteSpec, i);
        Wish wish = {{match_entity(graph, spec->source, error)}, i};
        if (!wish.goal.source || (*spec->sink && !(wish.goal.sink = match_entity(graph, spec->sink, error))))
            return NULL;
        g_array_append_val(wishes, wish);
    }

    g_autoptr(ChainSearch) search = chain_search_new(graph, limits);
    Solver solver = {search, wishes};
    for (gsize i = 0; i < G_N_ELEMENTS(attempts); i++) {
        solver.rules = attempts[i];
        if (solve_all(&solver))
            return collect(&solver);
    }
    fail_no_route(&solver, error);
    return NULL;
}
