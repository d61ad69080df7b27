/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "claim.h"

#include "graph-error.h"
#include "ids.h"
#include "safe-text.h"

void holder_copy(Holder *to, const Holder *from)
{
    *to = *from;
    to->owner = g_strdup(from->owner ?: "");
    to->application = g_strdup(from->application ?: "");
    to->reason = g_strdup(from->reason ?: "");
}

void holder_clear(Holder *holder)
{
    g_clear_pointer(&holder->owner, g_free);
    g_clear_pointer(&holder->application, g_free);
    g_clear_pointer(&holder->reason, g_free);
}

Claim *claim_new(const Holder *holder)
{
    Claim *claim = g_new0(Claim, 1);

    claim->refs = 1;
    holder_copy(&claim->holder, holder);
    claim->links = ids_new();
    claim->entities = ids_new();
    claim->pads = ids_new();
    claim->wires = wires_new();
    claim->routes = g_array_new(FALSE, FALSE, sizeof(RouteEnds));
    claim->deliveries = g_array_new(FALSE, TRUE, sizeof(Delivery));
    return claim;
}

Claim *claim_new_lent(const Holder *holder, const Graph *graph)
{
    Claim *claim = claim_new(holder);

    claim->lent = TRUE;
    GRAPH_FOREACH_ENTITY(entity, graph)
        ids_add(claim->entities, entity->id);
    GRAPH_FOREACH_PAD(pad, graph)
        ids_add(claim->pads, pad->id);
    return claim;
}

static void append_all(GArray *to, const GArray *from)
{
    g_array_append_vals(to, from->data, from->len);
}

Claim *claim_copy(const Claim *claim)
{
    Claim *copy = claim_new(&claim->holder);

    copy->serial = claim->serial;
    copy->since = claim->since;
    copy->lent = claim->lent;
    append_all(copy->links, claim->links);
    append_all(copy->entities, claim->entities);
    append_all(copy->pads, claim->pads);
    append_all(copy->wires, claim->wires);
    append_all(copy->routes, claim->routes);
    append_all(copy->deliveries, claim->deliveries);
    return copy;
}

Claim *claim_ref(Claim *claim)
{
    g_atomic_int_inc(&claim->refs);
    return claim;
}

void claim_unref(Claim *claim)
{
    if (!g_atomic_int_dec_and_test(&claim->refs))
        return;
    holder_clear(&claim->holder);
    g_array_unref(claim->links);
    g_array_unref(claim->entities);
    g_array_unref(claim->pads);
    g_array_unref(claim->wires);
    g_array_unref(claim->routes);
    g_array_unref(claim->deliveries);
    g_free(claim);
}

GPtrArray *claims_new(void)
{
    return g_ptr_array_new_with_free_func((GDestroyNotify)claim_unref);
}

GPtrArray *claims_copy(const GPtrArray *claims)
{
    GPtrArray *copy = claims_new();

    for (guint i = 0; i < claims->len; i++)
        g_ptr_array_add(copy, claim_ref(claims->pdata[i]));
    return copy;
}

Claim *claims_find(const GPtrArray *claims, guint64 serial)
{
    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];
        if (claim->serial == serial)
            return claim;
    }
    return NULL;
}

Claim *claims_lent(const GPtrArray *claims)
{
    /* It is always alone. */
    return claims->len > 0 && ((Claim *)claims->pdata[0])->lent ? claims->pdata[0] : NULL;
}

GPtrArray *claims_in_entity(const GPtrArray *claims, guint32 entity)
{
    GPtrArray *found = g_ptr_array_new();

    for (guint i = 0; i < claims->len; i++)
        if (ids_contain(((Claim *)claims->pdata[i])->entities, entity))
            g_ptr_array_add(found, claims->pdata[i]);
    return found;
}

Claim *claims_owner(const GPtrArray *claims, guint32 entity)
{
    for (guint i = 0; claims && i < claims->len; i++) {
        Claim *claim = claims->pdata[i];
        if (ids_contain(claim->entities, entity))
            return claim;
    }
    return NULL;
}

Claim *claims_user_of_pad(const GPtrArray *claims, const Pad *pad)
{
    for (guint i = 0; claims && i < claims->len; i++)
        if (claim_uses_pad(claims->pdata[i], pad))
            return claims->pdata[i];
    return NULL;
}

Claim *claims_user_of_stream(const GPtrArray *claims, const Pad *pad, guint32 stream)
{
    for (guint i = 0; claims && i < claims->len; i++)
        if (claim_has_stream(claims->pdata[i], pad, stream))
            return claims->pdata[i];
    return NULL;
}

gboolean claim_has_stream(const Claim *claim, const Pad *pad, guint32 stream)
{
    WIRES_FOREACH(wire, claim->wires)
        if (wire_touches_stream(wire, pad->entity_id, pad->index, stream))
            return TRUE;
    return ids_contain(claim->pads, pad->id);
}

static gboolean has_wire_at(const Claim *claim, guint32 entity, guint32 pad)
{
    WIRES_FOREACH(wire, claim->wires)
        if (wire_touches_pad(wire, entity, pad))
            return TRUE;
    return FALSE;
}

gboolean claim_uses_pad(const Claim *claim, const Pad *pad)
{
    return ids_contain(claim->pads, pad->id) || has_wire_at(claim, pad->entity_id, pad->index);
}

gboolean claim_touches_link(const Claim *claim, const Link *link)
{
    return claim_uses_pad(claim, link->source_pad) || claim_uses_pad(claim, link->sink_pad);
}

static gboolean overlap_in(const Entity *entity, const Claim *claim, const Claim *other)
{
    for (guint i = 0; i < entity->n_pads; i++) {
        const Pad *pad = entity->pads[i];
        if ((ids_contain(claim->pads, pad->id) && claim_uses_pad(other, pad)) ||
            (ids_contain(other->pads, pad->id) && claim_uses_pad(claim, pad)))
            return TRUE;
    }
    WIRES_FOREACH(wire, claim->wires)
        WIRES_FOREACH(rival, other->wires)
            if (wire->entity == entity->id && wire_meets(wire, rival))
                return TRUE;
    return entity->n_pads == 0;
}

const Entity *claim_find_overlap(const Graph *graph, const Claim *claim, const Claim *other)
{
    for (guint i = 0; i < claim->entities->len; i++) {
        guint32 id = ids_at(claim->entities, i);
        const Entity *entity = ids_contain(other->entities, id) ? graph_entity(graph, id) : NULL;
        if (entity && overlap_in(entity, claim, other))
            return entity;
    }
    return NULL;
}

gboolean claim_shares_entity(const Claim *claim, const Claim *other)
{
    for (guint i = 0; i < claim->entities->len; i++)
        if (ids_contain(other->entities, ids_at(claim->entities, i)))
            return TRUE;
    return FALSE;
}

gboolean claim_shares_pad(const Claim *claim, const Claim *other)
{
    WIRES_FOREACH(wire, claim->wires)
        if (has_wire_at(other, wire->entity, wire->sink_pad) ||
            has_wire_at(other, wire->entity, wire->source_pad))
            return TRUE;
    return FALSE;
}

gboolean claim_needs_parameters(const Graph *graph, const Claim *claim)
{
    for (guint i = 0; i < claim->entities->len; i++)
        if (graph_entity(graph, ids_at(claim->entities, i))->traits & TRAIT_NEEDS_PARAMETERS)
            return TRUE;
    return FALSE;
}

char *claim_describe(const Claim *claim)
{
    const Holder *holder = &claim->holder;
    g_autofree char *name =
        *holder->application ? text_quote(holder->application) : g_strdup("an unnamed application");

    return g_strdup_printf("%s (pid %u, uid %u)", name, holder->pid, holder->uid);
}

gboolean claim_fail_conflict(const Claim *claim, const char *what, GError **error)
{
    g_autofree char *holder = claim_describe(claim);

    if (!claim->serial)
        return graph_fail(error, GRAPH_ERROR_CONFLICT,
                          "%s is promised to %s, which asked first and is waiting", what, holder);

    g_autofree char *reason = text_quote(claim->holder.reason);
    return graph_fail(error, GRAPH_ERROR_CONFLICT, "%s is %s %s under lease %" G_GUINT64_FORMAT "%s%s", what,
                      claim->lent ? "lent to" : "held by", holder, claim->serial,
                      *claim->holder.reason ? ", for " : "", *claim->holder.reason ? reason : "");
}
