/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds the routes of one request, together. */
#pragma once

#include "block.h"
#include "chain.h"

/* A route as a request names it. An empty sink stands for the nearest video capture node. */
typedef struct {
    char *source;
    char *sink;
} RouteSpec;

/* An empty GArray of RouteSpec that frees their strings. */
GArray *route_specs_new(void);

typedef struct {
    GPtrArray *links; /* of Link: each once, in the order of flow */
    GArray *wires;
    GArray *ends;     /* of RouteEnds, in the order of the request */
    gboolean rewires; /* The tables in force will not do. */
} Routes;

Routes *routes_new(void);
void routes_free(Routes *routes);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Routes, routes_free)

/* Appends the route that @chain (of Hop) makes. */
void routes_add_chain(Routes *routes, const GArray *chain);

/* Where a table is rewritten for @routes, the wires that they do not need make way. */
static inline Adopt routes_adopt(const Routes *routes)
{
    return routes->rewires ? ADOPT_WHERE_UNWIRED : ADOPT_ALL;
}

/* A claim to the blocks of @routes. */
Claim *routes_to_claim(const Graph *graph, const Routes *routes, const Holder *holder);

/*
 * Finds a chain for each of @specs. Each gets its best one in turn; if that leaves a later one without, they
 * give way to each other. Routing tables are rewritten only if there is no free way through those in force.
 *
 * Routes avoid what is taken, and any link that would be a second feed. Where they cannot, the chains that
 * they would need are returned all the same, so that the caller can say what is in the way. Fails with
 * NO_ROUTE only if no chain exists at all.
 *
 * An entity with no data links, such as a plain video node, is a route to itself.
 */
Routes *route_find(const Graph *graph, const GArray *specs, const ChainLimits *limits, GError **error);
