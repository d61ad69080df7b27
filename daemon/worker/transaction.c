/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "transaction.h"

#include "ids.h"
#include "rewire.h"
#include "snapshot.h"
#include "v4l2-nodes.h"

typedef struct {
    DeviceState *state;
    Driver *driver;
} Writer;

static int set_link(const Link *link, gboolean enable, void *data)
{
    return media_node_set_link(((Writer *)data)->state->node, link, enable);
}

static int set_table(const Rewiring *rewiring, const GArray *table, void *data)
{
    const Writer *writer = data;

    return rewire_write(writer->driver, writer->state->ledger, rewiring, table,
                        writer->state->journal->formats);
}

static int count_written(const Plan *plan)
{
    int count = 0;

    for (guint i = 0; i < plan->rewirings->len; i++)
        count += g_array_index(plan->rewirings, Rewiring, i).done;
    return count;
}

gboolean transaction_apply_after(DeviceState *state, Plan *plan, const Formats *before, GError **error)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    g_autoptr(Formats) wiped = formats_new();
    Writer writer = {state, driver};

    if (!rewire_prepare(driver, state->ledger, plan, wiped, error))
        return FALSE;

    saved_ledger_free(state->journal);
    state->journal = ledger_save(state->ledger);
    for (guint i = 0; i < plan->changes->len; i++)
        ids_add(state->journal->journal, g_array_index(plan->changes, Change, i).link->id);
    for (guint i = 0; i < plan->rewirings->len; i++)
        saved_ledger_table(state->journal, g_array_index(plan->rewirings, Rewiring, i).entity->id)->in_doubt =
            TRUE;
    if (plan->rewirings->len > 0 || state->orphaned || before) {
        state->journal->formats = state->orphaned ? formats_copy(state->orphaned) : formats_new();
        if (before)
            formats_add_missing(state->journal->formats, before);
        formats_add_missing(state->journal->formats, wiped);
    }
    if (!plan_is_empty(plan))
        store_save(state->store, state->journal);

    gboolean applied = plan_apply(plan, &state->ledger, &(PlanCalls){set_link, set_table, &writer}, error);
    state->unsaved = TRUE;
    state->rewritten += count_written(plan);
    return applied;
}

gboolean transaction_apply(DeviceState *state, Plan *plan, GError **error)
{
    return transaction_apply_after(state, plan, NULL, error);
}

void transaction_journal_formats(DeviceState *state, const Formats *formats)
{
    if (!state->journal)
        state->journal = ledger_save(state->ledger);
    if (!state->journal->formats)
        state->journal->formats = formats_new();
    formats_add_missing(state->journal->formats, formats);
    store_save(state->store, state->journal);
    state->unsaved = TRUE;
}

void transaction_undo(DeviceState *state, Plan *plan)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    Writer writer = {state, driver};

    if (plan) {
        state->rewritten -= count_written(plan);
        plan_undo(plan, &state->ledger, &(PlanCalls){set_link, set_table, &writer});
        state->rewritten += count_written(plan);
    }
    if (state->journal && state->journal->formats)
        snapshot_restore_all(driver, state->graph, state->journal->formats);
    g_clear_pointer(&state->journal, saved_ledger_free);
}
