/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds chains of data links between entities. */
#pragma once

#include "claim.h"

/* A route as a request names it. An empty sink stands for the nearest video capture node. */
typedef struct {
    char *source;
    char *sink;
} RouteSpec;

/* An empty GArray of RouteSpec that frees their strings. */
GArray *route_specs_new(void);

/*
 * Returns the links (of Link) of all @routes, each link once and in the order of flow. Each route is the
 * shortest chain that passes through no I/O node; ties go to the fewest link changes, then to the lowest pad
 * indexes. A later route may share links with an earlier one.
 *
 * A route avoids the entities that have an entry in @taken (by position), and any link that would be a second
 * feed. Where it cannot, the chain that it would need is returned all the same, so that the caller can say
 * what is in the way. Fails with NO_ROUTE only if no chain exists at all.
 *
 * An entity with no data links, such as a plain video node, is a route to itself. It is added to @loners.
 */
GPtrArray *route_find(const Graph *graph, const GArray *routes, Claim *const *taken, GPtrArray *loners,
                      GError **error);
