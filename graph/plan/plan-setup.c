/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan-setup.h"

#include "graph-error.h"
#include "match.h"

typedef enum {
    WISH_NONE,
    WISH_OFF,
    WISH_ON,
} Wish;

typedef struct {
    const Ledger *ledger;
    guint8 *wishes; /* by link position */
} Setup;

static guint8 *wish_for(const Setup *setup, const Link *link)
{
    return &setup->wishes[link_position(setup->ledger->graph, link)];
}

static gboolean will_be_on(const Setup *setup, const Link *link)
{
    Wish wish = *wish_for(setup, link);

    return wish == WISH_NONE ? link_is_enabled(link) : wish == WISH_ON;
}

static gboolean add_wish(const Setup *setup, const Link *link, gboolean enable, GError **error)
{
    Wish wish = enable ? WISH_ON : WISH_OFF;
    guint8 *slot = wish_for(setup, link);
    gboolean contradicts = *slot != WISH_NONE && *slot != wish;
    const Claim *owner = ledger_link_owner(setup->ledger, link);

    if (!contradicts && (enable == link_is_enabled(link) || (link_is_mutable(link) && !owner))) {
        *slot = wish;
        return TRUE;
    }

    g_autofree char *name = link_describe(link);
    const char *verb = enable ? "enable" : "disable";
    if (contradicts)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The request both enables and disables %s", name);
    if (!link_is_mutable(link))
        return graph_fail(error, GRAPH_ERROR_IMMUTABLE, "Cannot %s %s: the link is immutable", verb, name);

    g_autofree char *holder = claim_describe(owner);
    return graph_fail(error, GRAPH_ERROR_CONFLICT,
                      "Cannot %s %s: it touches an entity that %s holds under lease %" G_GUINT64_FORMAT, verb,
                      name, holder, owner->serial);
}

static gboolean resolve_rival(const Setup *setup, const Link *link, const Link *rival, OnRival on_rival,
                              GError **error)
{
    gboolean asked_for = *wish_for(setup, rival) == WISH_ON;

    if (on_rival == ON_RIVAL_REPLACE && !asked_for) {
        if (link_is_enabled(link) && !link_is_mutable(rival))
            return TRUE;
        return add_wish(setup, rival, FALSE, error);
    }
    if (link_is_enabled(link))
        return TRUE;

    g_autofree char *name = link_describe(link);
    g_autofree char *other = link_describe(rival);
    return graph_fail(error, GRAPH_ERROR_CONFLICT, "Cannot enable %s: the same %s %s fed by %s", name,
                      link->sink_pad == rival->sink_pad ? "sink pad" : "multiplexer",
                      link_is_enabled(rival) ? "is already" : "would also be", other);
}

static gboolean resolve_rivals(const Setup *setup, OnRival on_rival, GError **error)
{
    GRAPH_FOREACH_LINK(link, setup->ledger->graph) {
        if (*wish_for(setup, link) != WISH_ON || !link_is_mutable(link))
            continue;
        ENTITY_FOREACH_LINK(rival, link->sink)
            if (link_is_rival(link, rival) && will_be_on(setup, rival) &&
                !resolve_rival(setup, link, rival, on_rival, error))
                return FALSE;
    }
    return TRUE;
}

static gboolean is_free(const Ledger *ledger, const Link *link)
{
    return link_is_mutable(link) && !ledger_link_owner(ledger, link);
}

static Plan *grant_wishes(const Setup *setup)
{
    const Ledger *ledger = setup->ledger;
    Plan *plan = plan_new(ledger);

    GRAPH_FOREACH_LINK(link, ledger->graph) {
        gboolean already = link_is_enabled(link) && ledger->resting[link_position(ledger->graph, link)];
        if (*wish_for(setup, link) == WISH_ON && is_free(ledger, link) && !already)
            ledger_displace_rivals(plan->next, link);
    }
    GRAPH_FOREACH_LINK(link, ledger->graph) {
        if (*wish_for(setup, link) == WISH_NONE || !is_free(ledger, link))
            continue;
        plan->next->resting[link_position(ledger->graph, link)] = will_be_on(setup, link);
        plan_add(plan, link, TRUE);
    }
    plan_sort(plan);
    return plan;
}

Plan *plan_setup(const Ledger *ledger, const SetupRequest *request, GError **error)
{
    g_autofree guint8 *wishes = g_new0(guint8, ledger->graph->n_links + 1);
    Setup setup = {.ledger = ledger, .wishes = wishes};

    for (guint i = 0; i < request->links->len; i++) {
        const LinkSpec *spec = &g_array_index(request->links, LinkSpec, i);
        const Link *link = match_link(ledger->graph, spec, error);
        if (!link || !add_wish(&setup, link, spec->enable != FALSE, error))
            return NULL;
    }
    if (request->reset)
        GRAPH_FOREACH_LINK(link, ledger->graph)
            if (is_free(ledger, link) && *wish_for(&setup, link) == WISH_NONE)
                *wish_for(&setup, link) = WISH_OFF;
    if (request->on_rival != ON_RIVAL_KEEP && !resolve_rivals(&setup, request->on_rival, error))
        return NULL;
    return grant_wishes(&setup);
}
