/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "configure.h"

#include "borrowing.h"
#include "cameras.h"
#include "configure-origins.h"
#include "graph-error.h"
#include "setup.h"
#include "transaction.h"
#include "v4l2-nodes.h"

/* Without a routing table a pad has one format, whichever virtual channels cross it. */
static const Claim *user_of(const ClaimHolding *view, const Pad *pad, guint32 stream)
{
    if (pad->entity->wiring != WIRING_TABLE)
        return claim_uses_pad(view->claim, pad) ? view->claim : claims_user_of_pad(view->claims, pad);
    return claim_has_stream(view->claim, pad, stream) ? view->claim
                                                      : claims_user_of_stream(view->claims, pad, stream);
}

static Tenure tenure_of(const Pad *pad, guint32 stream, const void *data)
{
    const ClaimHolding *view = data;
    const Claim *user = user_of(view, pad, stream);

    if (!user)
        return TENURE_FREE;
    return user == view->claim ? TENURE_OWN : TENURE_OTHER;
}

static char *describe_holder(const Pad *pad, guint32 stream, const void *data)
{
    return claim_describe(user_of(data, pad, stream));
}

void claim_holding_init(ClaimHolding *view, const Ledger *ledger, const Claim *claim)
{
    *view = (ClaimHolding){{ledger->graph, tenure_of, describe_holder, view,
                            (const RouteEnds *)claim->routes->data, claim->routes->len, claim->links},
                           claim,
                           ledger->claims};
}

static GArray *origins_of(DeviceState *state)
{
    if (!state->origins) {
        state->origins = origins_load(state->store);
        state->saved_origins = g_array_copy(state->origins);
    }
    return state->origins;
}

static void save_origins(DeviceState *state)
{
    if (origins_equal(state->origins, state->saved_origins))
        return;
    origins_save(state->store, state->origins);
    g_array_unref(state->saved_origins);
    state->saved_origins = g_array_copy(state->origins);
}

static void announce(const Formats *before, void *data)
{
    DeviceState *state = data;

    transaction_journal_formats(state, before);
    save_origins(state);
}

static gboolean has_asked_for_size(const Claim *claim)
{
    return claim->deliveries->len > 0 && g_array_index(claim->deliveries, Delivery, 0).sized;
}

GArray *configure_claim(DeviceState *state, const Claim *claim, const Wish *wish, gboolean *rounded,
                        GError **error)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    g_autoptr(GError) failure = NULL;
    ClaimHolding view;

    claim_holding_init(&view, state->ledger, claim);

    SetupJob job = {&view.holding, driver,   *wish, origins_of(state), has_asked_for_size(claim),
                    rounded,       announce, state};
    GArray *deliveries = formats_set_up(&job, &failure);
    save_origins(state);
    if (deliveries) {
        g_array_index(deliveries, Delivery, 0).sized = job.keeps_size || wish->size.width > 0;
        return deliveries;
    }

    /* The caller may have gone by a list that a control, such as a flip, has made untrue. */
    if (failure->code == GRAPH_ERROR_FORMAT_MISMATCH && !(rounded && *rounded))
        cameras_forget(state);
    g_propagate_error(error, g_steal_pointer(&failure));
    return NULL;
}

GArray *configure_read_deliveries(const DeviceState *state, const Claim *claim, GError **error)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    ClaimHolding view;

    claim_holding_init(&view, state->ledger, claim);
    return formats_read_deliveries(&view.holding, driver, error);
}

static void set_deliveries(Claim *claim, GArray *deliveries)
{
    g_array_unref(claim->deliveries);
    claim->deliveries = deliveries;
}

/*
 * A holder that sets its own formats cannot set those of the other cameras that were laid out beside it,
 * though the kernel checks them when it starts. Nor could a later holder of one of those set this lease's.
 */
static gboolean make_room(DeviceState *state, const Claim *claim, GError **error)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    g_autoptr(GError) failure = NULL;
    ClaimHolding view;

    claim_holding_init(&view, state->ledger, claim);
    if (!borrowing_check(&view.holding, driver, error))
        return FALSE;
    if (state->ledger->spares->len == 0 || !holding_meets(&view.holding, TENURE_FREE))
        return TRUE;

    /* What is wrong with the lease's own part is for its holder to mend. */
    g_autoptr(GArray) deliveries = configure_claim(state, claim, &(Wish){0}, NULL, &failure);
    if (deliveries || failure->code != GRAPH_ERROR_FAILED)
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
}

gboolean configure_new_claim(DeviceState *state, const Request *request, Claim *claim, gboolean *rounded,
                             GError **error)
{
    g_autoptr(GError) failure = NULL;

    if (!request->has_wish)
        return make_room(state, claim, error);

    GArray *deliveries = configure_claim(state, claim, &request->wish, rounded, &failure);
    if (deliveries)
        set_deliveries(claim, deliveries);

    /* An empty format asks only that nothing be left unsound, and a lease that takes no format has nothing.
     */
    if (deliveries || (failure->code == GRAPH_ERROR_NOT_SUPPORTED && wish_is_empty(&request->wish)))
        return TRUE;
    g_propagate_error(error, g_steal_pointer(&failure));
    return FALSE;
}

void configure_lease(DeviceState *state, const Claim *claim, Request *request, GError **error)
{
    GArray *deliveries = configure_claim(state, claim, &request->wish, NULL, error);

    if (!deliveries)
        return;
    request->configured = claim_copy(claim);
    set_deliveries(request->configured, deliveries);
    device_state_replace_claim(state, request->configured);
}

void configure_expect_writes(DeviceState *state, const Claim *claim)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    ClaimHolding view;

    claim_holding_init(&view, state->ledger, claim);
    formats_expect_writes(&view.holding, driver, origins_of(state));
    save_origins(state);
}
