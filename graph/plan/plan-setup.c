/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "plan-setup.h"

#include "block.h"
#include "graph-error.h"
#include "ids.h"
#include "match.h"
#include "safe-text.h"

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

static void table_spec_clear(void *data)
{
    TableSpec *spec = data;

    g_free(spec->entity);
    g_clear_pointer(&spec->wires, g_array_unref);
}

GArray *table_specs_new(void)
{
    GArray *specs = g_array_new(FALSE, TRUE, sizeof(TableSpec));

    g_array_set_clear_func(specs, table_spec_clear);
    return specs;
}

/* Returns the table, and its entity in *@found. */
static GArray *match_table(const Graph *graph, const TableSpec *spec, Entity **found, GError **error)
{
    Entity *entity = *found = match_entity(graph, spec->entity, error);

    if (!entity)
        return NULL;

    g_autofree char *name = text_quote(entity->name);
    g_autoptr(GArray) table = g_array_copy(spec->wires);
    if (entity->wiring != WIRING_TABLE) {
        graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED,
                   "%s has no routing table, or the kernel's streams API is off", name);
        return NULL;
    }
    if (table->len > WIRE_MAX_PER_ENTITY) {
        graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "A routing table may have at most %d wires",
                   WIRE_MAX_PER_ENTITY);
        return NULL;
    }
    for (guint i = 0; i < table->len; i++) {
        Wire *wire = &g_array_index(table, Wire, i);
        wire->entity = entity->id;
        if (entity_can_have_wire(entity, wire))
            continue;
        graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                   "%s cannot have the wire %u/%u -> %u/%u: one runs from a sink pad to a source pad, with "
                   "streams up to %d",
                   name, wire->sink_pad, wire->sink_stream, wire->source_pad, wire->source_stream,
                   WIRE_MAX_STREAM);
        return NULL;
    }
    return g_steal_pointer(&table);
}

static gboolean fail_held(const Entity *entity, const Claim *holder, GError **error)
{
    g_autofree char *name = text_quote(entity->name), *who = claim_describe(holder);

    return graph_fail(error, GRAPH_ERROR_CONFLICT,
                      "Cannot change the wires of %s: %s holds them under lease %" G_GUINT64_FORMAT, name,
                      who, holder->serial);
}

/* Whether @table leaves the pads of all @claims wired as they are. */
static gboolean check_untouched(const Ledger *ledger, const GPtrArray *claims, const Entity *entity,
                                const GArray *table, GError **error)
{
    for (guint i = 0; i < claims->len; i++) {
        const Claim *claim = claims->pdata[i];
        if (!tables_agree_for(claim, entity, table, entity->wires))
            return fail_held(entity, claim->serial ? claim : ledger_lease_beside(ledger, claim), error);
    }
    return TRUE;
}

static gboolean add_table(Plan *plan, const TableSpec *spec, GError **error)
{
    Ledger *next = plan->next;
    Entity *entity;
    g_autoptr(GArray) table = match_table(next->graph, spec, &entity, error);

    if (!table || !check_untouched(next, next->claims, entity, table, error) ||
        !check_untouched(next, next->spares, entity, table, error))
        return FALSE;
    ledger_set_table(next, entity, FALSE, table);
    ledger_set_table(next, entity, TRUE, table);
    return TRUE;
}

/* The tables in @specs have been matched. Of two for one entity the last counts, as the ledger has only that.
 */
static void plan_add_tables(Plan *plan, const GArray *specs)
{
    for (guint i = 0; specs && i < specs->len; i++)
        plan_add_table(plan, match_entity(plan->next->graph, g_array_index(specs, TableSpec, i).entity, NULL),
                       TRUE, TRUE);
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

    g_autoptr(Plan) plan = grant_wishes(&setup);
    for (guint i = 0; request->tables && i < request->tables->len; i++)
        if (!add_table(plan, &g_array_index(request->tables, TableSpec, i), error))
            return NULL;
    plan_add_tables(plan, request->tables);
    return g_steal_pointer(&plan);
}

static gboolean replace_wires(const Graph *graph, Claim *claim, const TableSpec *spec, GError **error)
{
    Entity *entity;
    g_autoptr(GArray) table = match_table(graph, spec, &entity, error);

    if (!table)
        return FALSE;
    if (!ids_contain(claim->entities, entity->id)) {
        g_autofree char *name = text_quote(entity->name);
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED, "%s is not part of lease %" G_GUINT64_FORMAT,
                          name, claim->serial);
    }
    for (guint i = claim->wires->len; i-- > 0;)
        if (wires_at(claim->wires, i)->entity == entity->id)
            g_array_remove_index(claim->wires, i);
    WIRES_FOREACH(wire, table)
        wires_add(claim->wires, wire);
    return TRUE;
}

Plan *plan_rewire(const Ledger *ledger, const Claim *claim, const GArray *tables, GError **error)
{
    g_autoptr(Plan) plan = plan_new(ledger);

    plan->claim = claim_copy(claim);
    for (guint i = 0; i < tables->len; i++)
        if (!replace_wires(ledger->graph, plan->claim, &g_array_index(tables, TableSpec, i), error))
            return NULL;
    block_grow_claim(ledger->graph, plan->claim, ADOPT_NONE);
    for (guint i = 0; i < ledger->claims->len; i++) {
        const Claim *other = ledger->claims->pdata[i];
        const Entity *entity = other != claim ? claim_find_overlap(ledger->graph, plan->claim, other) : NULL;
        if (entity) {
            fail_held(entity, other, error);
            return NULL;
        }
    }

    /* Its routes may end elsewhere now, so from here on it is a lease of links. */
    if (!wires_same_active(claim->wires, plan->claim->wires)) {
        g_array_set_size(plan->claim->routes, 0);
        g_array_set_size(plan->claim->deliveries, 0);
    }
    ledger_replace(plan->next, plan->claim);
    plan_add_tables(plan, tables);
    plan_add_claim(plan, plan->claim);
    plan_sort(plan);
    return g_steal_pointer(&plan);
}
