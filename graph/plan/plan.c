/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan.h"

#include <errno.h>

#include "graph-error.h"
#include "ids.h"
#include "safe-text.h"

static void rewiring_clear(void *data)
{
    Rewiring *rewiring = data;

    g_array_unref(rewiring->table);
    g_array_unref(rewiring->previous);
}

Plan *plan_new(const Ledger *ledger)
{
    Plan *plan = g_new0(Plan, 1);

    plan->next = ledger_copy(ledger);
    plan->changes = g_array_new(FALSE, FALSE, sizeof(Change));
    plan->rewirings = g_array_new(FALSE, FALSE, sizeof(Rewiring));
    g_array_set_clear_func(plan->rewirings, rewiring_clear);
    return plan;
}

void plan_free(Plan *plan)
{
    if (!plan)
        return;
    ledger_free(plan->next);
    g_array_unref(plan->changes);
    g_array_unref(plan->rewirings);
    g_clear_pointer(&plan->claim, claim_unref);
    g_free(plan);
}

void plan_add(Plan *plan, Link *link, gboolean required)
{
    if (!link_is_mutable(link))
        return;

    Change change = {.link = link, .enable = ledger_wants(plan->next, link), .required = required};
    if (change.enable != link_is_enabled(link))
        g_array_append_val(plan->changes, change);
}

static Rewiring *rewiring_at(const Plan *plan, guint position)
{
    return &g_array_index(plan->rewirings, Rewiring, position);
}

void plan_add_table(Plan *plan, Entity *entity, gboolean required, gboolean asked)
{
    for (guint i = 0; i < plan->rewirings->len; i++)
        if (rewiring_at(plan, i)->entity == entity)
            return;

    g_autoptr(GArray) table = ledger_wanted_table(plan->next, entity);
    if (asked || !wires_same_active(table, entity->wires)) {
        Rewiring rewiring = {entity, g_steal_pointer(&table), g_array_ref(entity->wires), required, asked};
        g_array_append_val(plan->rewirings, rewiring);
    }
}

void plan_add_claim(Plan *plan, const Claim *claim)
{
    const Ledger *next = plan->next;
    gboolean held =
        g_ptr_array_find(next->claims, claim, NULL) || g_ptr_array_find(next->spares, claim, NULL);

    for (guint i = 0; i < claim->entities->len; i++) {
        Entity *entity = graph_entity(next->graph, ids_at(claim->entities, i));
        ENTITY_FOREACH_LINK(link, entity)
            if (link_is_mutable(link) && claim_touches_link(claim, link) &&
                (held || !ledger_link_owner(next, link)))
                plan_add(plan, link, held);
        if (entity->wiring != WIRING_TABLE)
            continue;

        g_autoptr(GArray) wanted = ledger_wanted_table(next, entity);
        if (held ? !tables_agree_for(claim, entity, wanted, entity->wires)
                 : !claims_owner(next->claims, entity->id))
            plan_add_table(plan, entity, held, FALSE);
    }
}

static int change_compare(const void *a, const void *b)
{
    const Change *x = a, *y = b;

    if (x->enable != y->enable)
        return x->enable - y->enable;
    if (x->required != y->required)
        return y->required - x->required;
    return id_compare(x->link, y->link);
}

void plan_sort(Plan *plan)
{
    g_array_sort(plan->changes, change_compare);

    /* A link is met from both of its ends. */
    for (guint i = plan->changes->len; i-- > 1;)
        if (g_array_index(plan->changes, Change, i).link == g_array_index(plan->changes, Change, i - 1).link)
            g_array_remove_index(plan->changes, i);
}

Plan *plan_repair(const Ledger *ledger, const Claim *claim)
{
    Plan *plan = plan_new(ledger);

    plan_add_claim(plan, claim);
    plan_sort(plan);
    return plan;
}

Plan *plan_settle(const Ledger *ledger)
{
    Plan *plan = plan_new(ledger);

    GRAPH_FOREACH_LINK(link, ledger->graph)
        if (link_is_mutable(link) && !claims_user_of_pad(ledger->claims, link->source_pad) &&
            !claims_user_of_pad(ledger->claims, link->sink_pad))
            plan_add(plan, link, FALSE);
    GRAPH_FOREACH_ENTITY(entity, ledger->graph)
        if (entity->wiring == WIRING_TABLE)
            plan_add_table(plan, entity, FALSE, FALSE);
    plan_sort(plan);
    return plan;
}

/* Whether a rival that ought to be off is still on, so that enabling @link would add a second feed. */
static gboolean has_lingering_rival(const Ledger *ledger, const Link *link)
{
    ENTITY_FOREACH_LINK(rival, link->sink)
        if (link_is_rival(link, rival) && link_is_mutable(rival) && link_is_enabled(rival) &&
            !ledger_wants(ledger, rival))
            return TRUE;
    return FALSE;
}

static int make_change(Link *link, gboolean enable, const PlanCalls *calls)
{
    int code = calls->set_link(link, enable, calls->data);

    if (code == 0)
        link_set_enabled(link, enable);
    return code;
}

static int write_table(Rewiring *rewiring, gboolean forwards, const PlanCalls *calls)
{
    GArray *table = forwards ? rewiring->table : rewiring->previous;
    int code = calls->set_table(rewiring, table, calls->data);

    if (code == 0) {
        entity_set_wires(rewiring->entity, WIRING_TABLE, g_array_ref(table));
        rewiring->done = forwards;
    }
    return code;
}

static gboolean rivals_any(const Link *link, const GPtrArray *links)
{
    for (guint i = 0; i < links->len; i++)
        if (link_is_enabled(links->pdata[i]) && link_is_rival(link, links->pdata[i]))
            return TRUE;
    return FALSE;
}

static char *describe_table(const Entity *entity)
{
    g_autofree char *name = text_quote(entity->name);

    return g_strconcat("the routing table of ", name, NULL);
}

/* Undoes the tables and the first @count changes, last first. Returns the names of what stays changed. */
static GPtrArray *undo(const Plan *plan, guint count, const PlanCalls *calls)
{
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);
    g_autoptr(GPtrArray) stuck = g_ptr_array_new();

    for (guint i = plan->rewirings->len; i-- > 0;)
        if (rewiring_at(plan, i)->done && write_table(rewiring_at(plan, i), FALSE, calls) != 0)
            g_ptr_array_add(names, describe_table(rewiring_at(plan, i)->entity));
    while (count-- > 0) {
        const Change *change = &g_array_index(plan->changes, Change, count);
        if (link_is_enabled(change->link) != change->enable)
            continue;
        if ((!change->enable && rivals_any(change->link, stuck)) ||
            make_change(change->link, !change->enable, calls) != 0) {
            g_ptr_array_add(stuck, change->link);
            g_ptr_array_add(names, link_describe(change->link));
        }
    }
    return names;
}

/* Takes @what. */
static gboolean fail_change(const Plan *plan, guint count, const PlanCalls *calls, const char *verb,
                            char *what, int code, GError **error)
{
    g_autoptr(GPtrArray) stuck = undo(plan, count, calls);
    g_autoptr(GString) message = g_string_new("");

    g_string_printf(message, "Cannot %s %s: %s (%s, errno %d)", verb, what, g_strerror(code),
                    errno_name(code), code);
    g_free(what);
    if (code == EBUSY)
        g_string_append(message, "; something is streaming through it");
    for (guint i = 0; i < stuck->len; i++)
        g_string_append_printf(message, "%s%s", i ? ", " : "; could not put back ", (char *)stuck->pdata[i]);
    return graph_fail(error, code == EBUSY && stuck->len == 0 ? GRAPH_ERROR_BUSY : GRAPH_ERROR_FAILED, "%s",
                      message->str);
}

static void swap_ledgers(Plan *plan, Ledger **ledger)
{
    Ledger *previous = *ledger;

    *ledger = plan->next;
    plan->next = previous;
}

gboolean plan_apply(Plan *plan, Ledger **ledger, const PlanCalls *calls, GError **error)
{
    for (guint i = 0; i < plan->changes->len; i++) {
        const Change *change = &g_array_index(plan->changes, Change, i);
        if (!change->required && change->enable && has_lingering_rival(plan->next, change->link))
            continue;

        int code = make_change(change->link, change->enable, calls);
        if (code != 0 && change->required)
            return fail_change(plan, i, calls, change->enable ? "enable" : "disable",
                               link_describe(change->link), code, error);
    }
    for (guint i = 0; i < plan->rewirings->len; i++) {
        Rewiring *rewiring = rewiring_at(plan, i);
        int code = write_table(rewiring, TRUE, calls);
        if (code != 0 && rewiring->required)
            return fail_change(plan, plan->changes->len, calls, "write", describe_table(rewiring->entity),
                               code, error);
    }
    swap_ledgers(plan, ledger);
    return TRUE;
}

void plan_undo(Plan *plan, Ledger **ledger, const PlanCalls *calls)
{
    g_ptr_array_unref(undo(plan, plan->changes->len, calls));
    swap_ledgers(plan, ledger);
}
