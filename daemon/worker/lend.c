/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lend.h"

#include "acquire.h"
#include "graph-error.h"
#include "serial.h"

gboolean lend_is_asked(const Request *request)
{
    return request->kind == REQUEST_ACQUIRE && !request->links && !request->routes;
}

static gboolean names_lent_lease(const DeviceState *state, const Request *request)
{
    const Claim *lent = claims_lent(state->ledger->claims);

    return lent && lent->serial == request->lease;
}

void lend_allow_lock(DeviceState *state, const Request *request)
{
    if (request->kind == REQUEST_ACQUIRE && names_lent_lease(state, request))
        g_clear_error(&state->node->lent);
}

static gboolean check_free(const DeviceState *state, const Request *request, GError **error)
{
    const GPtrArray *leases = state->ledger->claims;

    for (guint i = 0; i < leases->len; i++)
        if (((Claim *)leases->pdata[i])->serial != request->lease)
            return claim_fail_conflict(leases->pdata[i], "A part of the device", error);
    if (request->waiters && request->waiters->len > 0)
        return claim_fail_conflict(request->waiters->pdata[0], "A part of the device", error);
    return TRUE;
}

static gboolean check_lendable(const DeviceState *state, const Request *request, const Claim *claim,
                               const GError *locked, GError **error)
{
    if (!locked)
        return check_free(state, request, error) && acquire_check_no_outsider(state, claim, error);
    g_propagate_error(error, g_error_copy(locked));
    return FALSE;
}

void lend_device(DeviceState *state, Request *request, const GError *locked, GError **error)
{
    Claim *replaced = claims_find(state->ledger->claims, request->lease);

    if (request->has_wish) {
        graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                   "Lend has no option format: it leaves them to the holder");
        return;
    }
    if (request->lease && !replaced) {
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, "Lease %" G_GUINT64_FORMAT ", to be replaced, has ended",
                   request->lease);
        return;
    }

    g_autoptr(Claim) claim = claim_new_lent(&request->caller, state->graph);
    if (!check_lendable(state, request, claim, locked, error)) {
        if ((*error)->code == GRAPH_ERROR_CONFLICT || (*error)->code == GRAPH_ERROR_LOCKED ||
            (*error)->code == GRAPH_ERROR_BUSY)
            request->wanted = claim_ref(claim);
        return;
    }
    if (replaced)
        device_state_end(state, replaced, "replaced");
    claim->serial = serial_next_lease();
    claim->since = (guint64)g_get_real_time();
    ledger_add(state->ledger, claim);
    request->granted = claim_ref(claim);
    state->unreported = state->unsaved = TRUE;
}

gboolean lend_check_settable(const DeviceState *state, const Request *request, GError **error)
{
    gboolean sets = request->kind == REQUEST_CONFIGURE || request->kind == REQUEST_APPLY;

    return !sets || !names_lent_lease(state, request) ||
           graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED,
                      "Lease %" G_GUINT64_FORMAT
                      " is lent, so links, wires and formats are its holder's to set",
                      request->lease);
}
