/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Plans the grant of a lease. */
#pragma once

#include "plan.h"

typedef struct {
    Holder holder;
    GArray *links;          /* of LinkSpec, or NULL */
    GArray *routes;         /* of RouteSpec, or NULL; any @links are added to theirs */
    guint64 replaces;       /* the serial of a lease that ends as this one begins, or 0 */
    GPtrArray *waiters;     /* what earlier requests wait for (of Claim), or NULL */
    GArray *excluded_sinks; /* ids of entities that an empty sink does not stand for, or NULL */
    gboolean alone;         /* No room is left for other cameras: see layout.h. */
} AcquireRequest;

/*
 * Returns the plan that grants @request; NULL with @error set if it cannot be granted. The plan's claim has
 * no serial yet. If only other leases or waiters are in the way, *@wanted is the claim to wait for.
 */
Plan *plan_acquire(const Ledger *ledger, const AcquireRequest *request, Claim **wanted, GError **error);

/*
 * Returns the links (of Link) that @request's routes would take now, and then those that their pads demand,
 * or fails as plan_acquire() would where others are in the way. What is in the holder's own leases is used if
 * there is no other way.
 */
GPtrArray *plan_routes(const Ledger *ledger, const AcquireRequest *request, GError **error);
