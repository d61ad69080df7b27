/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "side-links.h"

#include "graph-error.h"
#include "ids.h"
#include "pipeline.h"
#include "safe-text.h"

gboolean claim_turns_on(const Claim *claim, const Link *link)
{
    return link_is_mutable(link) ? ids_contain(claim->links, link->id) : link_is_enabled(link);
}

static gboolean turns_on(const Link *link, const void *claim)
{
    return claim_turns_on(claim, link);
}

/* A byte for each pad position. */
static guint8 *find_pipeline(const Graph *graph, const Claim *claim)
{
    guint8 *pads = g_new0(guint8, graph->n_pads + 1);

    for (guint i = 0; i < claim->links->len; i++)
        pipeline_add_planned_pads(graph, graph_link(graph, ids_at(claim->links, i))->sink_pad, turns_on,
                                  claim, claim->wires, pads);
    return pads;
}

/* How many links could connect a pad that must be connected and would not be. *@first is one of them. */
static guint count_candidates(const Claim *claim, const Pad *pad, Link **first)
{
    guint count = 0;

    if (!(pad->flags & MEDIA_PAD_FL_MUST_CONNECT) && !pad->required)
        return 0;
    ENTITY_FOREACH_LINK(link, pad->entity) {
        if (link->source_pad != pad && link->sink_pad != pad)
            continue;
        if (claim_turns_on(claim, link))
            return 0;
        if (count++ == 0)
            *first = link;
    }
    return count;
}

void side_links_add_required(const Graph *graph, Claim *claim, Adopt adopt, GPtrArray *added)
{
    /* A link that is added brings more pads into the pipeline. */
    for (guint before = G_MAXUINT; before != claim->links->len;) {
        g_autofree guint8 *pads = find_pipeline(graph, claim);

        before = claim->links->len;
        GRAPH_FOREACH_PAD(pad, graph) {
            Link *link;
            if (pads[pad_position(graph, pad)] && count_candidates(claim, pad, &link) == 1 &&
                link_is_mutable(link)) {
                ids_add(claim->links, link->id);
                g_ptr_array_add(added, link);
            }
        }
        if (before != claim->links->len)
            block_grow_claim(graph, claim, adopt);
    }
}

static gboolean has_rival(const Claim *claim, const Link *link)
{
    ENTITY_FOREACH_LINK(rival, link->sink)
        if (link_is_rival(link, rival) && claim_turns_on(claim, rival))
            return TRUE;
    return FALSE;
}

void side_links_keep_metadata(const Ledger *ledger, Claim *claim, Adopt adopt, const GPtrArray *taken)
{
    const Graph *graph = ledger->graph;
    g_autofree guint8 *pads = find_pipeline(graph, claim);
    guint before = claim->links->len;

    GRAPH_FOREACH_LINK(link, graph) {
        if (!link_is_mutable(link) || !ledger->resting[link_position(graph, link)])
            continue;

        gboolean leaves = pads[pad_position(graph, link->source_pad)];
        const Pad *near = leaves ? link->source_pad : link->sink_pad,
                  *far = leaves ? link->sink_pad : link->source_pad;

        /* Where nodes start together, one that nobody streams from would hold back the pictures. */
        if (pads[pad_position(graph, near)] && entity_is_metadata_node(far->entity) &&
            !(far->entity->traits & TRAIT_NODES_START_TOGETHER) && !claims_user_of_pad(taken, far) &&
            !has_rival(claim, link))
            ids_add(claim->links, link->id);
    }
    if (before != claim->links->len)
        block_grow_claim(graph, claim, adopt);
}

gboolean side_links_check(const Graph *graph, const Claim *claim, GError **error)
{
    g_autofree guint8 *pads = find_pipeline(graph, claim);

    GRAPH_FOREACH_PAD(pad, graph) {
        Link *link;
        if (!pads[pad_position(graph, pad)] || count_candidates(claim, pad, &link) == 0)
            continue;

        g_autofree char *name = text_quote(pad->entity->name);
        g_autofree char *example = link_describe(link);
        return graph_fail(error, GRAPH_ERROR_NOT_CONNECTED,
                          "Pad %s:%u must be connected; add one of its links, such as %s", name, pad->index,
                          example);
    }
    return TRUE;
}
