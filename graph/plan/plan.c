/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan.h"

#include <errno.h>

#include "graph-error.h"
#include "ids.h"

Plan *plan_new(const Ledger *ledger)
{
    Plan *plan = g_new0(Plan, 1);

    plan->next = ledger_copy(ledger);
    plan->changes = g_array_new(FALSE, FALSE, sizeof(Change));
    return plan;
}

void plan_free(Plan *plan)
{
    if (!plan)
        return;
    ledger_free(plan->next);
    g_array_unref(plan->changes);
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

static gboolean touches(const Link *link, const Claim *claim)
{
    return ids_contain(claim->entities, link->source->id) || ids_contain(claim->entities, link->sink->id);
}

void plan_add_claim(Plan *plan, const Claim *claim)
{
    gboolean held = g_ptr_array_find(plan->next->claims, claim, NULL);

    GRAPH_FOREACH_LINK(link, plan->next->graph)
        if (link_is_mutable(link) && touches(link, claim) && (held || !ledger_link_owner(plan->next, link)))
            plan_add(plan, link, held);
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
        if (link_is_mutable(link) && !ledger_link_owner(ledger, link))
            plan_add(plan, link, FALSE);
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

static int make_change(Link *link, gboolean enable, SetLinkFunc set_link, void *data)
{
    int code = set_link(link, enable, data);

    if (code == 0)
        link_set_enabled(link, enable);
    return code;
}

static gboolean rivals_any(const Link *link, const GPtrArray *links)
{
    for (guint i = 0; i < links->len; i++)
        if (link_is_enabled(links->pdata[i]) && link_is_rival(link, links->pdata[i]))
            return TRUE;
    return FALSE;
}

/* Undoes the first @count changes, last first. Returns the links that stay changed. */
static GPtrArray *undo(const Plan *plan, guint count, SetLinkFunc set_link, void *data)
{
    GPtrArray *stuck = g_ptr_array_new();

    while (count-- > 0) {
        const Change *change = &g_array_index(plan->changes, Change, count);
        if (link_is_enabled(change->link) != change->enable)
            continue;
        if ((!change->enable && rivals_any(change->link, stuck)) ||
            make_change(change->link, !change->enable, set_link, data) != 0)
            g_ptr_array_add(stuck, change->link);
    }
    return stuck;
}

static gboolean fail_change(const Change *change, int code, const GPtrArray *stuck, GError **error)
{
    g_autofree char *link = link_describe(change->link);
    g_autoptr(GString) message = g_string_new("");

    g_string_printf(message, "Cannot %s %s: %s (%s, errno %d)", change->enable ? "enable" : "disable", link,
                    g_strerror(code), strerrorname_np(code) ?: "unknown", code);
    if (code == EBUSY)
        g_string_append(message, "; something is streaming through it");
    for (guint i = 0; i < stuck->len; i++) {
        g_autofree char *other = link_describe(stuck->pdata[i]);
        g_string_append_printf(message, "%s%s", i ? ", " : "; could not put back ", other);
    }
    return graph_fail(error, code == EBUSY && stuck->len == 0 ? GRAPH_ERROR_BUSY : GRAPH_ERROR_FAILED, "%s",
                      message->str);
}

gboolean plan_apply(Plan *plan, Ledger **ledger, SetLinkFunc set_link, void *data, GError **error)
{
    for (guint i = 0; i < plan->changes->len; i++) {
        const Change *change = &g_array_index(plan->changes, Change, i);
        if (!change->required && change->enable && has_lingering_rival(plan->next, change->link))
            continue;

        int code = make_change(change->link, change->enable, set_link, data);
        if (code != 0 && change->required) {
            g_autoptr(GPtrArray) stuck = undo(plan, i, set_link, data);
            return fail_change(change, code, stuck, error);
        }
    }
    ledger_free(*ledger);
    *ledger = g_steal_pointer(&plan->next);
    return TRUE;
}
