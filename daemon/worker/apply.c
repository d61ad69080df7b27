/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "apply.h"

#include "apply-guard.h"
#include "apply-mend.h"
#include "apply-write.h"
#include "borrowing.h"
#include "configure.h"
#include "graph-error.h"
#include "ids.h"
#include "plan-setup.h"
#include "safe-text.h"
#include "snapshot.h"
#include "streaming.h"
#include "transaction.h"
#include "v4l2-nodes.h"

typedef struct {
    DeviceState *state;
    Settings *settings;
    Driver *driver;
    GPtrArray *entities; /* whose formats may change */
    Applied *applied;
} Transaction;

static void add_entity(GPtrArray *entities, Entity *entity)
{
    if (!g_ptr_array_find(entities, entity, NULL))
        g_ptr_array_add(entities, entity);
}

GPtrArray *apply_list_entities(const Settings *settings)
{
    GPtrArray *entities = g_ptr_array_new();

    SETTINGS_FOREACH(setting, settings) {
        if (setting->kind == SETTING_LINK)
            continue;
        add_entity(entities, setting->found);
        if (setting->kind != SETTING_FORMAT)
            continue;
        ENTITY_FOREACH_LINK(link, setting->found)
            if (link->source_pad == setting->found->pads[setting->value.pad] && !entity_is_io(link->sink))
                add_entity(entities, link->sink);
    }
    return entities;
}

/* Leaves in a table only the wires at pads of @lease. Returns whether there are any. */
static gboolean narrow_table(Setting *setting, const Claim *lease)
{
    Pad **pads = setting->found->pads;

    for (guint i = setting->wires->len; i-- > 0;) {
        const Wire *wire = wires_at(setting->wires, i);
        if (!claim_uses_pad(lease, pads[wire->sink_pad]) && !claim_uses_pad(lease, pads[wire->source_pad]))
            g_array_remove_index(setting->wires, i);
    }
    return setting->wires->len > 0;
}

/* Drops from a profile what does not concern @lease: either among its links and tables, or among the rest. */
static void narrow(Settings *settings, const Claim *lease, gboolean topology)
{
    for (guint i = settings->items->len; settings->is_profile && i-- > 0;) {
        Setting *setting = &g_array_index(settings->items, Setting, i);

        if (topology != (setting->kind == SETTING_LINK || setting->kind == SETTING_TABLE))
            continue;
        if (setting->kind == SETTING_LINK ||
            !(topology ? narrow_table(setting, lease) : apply_guard_owns(lease, setting)))
            g_array_remove_index(settings->items, i);
    }
}

/* With the links and tables of the first @count settings. media-ctl takes them in turn, so the last wish
 * holds. */
static Plan *plan_up_to(const Transaction *transaction, const Claim *lease, guint count, GError **error)
{
    const Graph *graph = transaction->state->graph;
    g_autoptr(GArray) links = link_specs_new(), tables = table_specs_new();
    g_autoptr(GArray) seen = ids_new();

    for (guint i = count; i-- > 0;) {
        const Setting *setting = &g_array_index(transaction->settings->items, Setting, i);
        const Link *link = setting->found_link;

        if (link && !ids_contain(seen, link->id)) {
            LinkSpec spec = {match_name_for(graph, link->source), link->source_pad->index,
                             match_name_for(graph, link->sink), link->sink_pad->index, setting->link.enable};
            ids_add(seen, link->id);
            g_array_prepend_val(links, spec);
        } else if (setting->kind == SETTING_TABLE) {
            TableSpec spec = {match_name_for(graph, setting->found), g_array_ref(setting->wires)};
            g_array_prepend_val(tables, spec);
        }
    }
    if (lease)
        return plan_rewire(transaction->state->ledger, lease, tables, error);

    SetupRequest request = {
        .links = links, .tables = tables, .reset = transaction->settings->reset, .on_rival = ON_RIVAL_KEEP};
    return plan_setup(transaction->state->ledger, &request, error);
}

static Plan *make_plan(const Transaction *transaction, const Claim *lease, GError **error)
{
    guint fine = 0, refused = transaction->settings->items->len;
    Plan *plan = plan_up_to(transaction, lease, refused, error);

    if (plan || refused == 0 || !transaction->settings->is_profile)
        return plan;

    /* The planner knows no lines, so the one at fault is found by halving. */
    while (refused - fine > 1) {
        guint middle = fine + (refused - fine) / 2;
        g_autoptr(GError) refusal = NULL;
        g_autoptr(Plan) trial = plan_up_to(transaction, lease, middle, &refusal);

        *(trial || !g_str_equal(refusal->message, (*error)->message) ? &fine : &refused) = middle;
    }
    setting_blame(&g_array_index(transaction->settings->items, Setting, refused - 1), error);
    return NULL;
}

static Formats *read_formats(const Transaction *transaction)
{
    Formats *formats = formats_new();

    for (guint i = 0; i < transaction->entities->len; i++)
        snapshot_read(transaction->driver, transaction->entities->pdata[i], formats);
    return formats;
}

static void note_plan(const Transaction *transaction, const Plan *plan)
{
    for (guint i = 0; i < plan->changes->len; i++) {
        const Change *change = &g_array_index(plan->changes, Change, i);
        const Link *link = change->link;
        apply_note_step(
            transaction->applied,
            (Setting){SETTING_LINK, .link = {link->source->name, link->source_pad->index, link->sink->name,
                                             link->sink_pad->index, change->enable}});
    }
    for (guint i = 0; i < plan->rewirings->len; i++) {
        Entity *entity = g_array_index(plan->rewirings, Rewiring, i).entity;
        apply_note_step(transaction->applied,
                        (Setting){SETTING_TABLE, .found = entity, .wires = entity->wires});
    }
}

static gboolean write_all(const Transaction *transaction, SettingKind kind, GError **error)
{
    SETTINGS_FOREACH(setting, transaction->settings)
        if (setting->kind == kind &&
            !apply_write(transaction->driver, transaction->settings, setting, transaction->applied, error))
            return FALSE;
    return TRUE;
}

static void put_back(const Transaction *transaction, const Formats *before, GError *error)
{
    for (guint i = 0; i < transaction->entities->len; i++) {
        const Entity *entity = transaction->entities->pdata[i];
        int code = snapshot_restore(transaction->driver, entity, before);

        if (code == 0)
            continue;

        g_autofree char *name = text_quote(entity->name), *cause = error->message;
        error->message =
            g_strdup_printf("%s; could not put back the formats of %s: %s", cause, name, g_strerror(code));
    }
}

static gboolean spares_others(const Transaction *transaction, const Claim *const *holders,
                              const Formats *before, GError **error)
{
    const Ledger *ledger = transaction->state->ledger;

    if (ledger->claims->len == 0)
        return TRUE;
    for (guint i = 0; i < ledger->claims->len; i++) {
        ClaimHolding view;

        claim_holding_init(&view, ledger, ledger->claims->pdata[i]);
        if (!borrowing_check(&view.holding, transaction->driver, error))
            return FALSE;
    }

    g_autoptr(Formats) after = read_formats(transaction);
    return apply_guard_compare(transaction->state->graph, holders, before, after, error);
}

static gboolean carry_out(const Transaction *transaction, Plan *plan, const Claim *const *holders,
                          GError **error)
{
    DeviceState *state = transaction->state;
    g_autoptr(Formats) before = read_formats(transaction);

    SETTINGS_FOREACH(setting, transaction->settings)
        if (setting->kind == SETTING_TIMINGS &&
            !formats_timings(before, setting->found->id, setting->value.pad))
            snapshot_read_timings(transaction->driver, setting->found, before);
    if (transaction->entities->len > 0)
        transaction_journal_formats(state, before);

    if (write_all(transaction, SETTING_TIMINGS, error) &&
        transaction_apply_after(state, plan, before, error)) {
        state->unreported |= plan->claim != NULL;
        note_plan(transaction, plan);
        if (write_all(transaction, SETTING_FORMAT, error) && write_all(transaction, SETTING_VIDEO, error) &&
            spares_others(transaction, holders, before, error))
            return TRUE;
        transaction_undo(state, plan);
    }
    put_back(transaction, before, *error);
    return FALSE;
}

static gboolean check_idle(const Transaction *transaction, const Claim *lease, GError **error)
{
    for (guint i = 0; i < lease->entities->len; i++) {
        const Entity *entity = graph_entity(transaction->state->graph, ids_at(lease->entities, i));

        if (streaming_on_node(transaction->driver, entity)) {
            g_autofree char *name = text_quote(entity->name);
            return graph_fail(error, GRAPH_ERROR_BUSY,
                              "Cannot change formats while a program has buffers on %s", name);
        }
    }
    return TRUE;
}

Applied *apply_settings(DeviceState *state, Settings *settings, const Claim *lease, GError **error)
{
    g_autoptr(Driver) driver = v4l2_nodes_new();
    g_autoptr(Applied) applied = applied_new();
    Transaction transaction = {state, settings, driver, .applied = applied};

    if (!settings_resolve(settings, state->graph, error))
        return NULL;
    if (lease)
        narrow(settings, lease, TRUE);

    g_autoptr(Plan) plan = make_plan(&transaction, lease, error);
    if (!plan)
        return NULL;
    if (lease)
        narrow(settings, plan->claim, FALSE);

    g_autofree const Claim **holders = apply_guard_find_holders(state->ledger, lease);
    SETTINGS_FOREACH(setting, settings) {
        if (setting->kind != SETTING_LINK && setting->kind != SETTING_TABLE &&
            !apply_guard_check(state->graph, holders, plan->claim, setting, error)) {
            setting_blame(setting, error);
            return NULL;
        }
    }

    G_GNUC_UNUSED g_autoptr(GPtrArray) entities = transaction.entities = apply_list_entities(settings);
    if (lease && !check_idle(&transaction, plan->claim, error))
        return NULL;
    if (lease)
        configure_expect_writes(state, lease);
    if (!carry_out(&transaction, plan, holders, error))
        return NULL;
    if (lease)
        apply_mend(state, driver, settings, plan->claim, applied);
    return g_steal_pointer(&applied);
}
