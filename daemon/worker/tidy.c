/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "tidy.h"

#include "graph-error.h"
#include "ids.h"
#include "log.h"
#include "rewire.h"
#include "snapshot.h"
#include "transaction.h"
#include "v4l2-nodes.h"

/* A lease that needs one repair more than this within the window has lost a fight, and ends. */
#define MOST_REPAIRS 4
#define REPAIR_WINDOW_USEC ((gint64)10 * G_USEC_PER_SEC)

typedef struct {
    guint64 serial; /* the key */
    gint64 times[MOST_REPAIRS];
    guint count;
} Repairs;

static gboolean may_repair(DeviceState *state, guint64 serial, GError **error)
{
    Repairs *repairs = g_hash_table_lookup(state->repairs, &serial);
    gint64 now = g_get_monotonic_time();

    if (!repairs) {
        repairs = g_new0(Repairs, 1);
        repairs->serial = serial;
        g_hash_table_add(state->repairs, repairs);
    }

    gint64 *oldest = &repairs->times[repairs->count % MOST_REPAIRS];
    if (repairs->count++ >= MOST_REPAIRS && now - *oldest <= REPAIR_WINDOW_USEC)
        return graph_fail(error, GRAPH_ERROR_CONFLICT, "another program keeps changing its links");
    *oldest = now;
    return TRUE;
}

static void refill(DeviceState *state, const Claim *claim, gboolean certain)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();

    rewire_refill(driver, state->graph, claim, certain);
    for (guint i = 0; i < state->ledger->spares->len; i++)
        if (claim_shares_pad(claim, state->ledger->spares->pdata[i]))
            rewire_refill(driver, state->graph, state->ledger->spares->pdata[i], certain);
}

/* Returns whether it wrote a routing table. */
static gboolean repair(DeviceState *state, Claim *claim)
{
    g_autoptr(Plan) plan = plan_repair(state->ledger, claim);
    g_autoptr(GError) error = NULL;

    if (plan_is_empty(plan))
        return FALSE;
    if (may_repair(state, claim->serial, &error) && transaction_apply(state, plan, &error)) {
        GArray *links = ids_new();
        for (guint i = 0; i < plan->changes->len; i++)
            ids_add(links, g_array_index(plan->changes, Change, i).link->id);
        lease_events_add(state->events, claim, NULL, links);
        return plan->rewirings->len > 0;
    }
    log_device(LOG_WARNING, state->id, "Cannot repair lease %" G_GUINT64_FORMAT ": %s", claim->serial,
               error->message);
    device_state_end(state, claim, "overridden");
    return FALSE;
}

static void settle(DeviceState *state)
{
    g_autoptr(Plan) plan = plan_settle(state->ledger);
    g_autoptr(GError) error = NULL;

    if (plan_is_empty(plan))
        return;
    if (media_node_lock(state->node, &error)) {
        transaction_apply(state, plan, NULL);
    } else if (error->code == GRAPH_ERROR_LOCKED) {
        /* libcamera has moved in, and trusts the links to stay as it found them. */
        ledger_accept(state->ledger);
        state->unsaved = TRUE;
    }
}

static void restore_formats(DeviceState *state)
{
    g_autoptr(Formats) formats = g_steal_pointer(&state->orphaned);
    g_autoptr(Driver) driver = v4l2_nodes_new();

    if (media_node_lock(state->node, NULL))
        snapshot_restore_all(driver, state->graph, formats);
    state->unsaved = TRUE;
}

/* A borrower that was revoked or killed may have the lock for a while yet, and the links are its until then.
 */
static gboolean take_back(DeviceState *state)
{
    if (claims_lent(state->ledger->claims) || !media_node_lock(state->node, NULL))
        return FALSE;
    state->ledger->lent = state->lagging = FALSE;
    state->unsaved = TRUE;
    return TRUE;
}

void tidy(DeviceState *state)
{
    gboolean rewired = FALSE;

    if (state->ledger->lent && !take_back(state))
        return;
    if (!ledger_is_settled(state->ledger)) {
        g_autoptr(GPtrArray) claims = claims_copy(state->ledger->claims);
        for (guint i = 0; i < claims->len; i++)
            rewired |= repair(state, claims->pdata[i]);
        settle(state);
        device_state_count_changes(state);
    }
    if (state->orphaned)
        restore_formats(state);
    g_clear_pointer(&state->journal, saved_ledger_free);

    /* libcamera wipes a table's formats even where the table that it writes is the one in force. */
    for (guint i = 0; i < state->ledger->claims->len; i++) {
        const Claim *claim = state->ledger->claims->pdata[i];
        if (claim->wires->len > 0 && (rewired || claim->deliveries->len > 0))
            refill(state, claim, rewired);
    }
}

void tidy_after_failure(DeviceState *state, GError **error)
{
    g_autoptr(GError) reread = NULL;

    /* A driver may answer EIO for its own reasons, so only a read tells whether the device has gone. */
    if (device_state_read(state, &reread)) {
        tidy(state);
    } else if (state->gone) {
        g_clear_error(error);
        g_propagate_error(error, g_steal_pointer(&reread));
    }
}
