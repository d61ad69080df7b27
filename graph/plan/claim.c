/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "claim.h"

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
    return claim;
}

Claim *claim_new_for(const Holder *holder, const Graph *graph, const GPtrArray *links,
                     const GPtrArray *entities)
{
    Claim *claim = claim_new(holder);
    g_autofree guint8 *touched = g_new0(guint8, graph->n_entities + 1);

    for (guint i = 0; i < links->len; i++) {
        const Link *link = links->pdata[i];
        ids_add(claim->links, link->id);
        touched[link->source->block] = touched[link->sink->block] = TRUE;
    }
    for (guint i = 0; i < entities->len; i++)
        touched[((const Entity *)entities->pdata[i])->block] = TRUE;
    GRAPH_FOREACH_ENTITY(entity, graph)
        if (touched[entity->block])
            ids_add(claim->entities, entity->id);
    return claim;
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

Claim *claims_owner(const GPtrArray *claims, guint32 entity)
{
    for (guint i = 0; i < claims->len; i++) {
        Claim *claim = claims->pdata[i];
        if (ids_contain(claim->entities, entity))
            return claim;
    }
    return NULL;
}

gboolean claim_overlaps(const Claim *claim, const Claim *other)
{
    for (guint i = 0; i < claim->entities->len; i++)
        if (ids_contain(other->entities, ids_at(claim->entities, i)))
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
