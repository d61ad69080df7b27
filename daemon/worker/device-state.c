/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "device-state.h"

#include "block.h"
#include "graph-builder.h"
#include "graph-error.h"
#include "ids.h"
#include "log.h"
#include "routing-table.h"
#include "serial.h"
#include "v4l2-nodes.h"
#include "wiring.h"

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
    saved_ledger_free(state->journal);
    formats_free(state->orphaned);
    ledger_free(state->ledger);
    graph_free(state->graph);
    g_hash_table_unref(state->repairs);
    g_array_unref(state->events);
    g_clear_pointer(&state->origins, g_array_unref);
    g_clear_pointer(&state->saved_origins, g_array_unref);
    g_clear_pointer(&state->listed_modes, g_hash_table_unref);
    graph_free(state->listed_graph);
    g_free(state->id);
    g_free(state->scratch);
    g_free(state->counted);
    g_free(state);
}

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

void device_state_count_changes(DeviceState *state)
{
    state->new_graph |= state->rewritten > 0;
    count_changes(state, state->rewritten > 0);
    state->rewritten = 0;
}

void device_state_replace_claim(DeviceState *state, Claim *claim)
{
    ledger_replace(state->ledger, claim);
    state->unreported = state->unsaved = TRUE;
}

/* Even a moment with the lock could make the borrower's own attempt fail. */
static void leave_lock_to_borrower(const DeviceState *state)
{
    const Claim *lent = claims_lent(state->ledger->claims);

    g_clear_error(&state->node->lent);
    if (lent)
        claim_fail_conflict(lent, "The whole device", &state->node->lent);
}

void device_state_end(DeviceState *state, Claim *claim, const char *reason)
{
    lease_events_add(state->events, claim, reason, NULL);
    g_hash_table_remove(state->repairs, &claim->serial);
    ledger_remove(state->ledger, claim->serial);
    leave_lock_to_borrower(state);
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
    state->new_graph = TRUE;
    count_changes(state, TRUE);
}

gboolean device_state_read_links(DeviceState *state, GError **error)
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
    if (fresh) {
        state->unwired = !wiring_find(fresh, state->id);
        take_graph(state, fresh);
    } else if (ledger_observe(state->ledger, state->scratch)) {
        count_changes(state, TRUE);
    }
    return TRUE;
}

static void find_more_wires(DeviceState *state)
{
    g_autoptr(Graph) graph = graph_copy(state->graph);
    gboolean found = FALSE;

    state->unwired = !wiring_find(graph, state->id);
    for (guint i = 0; i < graph->n_entities; i++)
        found |= graph->entities[i].wiring != state->graph->entities[i].wiring;
    if (found)
        take_graph(state, g_steal_pointer(&graph));
}

/*
 * The holder of a lease of links may write a table that it has to itself, and the lease follows. Only the
 * driver's first table is taken for libcamera's doing, and repaired.
 */
static void follow_holder(DeviceState *state, Driver *driver, const Entity *entity)
{
    const Claim *old = claims_owner(state->ledger->claims, entity->id);
    g_autoptr(GArray) first = NULL;

    if (!old || old->lent || old->routes->len > 0 || claims_owner(state->ledger->spares, entity->id) ||
        routing_table_read_default(driver, entity, &first) != 0 || wires_same_active(first, entity->wires))
        return;

    g_autoptr(Claim) claim = claim_copy(old);
    for (guint i = claim->wires->len; i-- > 0;)
        if (wires_at(claim->wires, i)->entity == entity->id)
            g_array_remove_index(claim->wires, i);
    block_grow_claim(state->graph, claim, ADOPT_WHERE_UNWIRED);
    for (guint i = 0; i < state->ledger->claims->len; i++) {
        const Claim *other = state->ledger->claims->pdata[i];
        if (other != old &&
            (ids_contain(other->entities, entity->id) || claim_find_overlap(state->graph, claim, other)))
            return;
    }
    ledger_set_table(state->ledger, entity, TRUE, entity->wires);
    device_state_replace_claim(state, claim);
}

static void read_table(DeviceState *state, Entity *entity)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    g_autoptr(GArray) table = NULL;
    g_autoptr(GArray) before = g_array_ref(entity->wires);

    if (routing_table_read(driver, entity, &table) != 0 ||
        !ledger_observe_table(state->ledger, entity, table))
        return;
    state->rewritten++;
    device_state_count_changes(state);
    if (!wires_same_active(before, table))
        follow_holder(state, driver, entity);
}

gboolean device_state_read(DeviceState *state, GError **error)
{
    if (!device_state_read_links(state, error))
        return FALSE;
    if (state->unwired)
        find_more_wires(state);
    GRAPH_FOREACH_ENTITY(entity, state->graph)
        if (entity->wiring == WIRING_TABLE)
            read_table(state, entity);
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
    state->orphaned = g_steal_pointer(&saved->formats);

    GPtrArray *claims = state->ledger->claims;
    leave_lock_to_borrower(state);
    if (claims->len == 0 || claims_lent(claims) || media_node_lock(state->node, &error)) {
        media_node_keep_lock(state->node);
        return;
    }
    log_device(LOG_WARNING, state->id, "Cannot take back the leases: %s", error->message);
    while (claims->len > 0)
        device_state_end(state, claims->pdata[0], "overridden");
}

static void see_lock_holder(DeviceState *state)
{
    LockHolder holder = {0};

    if (!claims_lent(state->ledger->claims) && media_node_open(state->node, FALSE, NULL))
        holder = media_node_lock_holder(state->node);
    state->unreported |= holder.held != state->outsider.held || holder.pid != state->outsider.pid;
    state->outsider = holder;
}

void device_state_finish(DeviceState *state)
{
    gboolean leased = state->ledger->claims->len > 0;

    g_clear_pointer(&state->journal, saved_ledger_free);
    if (state->unsaved) {
        device_state_count_changes(state);

        gboolean lagging = state->ledger->lent || !ledger_is_settled(state->ledger);
        g_autoptr(SavedLedger) saved = leased || lagging ? ledger_save(state->ledger) : NULL;

        store_save(state->store, saved);
        if (lagging && !state->lagging && !state->ledger->lent)
            log_device(LOG_NOTICE, state->id,
                       "The driver will not let some links or wires go back yet; they will follow");
        state->lagging = lagging;
        state->unsaved = FALSE;
    }
    leave_lock_to_borrower(state);
    see_lock_holder(state);
    if (!leased || state->node->lent)
        media_node_unlock(state->node);
}

void device_state_report(DeviceState *state, Report *report)
{
    report->graph = state->new_graph ? graph_copy(state->graph) : NULL;
    report->enabled = g_memdup2(state->counted, state->graph->n_links + 1);
    report->outsider = state->outsider;
    report->generation = state->generation;
    report->claims = claims_copy(state->ledger->claims);
    report->events = state->events;
    state->events = lease_events_new();
    state->new_graph = state->unreported = FALSE;
}
