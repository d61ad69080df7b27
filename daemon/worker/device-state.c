/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device-state.h"

#include "graph-builder.h"
#include "graph-error.h"
#include "ids.h"
#include "log.h"
#include "serial.h"

/* A lease that needs one repair more than this within the window has lost a fight, and ends. */
#define MOST_REPAIRS 4
#define REPAIR_WINDOW_USEC ((gint64)10 * G_USEC_PER_SEC)

typedef struct {
    guint64 serial; /* the key */
    gint64 times[MOST_REPAIRS];
    guint count;
} Repairs;

DeviceState *device_state_new(MediaNode *node)
{
    DeviceState *state = g_new0(DeviceState, 1);

    state->node = node;
    state->topology = topology_new();
    state->repairs = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    state->events = lease_events_new();
    return state;
}

void device_state_free(DeviceState *state)
{
    media_node_free(state->node);
    topology_free(state->topology);
    ledger_free(state->ledger);
    graph_free(state->graph);
    g_hash_table_unref(state->repairs);
    g_array_unref(state->events);
    g_free(state->id);
    g_free(state->scratch);
    g_free(state->counted);
    g_free(state);
}

/* Starts a new generation if any link differs from the present one's. */
static void count_changes(DeviceState *state, gboolean changed)
{
    for (guint i = 0; i < state->graph->n_links; i++) {
        guint8 enabled = link_is_enabled(&state->graph->links[i]);
        changed |= state->counted[i] != enabled;
        state->counted[i] = enabled;
    }
    if (changed) {
        state->generation = serial_next_generation();
        state->unreported = state->unsaved = TRUE;
    }
}

void device_state_end(DeviceState *state, Claim *claim, const char *reason)
{
    lease_events_add(state->events, claim, reason, NULL);
    g_hash_table_remove(state->repairs, &claim->serial);
    ledger_remove(state->ledger, claim->serial);
    state->unreported = state->unsaved = TRUE;
}

static void apply_saved(DeviceState *state, const SavedLedger *saved)
{
    ledger_free(state->ledger);
    state->ledger = ledger_restore(state->graph, saved);
    for (guint i = 0; i < saved->claims->len; i++) {
        Claim *claim = saved->claims->pdata[i];
        if (!claims_find(state->ledger->claims, claim->serial))
            device_state_end(state, claim, "topology-changed");
    }
}

static void take_graph(DeviceState *state, Graph *graph)
{
    g_autoptr(SavedLedger) saved = state->ledger ? ledger_save(state->ledger) : saved_ledger_new();

    graph_free(state->graph);
    state->graph = graph;
    apply_saved(state, saved);

    g_free(state->scratch);
    g_free(state->counted);
    state->scratch = g_new0(guint8, graph->n_links + 1);
    state->counted = g_new0(guint8, graph->n_links + 1);
    state->new_shape = TRUE;
    count_changes(state, TRUE);
}

gboolean device_state_read(DeviceState *state, GError **error)
{
    g_autoptr(GError) failure = NULL;
    Graph *fresh = NULL;

    if (!media_node_open(state->node, FALSE, &failure) ||
        !topology_read(state->topology, state->node, state->graph, state->scratch, &fresh, &failure)) {
        /* A node can be missing for a moment after it is added, so only one that worked can go. */
        state->gone |= state->graph && failure->code == GRAPH_ERROR_DEVICE_GONE;
        g_propagate_error(error, g_steal_pointer(&failure));
        return FALSE;
    }
    if (fresh)
        take_graph(state, fresh);
    else if (ledger_observe(state->ledger, state->scratch))
        count_changes(state, TRUE);
    return TRUE;
}

void device_state_restore(DeviceState *state, Store *store)
{
    g_autoptr(SavedLedger) saved = store_load(store);
    g_autoptr(GError) error = NULL;

    state->store = store;
    if (!saved)
        return;
    for (guint i = 0; i < saved->claims->len; i++)
        serial_seen_lease(((Claim *)saved->claims->pdata[i])->serial);
    apply_saved(state, saved);

    GPtrArray *claims = state->ledger->claims;
    if (claims->len == 0 || media_node_lock(state->node, &error)) {
        media_node_keep_lock(state->node);
        return;
    }
    log_device(LOG_WARNING, state->id, "Cannot take back the leases: %s", error->message);
    while (claims->len > 0)
        device_state_end(state, claims->pdata[0], "overridden");
}

static GArray *changed_links(const Plan *plan, GArray *ids)
{
    for (guint i = 0; i < plan->changes->len; i++)
        ids_add(ids, g_array_index(plan->changes, Change, i).link->id);
    return ids;
}

gboolean device_state_transact(DeviceState *state, Plan *plan, GError **error)
{
    /* The journal is the old ledger and the links in doubt, which is all that an undo needs. */
    if (plan->changes->len > 0) {
        g_autoptr(SavedLedger) saved = ledger_save(state->ledger);
        changed_links(plan, saved->journal);
        store_save(state->store, saved);
    }

    gboolean applied = plan_apply(plan, &state->ledger, media_node_set_link, state->node, error);
    state->unsaved = TRUE;
    count_changes(state, FALSE);
    return applied;
}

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

static void repair(DeviceState *state, Claim *claim)
{
    g_autoptr(Plan) plan = plan_repair(state->ledger, claim);
    g_autoptr(GError) error = NULL;

    if (plan->changes->len == 0)
        return;
    if (may_repair(state, claim->serial, &error) && device_state_transact(state, plan, &error)) {
        lease_events_add(state->events, claim, NULL, changed_links(plan, ids_new()));
        return;
    }
    log_device(LOG_WARNING, state->id, "Cannot repair lease %" G_GUINT64_FORMAT ": %s", claim->serial,
               error->message);
    device_state_end(state, claim, "overridden");
}

static void settle(DeviceState *state)
{
    g_autoptr(Plan) plan = plan_settle(state->ledger);
    g_autoptr(GError) error = NULL;

    if (plan->changes->len == 0)
        return;
    if (media_node_lock(state->node, &error)) {
        device_state_transact(state, plan, NULL);
    } else if (error->code == GRAPH_ERROR_LOCKED) {
        /* libcamera has moved in, and trusts the links to stay as it found them. */
        ledger_accept(state->ledger);
        state->unsaved = TRUE;
    }
}

void device_state_tidy(DeviceState *state)
{
    if (ledger_is_settled(state->ledger))
        return;

    g_autoptr(GPtrArray) claims = claims_copy(state->ledger->claims);
    for (guint i = 0; i < claims->len; i++)
        repair(state, claims->pdata[i]);
    settle(state);
}

void device_state_finish(DeviceState *state)
{
    gboolean leased = state->ledger->claims->len > 0;

    if (state->unsaved) {
        gboolean lagging = !ledger_is_settled(state->ledger);
        g_autoptr(SavedLedger) saved = leased || lagging ? ledger_save(state->ledger) : NULL;

        store_save(state->store, saved);
        if (lagging && !state->lagging)
            log_device(LOG_NOTICE, state->id,
                       "The driver will not let some links go back yet; they will follow");
        state->lagging = lagging;
        state->unsaved = FALSE;
    }
    if (!leased)
        media_node_unlock(state->node);
}

void device_state_report(DeviceState *state, Report *report)
{
    report->graph = state->new_shape ? graph_copy(state->graph) : NULL;
    report->enabled = g_memdup2(state->counted, state->graph->n_links + 1);
    report->generation = state->generation;
    report->claims = claims_copy(state->ledger->claims);
    report->events = state->events;
    state->events = lease_events_new();
    state->new_shape = state->unreported = FALSE;
}
