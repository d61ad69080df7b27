/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "keeper.h"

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

Keeper *keeper_new(Node *node)
{
    Keeper *keeper = g_new0(Keeper, 1);

    keeper->node = node;
    keeper->topology = topology_new();
    keeper->repairs = g_hash_table_new_full(g_int64_hash, g_int64_equal, g_free, NULL);
    keeper->events = lease_events_new();
    return keeper;
}

void keeper_free(Keeper *keeper)
{
    node_free(keeper->node);
    topology_free(keeper->topology);
    ledger_free(keeper->ledger);
    graph_free(keeper->graph);
    g_hash_table_unref(keeper->repairs);
    g_array_unref(keeper->events);
    g_free(keeper->id);
    g_free(keeper->scratch);
    g_free(keeper->counted);
    g_free(keeper);
}

/* Starts a new generation if any link differs from the present one's. */
static void count_changes(Keeper *keeper, gboolean changed)
{
    for (guint i = 0; i < keeper->graph->n_links; i++) {
        guint8 enabled = link_is_enabled(&keeper->graph->links[i]);
        changed |= keeper->counted[i] != enabled;
        keeper->counted[i] = enabled;
    }
    if (changed) {
        keeper->generation = serial_next_generation();
        keeper->unreported = keeper->unsaved = TRUE;
    }
}

void keeper_end(Keeper *keeper, Claim *claim, const char *reason)
{
    lease_events_add(keeper->events, claim, reason, NULL);
    g_hash_table_remove(keeper->repairs, &claim->serial);
    ledger_remove(keeper->ledger, claim->serial);
    keeper->unreported = keeper->unsaved = TRUE;
}

static void apply_saved(Keeper *keeper, const SavedLedger *saved)
{
    ledger_free(keeper->ledger);
    keeper->ledger = ledger_restore(keeper->graph, saved);
    for (guint i = 0; i < saved->claims->len; i++) {
        Claim *claim = saved->claims->pdata[i];
        if (!claims_find(keeper->ledger->claims, claim->serial))
            keeper_end(keeper, claim, "topology-changed");
    }
}

static void take_graph(Keeper *keeper, Graph *graph)
{
    g_autoptr(SavedLedger) saved = keeper->ledger ? ledger_save(keeper->ledger) : saved_ledger_new();

    graph_free(keeper->graph);
    keeper->graph = graph;
    apply_saved(keeper, saved);

    g_free(keeper->scratch);
    g_free(keeper->counted);
    keeper->scratch = g_new0(guint8, graph->n_links + 1);
    keeper->counted = g_new0(guint8, graph->n_links + 1);
    keeper->new_shape = TRUE;
    count_changes(keeper, TRUE);
}

gboolean keeper_read(Keeper *keeper, GError **error)
{
    g_autoptr(GError) failure = NULL;
    Graph *fresh = NULL;

    if (!node_open(keeper->node, FALSE, &failure) ||
        !topology_read(keeper->topology, keeper->node, keeper->graph, keeper->scratch, &fresh, &failure)) {
        /* A node can be missing for a moment after it is added, so only one that worked can go. */
        keeper->gone |= keeper->graph && failure->code == GRAPH_ERROR_DEVICE_GONE;
        g_propagate_error(error, g_steal_pointer(&failure));
        return FALSE;
    }
    if (fresh)
        take_graph(keeper, fresh);
    else if (ledger_observe(keeper->ledger, keeper->scratch))
        count_changes(keeper, TRUE);
    return TRUE;
}

void keeper_restore(Keeper *keeper, Store *store)
{
    g_autoptr(SavedLedger) saved = store_load(store);
    g_autoptr(GError) error = NULL;

    keeper->store = store;
    if (!saved)
        return;
    for (guint i = 0; i < saved->claims->len; i++)
        serial_seen_lease(((Claim *)saved->claims->pdata[i])->serial);
    apply_saved(keeper, saved);

    GPtrArray *claims = keeper->ledger->claims;
    if (claims->len == 0 || node_lock(keeper->node, &error)) {
        node_keep_lock(keeper->node);
        return;
    }
    log_device(LOG_WARNING, keeper->id, "Cannot take back the leases: %s", error->message);
    while (claims->len > 0)
        keeper_end(keeper, claims->pdata[0], "overridden");
}

static GArray *changed_links(const Plan *plan, GArray *ids)
{
    for (guint i = 0; i < plan->changes->len; i++)
        ids_add(ids, g_array_index(plan->changes, Change, i).link->id);
    return ids;
}

gboolean keeper_transact(Keeper *keeper, Plan *plan, GError **error)
{
    /* The journal is the old ledger and the links in doubt, which is all that an undo needs. */
    if (plan->changes->len > 0) {
        g_autoptr(SavedLedger) saved = ledger_save(keeper->ledger);
        changed_links(plan, saved->journal);
        store_save(keeper->store, saved);
    }

    gboolean applied = plan_apply(plan, &keeper->ledger, node_set_link, keeper->node, error);
    keeper->unsaved = TRUE;
    count_changes(keeper, FALSE);
    return applied;
}

static gboolean may_repair(Keeper *keeper, guint64 serial, GError **error)
{
    Repairs *repairs = g_hash_table_lookup(keeper->repairs, &serial);
    gint64 now = g_get_monotonic_time();

    if (!repairs) {
        repairs = g_new0(Repairs, 1);
        repairs->serial = serial;
        g_hash_table_add(keeper->repairs, repairs);
    }

    gint64 *oldest = &repairs->times[repairs->count % MOST_REPAIRS];
    if (repairs->count++ >= MOST_REPAIRS && now - *oldest <= REPAIR_WINDOW_USEC)
        return graph_fail(error, GRAPH_ERROR_CONFLICT, "another program keeps changing its links");
    *oldest = now;
    return TRUE;
}

static void repair(Keeper *keeper, Claim *claim)
{
    g_autoptr(Plan) plan = plan_repair(keeper->ledger, claim);
    g_autoptr(GError) error = NULL;

    if (plan->changes->len == 0)
        return;
    if (may_repair(keeper, claim->serial, &error) && keeper_transact(keeper, plan, &error)) {
        lease_events_add(keeper->events, claim, NULL, changed_links(plan, ids_new()));
        return;
    }
    log_device(LOG_WARNING, keeper->id, "Cannot repair lease %" G_GUINT64_FORMAT ": %s", claim->serial,
               error->message);
    keeper_end(keeper, claim, "overridden");
}

static void settle(Keeper *keeper)
{
    g_autoptr(Plan) plan = plan_settle(keeper->ledger);
    g_autoptr(GError) error = NULL;

    if (plan->changes->len == 0)
        return;
    if (node_lock(keeper->node, &error)) {
        keeper_transact(keeper, plan, NULL);
    } else if (error->code == GRAPH_ERROR_LOCKED) {
        /* libcamera has moved in, and trusts the links to stay as it found them. */
        ledger_accept(keeper->ledger);
        keeper->unsaved = TRUE;
    }
}

void keeper_tidy(Keeper *keeper)
{
    if (ledger_is_settled(keeper->ledger))
        return;

    g_autoptr(GPtrArray) claims = claims_copy(keeper->ledger->claims);
    for (guint i = 0; i < claims->len; i++)
        repair(keeper, claims->pdata[i]);
    settle(keeper);
}

void keeper_finish(Keeper *keeper)
{
    gboolean leased = keeper->ledger->claims->len > 0;

    if (keeper->unsaved) {
        gboolean lagging = !ledger_is_settled(keeper->ledger);
        g_autoptr(SavedLedger) saved = leased || lagging ? ledger_save(keeper->ledger) : NULL;

        store_save(keeper->store, saved);
        if (lagging && !keeper->lagging)
            log_device(LOG_NOTICE, keeper->id,
                       "The driver will not let some links go back yet; they will follow");
        keeper->lagging = lagging;
        keeper->unsaved = FALSE;
    }
    if (!leased)
        node_unlock(keeper->node);
}

void keeper_report(Keeper *keeper, Report *report)
{
    report->graph = keeper->new_shape ? graph_copy(keeper->graph) : NULL;
    report->enabled = g_memdup2(keeper->counted, keeper->graph->n_links + 1);
    report->generation = keeper->generation;
    report->claims = claims_copy(keeper->ledger->claims);
    report->events = keeper->events;
    keeper->events = lease_events_new();
    keeper->new_shape = keeper->unreported = FALSE;
}
