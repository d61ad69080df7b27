/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "acquire.h"

#include "configure.h"
#include "graph-error.h"
#include "ids.h"
#include "match.h"
#include "plan-acquire.h"
#include "route.h"
#include "safe-text.h"
#include "serial.h"
#include "streaming.h"
#include "tidy.h"
#include "transaction.h"
#include "v4l2-nodes.h"

/* How many capture nodes are tried for a format. */
#define MOST_SINKS 8

typedef enum {
    FIT_NONE, /* with an error */
    FIT_ROUNDED,
    FIT_EXACT,
} Fit;

static AcquireRequest to_acquire_request(const Request *request)
{
    return (AcquireRequest){.holder = request->caller,
                            .links = request->links,
                            .routes = request->routes,
                            .replaces = request->lease,
                            .waiters = request->waiters};
}

void acquire_find_routes(const DeviceState *state, Request *request, GError **error)
{
    AcquireRequest asked = to_acquire_request(request);
    g_autoptr(GPtrArray) links = plan_routes(state->ledger, &asked, error);

    request->found = link_specs_new();
    for (guint i = 0; links && i < links->len; i++) {
        const Link *link = links->pdata[i];
        LinkSpec spec = {.source = match_name_for(state->graph, link->source),
                         .source_pad = link->source_pad->index,
                         .sink = match_name_for(state->graph, link->sink),
                         .sink_pad = link->sink_pad->index};
        g_array_append_val(request->found, spec);
    }
}

/* The holder of a lease that is being replaced is no outsider on that lease's nodes. */
gboolean acquire_check_no_outsider(const DeviceState *state, const Claim *claim, GError **error)
{
    for (guint i = 0; i < claim->entities->len; i++) {
        const Entity *entity = graph_entity(state->graph, ids_at(claim->entities, i));
        g_autoptr(Driver) driver = entity_is_io(entity) ? v4l2_nodes_new() : NULL;
        if (!driver || claims_owner(state->ledger->claims, entity->id) || !streaming_on_node(driver, entity))
            continue;

        g_autofree char *name = text_quote(entity->name);
        g_autofree char *path = text_escape(entity_v4l2_interface(entity)->path);
        return graph_fail(error, GRAPH_ERROR_BUSY,
                          "%s is in use: a program without a lease has buffers on %s", name, path);
    }
    return TRUE;
}

/* Sets the formats of a claim that has just entered the ledger, inside the transaction that put it there. */
static Fit configure_grant(DeviceState *state, const Request *request, Claim *claim, Fit least,
                           GError **error)
{
    g_autoptr(GError) failure = NULL;
    gboolean rounded = FALSE;

    /* Where a rounded size is good enough, nobody needs to be told that it was. */
    if (configure_new_claim(state, request, claim, least == FIT_EXACT ? &rounded : NULL, &failure))
        return least;
    if (rounded)
        return FIT_ROUNDED;
    g_propagate_error(error, g_steal_pointer(&failure));
    return FIT_NONE;
}

/* Applies @plan if its formats fit at least as well as @least. Otherwise nothing has changed. */
static Fit try_plan(DeviceState *state, const Request *request, Plan *plan, Fit least, GError **error)
{
    if (!acquire_check_no_outsider(state, plan->claim, error))
        return FIT_NONE;
    if (!transaction_apply(state, plan, error)) {
        tidy_after_failure(state, error);
        return FIT_NONE;
    }

    Fit fit = configure_grant(state, request, plan->claim, least, error);
    if (fit < least)
        transaction_undo(state, plan);
    return fit;
}

static gboolean has_choice_of_sink(const Request *request)
{
    return request->routes && request->routes->len == 1 &&
           !*g_array_index(request->routes, RouteSpec, 0).sink;
}

static guint32 sink_of(const Claim *claim)
{
    return g_array_index(claim->routes, RouteEnds, 0).sink;
}

/* The claim of a @plan that was applied. One that a stream is in the way of is noted, for a waiter. */
static Claim *keep_or_want(Request *request, const Plan *plan, Fit fit, GError **error)
{
    if (fit != FIT_NONE)
        return claim_ref(plan->claim);
    if ((*error)->code == GRAPH_ERROR_BUSY)
        request->wanted = claim_ref(plan->claim);
    return NULL;
}

/*
 * The nearest node, that of @first, fits only as @best says. Grants the nearest that fits exactly or else the
 * nearest that fits at all, and returns its claim. If that one is refused, *@error becomes the cause.
 */
static Claim *try_other_sinks(DeviceState *state, Request *request, AcquireRequest asked, const Plan *first,
                              Fit best, GError **error)
{
    g_autoptr(GArray) excluded = ids_new();
    g_autoptr(GArray) before_rounded = best == FIT_ROUNDED ? ids_new() : NULL;

    asked.excluded_sinks = excluded;
    ids_add(excluded, sink_of(first->claim));
    while (excluded->len < MOST_SINKS && !state->gone) {
        g_autoptr(Plan) plan = plan_acquire(state->ledger, &asked, NULL, NULL);
        g_autoptr(GError) ignored = NULL;
        if (!plan || plan->rewirings->len > first->rewirings->len ||
            claim_needs_parameters(state->graph, plan->claim))
            break;

        Fit fit = try_plan(state, request, plan, FIT_EXACT, &ignored);
        if (fit == FIT_EXACT)
            return claim_ref(plan->claim);
        if (fit == FIT_ROUNDED && !before_rounded)
            before_rounded = g_array_copy(excluded);
        ids_add(excluded, sink_of(plan->claim));
    }

    if (!before_rounded)
        return NULL;
    asked.excluded_sinks = before_rounded;
    g_clear_error(error);

    g_autoptr(Plan) plan = plan_acquire(state->ledger, &asked, NULL, error);
    return plan ? keep_or_want(request, plan, try_plan(state, request, plan, FIT_ROUNDED, error), error)
                : NULL;
}

/* Returns the claim that it has put in the ledger. *@laid_out tells whether it tried to make room for others.
 */
static Claim *grant(DeviceState *state, Request *request, gboolean alone, gboolean *laid_out, GError **error)
{
    AcquireRequest asked = to_acquire_request(request);
    asked.alone = alone;

    g_autoptr(Plan) plan = plan_acquire(state->ledger, &asked, &request->wanted, error);
    if (!plan)
        return NULL;
    *laid_out = plan->lays_out;

    gboolean choice = has_choice_of_sink(request);
    Fit fit = try_plan(state, request, plan, choice ? FIT_EXACT : FIT_ROUNDED, error);
    if (!choice || fit == FIT_EXACT || (fit == FIT_NONE && (*error)->code != GRAPH_ERROR_FORMAT_MISMATCH))
        return keep_or_want(request, plan, fit, error);

    Claim *claim = try_other_sinks(state, request, asked, plan, fit, error);
    if (claim)
        g_clear_error(error);
    return claim;
}

/* A mistake in the request comes first. */
static void refuse_locked(const DeviceState *state, Request *request, const GError *locked, GError **error)
{
    AcquireRequest asked = to_acquire_request(request);
    g_autoptr(Plan) plan = plan_acquire(state->ledger, &asked, &request->wanted, error);

    if (plan && locked->code == GRAPH_ERROR_LOCKED)
        request->wanted = claim_ref(plan->claim);
    if (plan || request->wanted) {
        g_clear_error(error);
        *error = g_error_copy(locked);
    }
}

void acquire_lease(DeviceState *state, Request *request, const GError *locked, GError **error)
{
    if (locked) {
        refuse_locked(state, request, locked, error);
        return;
    }

    Claim *replaced = claims_find(state->ledger->claims, request->lease);
    g_autoptr(Claim) old = replaced ? claim_ref(replaced) : NULL;
    gboolean laid_out = FALSE;
    Claim *claim = grant(state, request, FALSE, &laid_out, error);

    /* Room for other cameras is a courtesy, which a driver that will not have it must not turn into a
     * refusal. */
    if (!claim && laid_out && !state->gone && (*error)->code == GRAPH_ERROR_FAILED) {
        g_clear_error(error);
        claim = grant(state, request, TRUE, &laid_out, error);
    }
    if (!claim)
        return;
    claim->serial = serial_next_lease();
    claim->since = (guint64)g_get_real_time();
    request->granted = claim;
    media_node_keep_lock(state->node);
    if (old)
        device_state_end(state, old, "replaced");
}
