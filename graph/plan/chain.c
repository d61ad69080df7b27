/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A breadth-first search, one layer of links at a time. Each place keeps the best chain that reaches it in
 * its layer. A place is an entity or, where its wires are known, one stream of one sink pad.
 *
 * A lease changes more than its own links: it also disables every other link that touches its blocks. So
 * entering a block costs one change for each of its enabled links, and following such a link refunds it.
 */
#include "chain.h"

#include "block.h"
#include "ids.h"

#define NONE G_MAXUINT

typedef struct {
    Hop hop; /* how it is reached; no link for the source */
    Entity *entity;
    guint length; /* links on the chain */
    int changes;
    guint before;  /* the previous arrival on the chain */
    guint sibling; /* another arrival at the same entity */
} Arrival;

typedef struct {
    GSList *enabled; /* for a block: the enabled mutable links that touch it */
    guint owned;     /* for a block: how many pushed links touch it */
    guint fed;       /* how many immutable or pushed links end here */
    guint arrival;   /* the latest one here */
} Place;

struct ChainSearch {
    const Graph *graph;
    ChainLimits limits;
    Place *places; /* by entity position */
    guint *chosen; /* by link position: how many pushed chains have it */
    GPtrArray *pushed;
    GArray *wires; /* of the pushed chains */
    guint64 effort;

    /* For one chain_find(). */
    const ChainGoal *goal;
    ChainRules rules;
    GArray *arrivals;
};

static Place *place_of(const ChainSearch *search, const Entity *entity)
{
    return &search->places[entity_position(search->graph, entity)];
}

static Arrival *arrival_at(const ChainSearch *search, guint position)
{
    return &g_array_index(search->arrivals, Arrival, position);
}

static gboolean is_chosen(const ChainSearch *search, const Link *link)
{
    return search->chosen[link_position(search->graph, link)] > 0;
}

static gboolean is_fixed_on(const Link *link)
{
    return link_is_data(link) && !link_is_mutable(link) && link_is_enabled(link);
}

static gboolean would_feed_twice(const ChainSearch *search, const Link *link)
{
    if (!link_is_mutable(link) || !place_of(search, link->sink)->fed)
        return FALSE;
    ENTITY_FOREACH_LINK(rival, link->sink)
        if (link_is_rival(link, rival) && (is_fixed_on(rival) || is_chosen(search, rival)))
            return TRUE;
    return FALSE;
}

static gboolean is_taken(const ChainSearch *search, const Pad *pad, guint32 stream)
{
    return search->rules.avoid_taken && claims_user_of_stream(search->limits.taken, pad, stream) &&
           !claims_user_of_stream(search->limits.kept, pad, stream);
}

static gboolean may_follow(const ChainSearch *search, const Link *link, guint depth)
{
    const ChainGoal *goal = search->goal;

    if (depth < goal->n_forced ? g_array_index(goal->forced, Hop, depth).link != link
                               : depth == goal->n_forced && g_slist_find((GSList *)goal->banned, link))
        return FALSE;
    if (link->dead && !search->rules.ignore_wires)
        return FALSE;
    if (!link_is_mutable(link))
        return is_fixed_on(link);
    return (!search->limits.only_links || ids_contain(search->limits.only_links, link->id)) &&
           (!search->rules.avoid_second_feeds || !would_feed_twice(search, link));
}

/* Whether the lease already has @block, through a pushed chain or the one that ends at @end. */
static gboolean has_block(const ChainSearch *search, guint end, guint block)
{
    while (end != NONE && arrival_at(search, end)->entity->block != block)
        end = arrival_at(search, end)->before;
    return end != NONE || search->places[block].owned;
}

static int changes_after(const ChainSearch *search, guint from, const Link *link)
{
    int changes = arrival_at(search, from)->changes;
    guint block = link->sink->block;
    const GSList *enabled = search->places[block].enabled;

    if (link_is_mutable(link) && !is_chosen(search, link))
        changes += link_is_enabled(link) ? -1 : 1;
    if (!enabled || has_block(search, from, block))
        return changes;
    for (; enabled; enabled = enabled->next) {
        const Link *other = enabled->data;
        guint far = other->source->block == block ? other->sink->block : other->source->block;
        changes += !has_block(search, from, far);
    }
    return changes;
}

/* Compares two chains of one length by their pad indexes, from the source on, and then by link id. */
static gboolean is_better(const ChainSearch *search, const Arrival *arrival, const Arrival *other)
{
    gint64 by_pads = 0, by_id = 0;

    if (arrival->changes != other->changes)
        return arrival->changes < other->changes;

    /* Walking backwards, the difference nearest to the source is the last one seen. */
    while (arrival != other && arrival->hop.link && other->hop.link) {
        const Link *a = arrival->hop.link, *b = other->hop.link;
        gint64 source = (gint64)a->source_pad->index - b->source_pad->index;
        gint64 sink = (gint64)a->sink_pad->index - b->sink_pad->index;
        by_pads = source ?: sink ?: by_pads;
        by_id = ((gint64)a->id - b->id) ?: by_id;
        arrival = arrival_at(search, arrival->before);
        other = arrival_at(search, other->before);
    }
    return (by_pads ?: by_id) < 0;
}

static gboolean has_wires(const ChainSearch *search, const Entity *entity)
{
    return entity->wiring != WIRING_UNKNOWN && !search->rules.ignore_wires;
}

static gboolean is_same_place(const ChainSearch *search, const Arrival *known, const Hop *hop)
{
    return !known->hop.link || !has_wires(search, known->entity) ||
           (known->hop.link->sink_pad == hop->link->sink_pad && known->hop.stream == hop->stream);
}

static gboolean may_carry(const ChainSearch *search, const Link *link, guint32 stream)
{
    /* A sub-device that knows nothing of streams takes stream 0. A quirk's streams are the hardware's own. */
    if (stream != 0 && link->sink->wiring == WIRING_UNKNOWN && link->source->wiring != WIRING_QUIRK)
        return FALSE;
    return !is_taken(search, link->source_pad, stream) && !is_taken(search, link->sink_pad, stream);
}

static void arrive(ChainSearch *search, guint from, Hop hop, int rewirings)
{
    const Link *link = hop.link;
    Place *place = place_of(search, link->sink);

    if (!may_carry(search, link, hop.stream))
        return;

    guint length = arrival_at(search, from)->length + 1, known = place->arrival;
    while (known != NONE && !is_same_place(search, arrival_at(search, known), &hop))
        known = arrival_at(search, known)->sibling;
    if (known != NONE && arrival_at(search, known)->length != length)
        return;

    Arrival arrival = {hop,  link->sink,    length, changes_after(search, from, link) + rewirings,
                       from, place->arrival};
    if (known == NONE) {
        place->arrival = search->arrivals->len;
        g_array_append_val(search->arrivals, arrival);
    } else if (is_better(search, &arrival, arrival_at(search, known))) {
        arrival.sibling = arrival_at(search, known)->sibling;
        *arrival_at(search, known) = arrival;
    }
}

/* The first active wire of @wires that ends in that stream of a source pad, or NULL. */
static const Wire *wire_into(const GArray *wires, const Pad *pad, guint32 stream)
{
    WIRES_FOREACH(wire, wires)
        if (wire_is_active(wire) && wire_touches_stream(wire, pad->entity_id, pad->index, stream))
            return wire;
    return NULL;
}

/* Follows those of @wires that join the two pads, unless a pushed chain has put another in their place. */
static gboolean follow_wires(ChainSearch *search, guint from, const Hop *in, Link *out, const GArray *wires)
{
    gboolean any = FALSE;

    WIRES_FOREACH(wire, wires) {
        if (!wire_is_active(wire) || wire->source_pad != out->source_pad->index ||
            !wire_touches_stream(wire, out->source->id, in->link->sink_pad->index, in->stream) ||
            (wire_into(search->wires, out->source_pad, wire->source_stream) &&
             !wires_contain(search->wires, wire)))
            continue;
        arrive(search, from, (Hop){out, wire->source_stream, *wire, !wires_contain(out->source->wires, wire)},
               0);
        any |= may_carry(search, out, wire->source_stream);
    }
    return any;
}

static void lay_wire(ChainSearch *search, guint from, const Hop *in, Link *out)
{
    const Pad *pad = out->source_pad;
    guint32 last = out->sink->wiring == WIRING_TABLE ? WIRE_MAX_STREAM : 0;
    gboolean divisible = pad_is_divisible(pad);

    for (guint32 stream = 0; stream <= last; stream++) {
        const Wire *displaced = wire_into(pad->entity->wires, pad, stream);
        if (wire_into(search->wires, pad, stream) || !may_carry(search, out, stream) ||
            (displaced && (divisible || (displaced->flags & WIRE_IMMUTABLE))))
            continue;

        Wire wire = {pad->entity_id, in->link->sink_pad->index, in->stream, pad->index, stream, WIRE_ACTIVE};
        arrive(search, from, (Hop){out, stream, wire, TRUE}, displaced ? 2 : 1);
        return;
    }
}

/* A source's picture is on the lowest stream of its pad, and any embedded data on the others. */
static guint32 first_stream(const Pad *pad)
{
    guint64 streams = pad->entity->wiring == WIRING_TABLE ? pad_streams(pad) : 0;

    return streams ? (guint32)__builtin_ctzll(streams) : 0;
}

static void spread(ChainSearch *search, guint from)
{
    const Arrival here = *arrival_at(search, from);

    ENTITY_FOREACH_LINK(link, here.entity) {
        search->effort++;
        if (!link_is_data(link) || link->source != here.entity || !may_follow(search, link, here.length))
            continue;
        if (!here.hop.link || !has_wires(search, here.entity))
            arrive(search, from, (Hop){link, here.hop.link ? 0 : first_stream(link->source_pad)}, 0);
        else if (!follow_wires(search, from, &here.hop, link, search->wires) &&
                 !follow_wires(search, from, &here.hop, link, here.entity->wires) && search->rules.rewire &&
                 here.entity->wiring == WIRING_TABLE)
            lay_wire(search, from, &here.hop, link);
    }
}

static gboolean passes(const GArray *chain, const Entity *entity)
{
    for (guint i = 0; i < chain->len; i++)
        if (g_array_index(chain, Hop, i).link->source == entity)
            return TRUE;
    return FALSE;
}

/* Whether a pushed chain brings some other camera's pictures to the node of the arrival @end. */
static gboolean has_other_camera(const ChainSearch *search, guint end)
{
    for (guint i = 0; i < search->pushed->len; i++) {
        const GArray *chain = search->pushed->pdata[i];
        if (chain->len == 0 ||
            g_array_index(chain, Hop, chain->len - 1).link->sink != arrival_at(search, end)->entity ||
            passes(chain, search->goal->source))
            continue;

        guint at = end;
        while (at != NONE && arrival_at(search, at)->entity != g_array_index(chain, Hop, 0).link->source)
            at = arrival_at(search, at)->before;
        if (at == NONE)
            return TRUE;
    }
    return FALSE;
}

static gboolean is_goal(const ChainSearch *search, guint position)
{
    const Entity *entity = arrival_at(search, position)->entity;

    if (search->goal->sink)
        return entity == search->goal->sink;
    return entity_is_video_capture(entity) &&
           !(search->limits.excluded_sinks && ids_contain(search->limits.excluded_sinks, entity->id)) &&
           !(search->rules.choosy && has_other_camera(search, position));
}

static gboolean may_pass(const ChainSearch *search, const Entity *entity)
{
    return !entity_is_io(entity) &&
           !(search->rules.choosy && !search->goal->sink && (entity->traits & TRAIT_NEEDS_PARAMETERS));
}

GArray *chain_find(ChainSearch *search, const ChainGoal *goal, ChainRules rules)
{
    guint best = NONE;

    for (guint i = 0; i < search->arrivals->len; i++)
        place_of(search, arrival_at(search, i)->entity)->arrival = NONE;
    g_array_set_size(search->arrivals, 1);
    *arrival_at(search, 0) = (Arrival){.entity = goal->source, .before = NONE, .sibling = NONE};
    place_of(search, goal->source)->arrival = 0;
    search->goal = goal;
    search->rules = rules;
    spread(search, 0);

    /* By the time a place comes up, the whole layer before it has spread, so its chain is final. */
    for (guint i = 1; i < search->arrivals->len; i++) {
        if (best != NONE && arrival_at(search, i)->length > arrival_at(search, best)->length)
            break;
        if (is_goal(search, i))
            best =
                best == NONE || is_better(search, arrival_at(search, i), arrival_at(search, best)) ? i : best;
        else if (may_pass(search, arrival_at(search, i)->entity))
            spread(search, i);
    }
    if (best == NONE)
        return NULL;

    GArray *chain = g_array_new(FALSE, FALSE, sizeof(Hop));
    for (; best != 0; best = arrival_at(search, best)->before)
        g_array_prepend_val(chain, arrival_at(search, best)->hop);
    return chain;
}

static void count_chain(ChainSearch *search, const GArray *chain, int by)
{
    for (guint i = 0; i < chain->len; i++) {
        const Hop *hop = &g_array_index(chain, Hop, i);
        search->chosen[link_position(search->graph, hop->link)] += by;
        place_of(search, hop->link->sink)->fed += by;
        search->places[hop->link->source->block].owned += by;
        search->places[hop->link->sink->block].owned += by;
        if (wire_is_active(&hop->wire) && by > 0)
            g_array_append_val(search->wires, hop->wire);
        else if (wire_is_active(&hop->wire))
            g_array_set_size(search->wires, search->wires->len - 1);
    }
}

void chain_push(ChainSearch *search, GArray *chain)
{
    count_chain(search, chain, 1);
    g_ptr_array_add(search->pushed, chain);
}

void chain_pop(ChainSearch *search)
{
    count_chain(search, search->pushed->pdata[search->pushed->len - 1], -1);
    g_ptr_array_set_size(search->pushed, (int)search->pushed->len - 1);
}

const GPtrArray *chain_pushed(const ChainSearch *search)
{
    return search->pushed;
}

guint64 chain_effort(const ChainSearch *search)
{
    return search->effort;
}

ChainSearch *chain_search_new(const Graph *graph, const ChainLimits *limits)
{
    ChainSearch *search = g_new(ChainSearch, 1);

    *search = (ChainSearch){.graph = graph,
                            .limits = *limits,
                            .places = g_new0(Place, graph->n_entities + 1),
                            .chosen = g_new0(guint, graph->n_links + 1),
                            .pushed = g_ptr_array_new_with_free_func((GDestroyNotify)g_array_unref),
                            .wires = wires_new(),
                            .arrivals = g_array_new(FALSE, FALSE, sizeof(Arrival))};
    GRAPH_FOREACH_ENTITY(entity, graph)
        place_of(search, entity)->arrival = NONE;
    GRAPH_FOREACH_LINK(link, graph) {
        if (is_fixed_on(link))
            place_of(search, link->sink)->fed++;
        if (!link_is_mutable(link) || !link_is_enabled(link))
            continue;

        Place *from = &search->places[link->source->block], *to = &search->places[link->sink->block];
        from->enabled = g_slist_prepend(from->enabled, link);
        if (to != from)
            to->enabled = g_slist_prepend(to->enabled, link);
    }
    return search;
}

void chain_search_free(ChainSearch *search)
{
    for (guint i = 0; i < search->graph->n_entities; i++)
        g_slist_free(search->places[i].enabled);
    g_free(search->places);
    g_free(search->chosen);
    g_ptr_array_unref(search->pushed);
    g_array_unref(search->wires);
    g_array_unref(search->arrivals);
    g_free(search);
}
