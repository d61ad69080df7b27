/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "apply-guard.h"

#include "graph-error.h"
#include "pipeline.h"
#include "safe-text.h"

const Claim **apply_guard_find_holders(const Ledger *ledger, const Claim *own)
{
    const Graph *graph = ledger->graph;
    const Claim **holders = g_new0(const Claim *, graph->n_pads + 1);

    for (guint i = 0; i < ledger->claims->len; i++) {
        const Claim *claim = ledger->claims->pdata[i];
        g_autofree guint8 *pads = g_new0(guint8, graph->n_pads + 1);

        if (own && claim->serial == own->serial)
            continue;
        GRAPH_FOREACH_PAD(pad, graph)
            if (!pads[pad_position(graph, pad)] && claim_uses_pad(claim, pad))
                pipeline_add_pads(graph, pad, NULL, NULL, pads);
        GRAPH_FOREACH_PAD(pad, graph) {
            guint at = pad_position(graph, pad);
            if (pads[at] && (!holders[at] || claim_uses_pad(claim, pad)))
                holders[at] = claim;
        }
    }
    return holders;
}

gboolean apply_guard_owns(const Claim *own, const Setting *setting)
{
    return claim_has_stream(own, setting->found->pads[setting->value.pad], setting->value.stream);
}

static gboolean fail_held(const char *verb, const Pad *pad, const Claim *holder, GError **error)
{
    g_autofree char *name = text_quote(pad->entity->name), *who = claim_describe(holder);

    return graph_fail(error, GRAPH_ERROR_CONFLICT,
                      "%s %s:%u: it is in the pipeline that %s holds under lease %" G_GUINT64_FORMAT, verb,
                      name, pad->index, who, holder->serial);
}

gboolean apply_guard_check(const Graph *graph, const Claim *const *holders, const Claim *own,
                           const Setting *setting, GError **error)
{
    const Entity *entity = setting->found;

    if (own && !apply_guard_owns(own, setting)) {
        g_autofree char *name = text_quote(entity->name);
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED,
                          "%s:%u/%u is not part of lease %" G_GUINT64_FORMAT, name, setting->value.pad,
                          setting->value.stream, own->serial);
    }
    /* Timings are those of the whole entity. */
    for (guint i = 0; i < entity->n_pads; i++) {
        const Claim *holder = holders[pad_position(graph, entity->pads[i])];
        if (holder && (i == setting->value.pad || setting->kind == SETTING_TIMINGS))
            return fail_held("Cannot set up", entity->pads[i], holder, error);
    }
    return TRUE;
}

gboolean apply_guard_compare(const Graph *graph, const Claim *const *holders, const Formats *before,
                             const Formats *after, GError **error)
{
    for (guint i = 0; i < before->pads->len; i++) {
        const PadFormat *old = &g_array_index(before->pads, PadFormat, i);
        const PadFormat *now = formats_pad(after, old->entity, old->pad, old->stream);
        const Pad *pad = graph_entity(graph, old->entity)->pads[old->pad];
        const Claim *holder = holders[pad_position(graph, pad)];

        if (holder && (!now || memcmp(old, now, sizeof(*old)) != 0))
            return fail_held("The driver would also change", pad, holder, error);
    }
    return TRUE;
}
