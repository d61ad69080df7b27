/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A breadth-first search, one layer of entities at a time. Each entity keeps the best chain that reaches it
 * in its layer, as the last link of that chain.
 *
 * A lease changes more than its own links: it also disables every other link that touches its blocks. So
 * entering a block costs one change for each of its enabled links, and following such a link refunds it.
 */
#include "route.h"

#include "graph-error.h"
#include "match.h"
#include "safe-text.h"

typedef enum {
    AVOID_NOTHING,
    AVOID_SECOND_FEEDS,
    AVOID_TAKEN_TOO,
} Avoid;

typedef struct {
    guint length; /* entities on the chain; 0 if none reaches here yet */
    int changes;
    Link *via;
} Reach;

typedef struct {
    GSList *enabled; /* for a block: the enabled mutable links that touch it */
    gboolean owned;  /* for a block: an earlier route touches it */
    gboolean fed;    /* an immutable or chosen link ends here */
} Place;

typedef struct {
    const Graph *graph;
    Claim *const *taken;
    GPtrArray *loners;
    Place *places;  /* by entity position */
    Reach *reaches; /* by entity position */
    guint8 *chosen; /* by link position */
} Search;

static void route_spec_clear(void *data)
{
    RouteSpec *spec = data;

    g_free(spec->source);
    g_free(spec->sink);
}

GArray *route_specs_new(void)
{
    GArray *specs = g_array_new(FALSE, TRUE, sizeof(RouteSpec));

    g_array_set_clear_func(specs, route_spec_clear);
    return specs;
}

static Reach *reach_of(const Search *search, const Entity *entity)
{
    return &search->reaches[entity_position(search->graph, entity)];
}

static gboolean is_chosen(const Search *search, const Link *link)
{
    return search->chosen[link_position(search->graph, link)];
}

static gboolean is_fixed_on(const Link *link)
{
    return link_is_data(link) && !link_is_mutable(link) && link_is_enabled(link);
}

static gboolean would_feed_twice(const Search *search, const Link *link)
{
    if (!link_is_mutable(link) || !search->places[entity_position(search->graph, link->sink)].fed)
        return FALSE;
    ENTITY_FOREACH_LINK(rival, link->sink)
        if (link_is_rival(link, rival) && (is_fixed_on(rival) || is_chosen(search, rival)))
            return TRUE;
    return FALSE;
}

static gboolean may_enter(const Search *search, const Entity *entity, Avoid avoid)
{
    return avoid < AVOID_TAKEN_TOO || !search->taken[entity_position(search->graph, entity)];
}

static gboolean may_follow(const Search *search, const Link *link, Avoid avoid)
{
    return (link_is_mutable(link) || is_fixed_on(link)) && may_enter(search, link->sink, avoid) &&
           (avoid < AVOID_SECOND_FEEDS || !would_feed_twice(search, link));
}

/* Whether the lease already has @block, through an earlier route or the chain that ends at @end. */
static gboolean has_block(const Search *search, const Entity *end, guint block)
{
    if (search->places[block].owned)
        return TRUE;
    while (end->block != block) {
        const Link *via = reach_of(search, end)->via;
        if (!via)
            return FALSE;
        end = via->source;
    }
    return TRUE;
}

static int changes_after(const Search *search, const Link *link)
{
    int changes = reach_of(search, link->source)->changes;
    guint block = link->sink->block;
    const GSList *enabled = search->places[block].enabled;

    if (link_is_mutable(link) && !is_chosen(search, link))
        changes += link_is_enabled(link) ? -1 : 1;
    if (!enabled || has_block(search, link->source, block))
        return changes;
    for (; enabled; enabled = enabled->next) {
        const Link *other = enabled->data;
        guint far = other->source->block == block ? other->sink->block : other->source->block;
        changes += !has_block(search, link->source, far);
    }
    return changes;
}

/* Compares two chains of one length by their pad indexes, from the source on, and then by link id. */
static gboolean has_lower_pads(const Search *search, const Link *link, const Link *other)
{
    gint64 by_pads = 0, by_id = 0;

    /* Walking backwards, the difference nearest to the source is the last one seen. */
    while (link != other) {
        gint64 source = (gint64)link->source_pad->index - other->source_pad->index;
        gint64 sink = (gint64)link->sink_pad->index - other->sink_pad->index;
        by_pads = source ?: sink ?: by_pads;
        by_id = (gint64)link->id - other->id;
        link = reach_of(search, link->source)->via;
        other = reach_of(search, other->source)->via;
    }
    return (by_pads ?: by_id) < 0;
}

static gboolean is_better(const Search *search, const Reach *reach, const Reach *other)
{
    if (reach->changes != other->changes)
        return reach->changes < other->changes;
    return has_lower_pads(search, reach->via, other->via);
}

static void spread(const Search *search, const Entity *from, Avoid avoid, GPtrArray *reached)
{
    guint length = reach_of(search, from)->length + 1;

    ENTITY_FOREACH_LINK(link, from) {
        if (!link_is_data(link) || link->source != from)
            continue;

        Reach *known = reach_of(search, link->sink);
        if ((known->length && known->length != length) || !may_follow(search, link, avoid))
            continue;

        Reach reach = {.length = length, .changes = changes_after(search, link), .via = link};
        if (!known->length)
            g_ptr_array_add(reached, link->sink);
        if (!known->length || is_better(search, &reach, known))
            *known = reach;
    }
}

/* Returns the last link of the best chain to @sink, or to any capture node if that is NULL. */
static Link *find_chain(const Search *search, Entity *source, const Entity *sink, Avoid avoid)
{
    g_autoptr(GPtrArray) reached = g_ptr_array_new();
    const Reach *best = NULL;

    if (!may_enter(search, source, avoid))
        return NULL;
    memset(search->reaches, 0, search->graph->n_entities * sizeof(Reach));
    reach_of(search, source)->length = 1;
    spread(search, source, avoid, reached);

    /* By the time an entity comes up, the whole layer before it has spread, so its chain is final. */
    for (guint i = 0; i < reached->len; i++) {
        const Entity *entity = reached->pdata[i];
        const Reach *reach = reach_of(search, entity);

        if (best && reach->length > best->length)
            break;
        if (sink ? entity == sink : entity_is_video_capture(entity))
            best = !best || is_better(search, reach, best) ? reach : best;
        else if (!entity_is_io(entity))
            spread(search, entity, avoid, reached);
    }
    return best ? best->via : NULL;
}

static void choose_chain(const Search *search, Link *last, GPtrArray *links)
{
    guint start = links->len;

    for (Link *link = last; link; link = reach_of(search, link->source)->via) {
        if (!is_chosen(search, link))
            g_ptr_array_insert(links, (int)start, link);
        search->chosen[link_position(search->graph, link)] = TRUE;
        search->places[entity_position(search->graph, link->sink)].fed = TRUE;
        search->places[link->source->block].owned = search->places[link->sink->block].owned = TRUE;
    }
}

static gboolean has_data_links(const Entity *entity)
{
    ENTITY_FOREACH_LINK(link, entity)
        if (link_is_data(link))
            return TRUE;
    return FALSE;
}

static gboolean add_route(const Search *search, const RouteSpec *spec, GPtrArray *links, GError **error)
{
    Entity *source = match_entity(search->graph, spec->source, error);
    const Entity *sink = source && *spec->sink ? match_entity(search->graph, spec->sink, error) : NULL;

    if (!source || (*spec->sink && !sink))
        return FALSE;
    if (source == sink && !has_data_links(source)) {
        g_ptr_array_add(search->loners, source);
        return TRUE;
    }
    for (int avoid = AVOID_TAKEN_TOO; avoid >= AVOID_NOTHING; avoid--) {
        Link *last = find_chain(search, source, sink, avoid);
        if (last) {
            choose_chain(search, last, links);
            return TRUE;
        }
    }

    g_autofree char *from = text_quote(source->name);
    g_autofree char *to = sink ? text_quote(sink->name) : g_strdup("a video capture node");
    return graph_fail(error, GRAPH_ERROR_NO_ROUTE, "No chain of links leads from %s to %s", from,
                      sink == source ? "itself" : to);
}

static void survey(const Graph *graph, Place *places)
{
    GRAPH_FOREACH_LINK(link, graph) {
        if (is_fixed_on(link))
            places[entity_position(graph, link->sink)].fed = TRUE;
        if (!link_is_mutable(link) || !link_is_enabled(link))
            continue;

        Place *from = &places[link->source->block], *to = &places[link->sink->block];
        from->enabled = g_slist_prepend(from->enabled, link);
        if (to != from)
            to->enabled = g_slist_prepend(to->enabled, link);
    }
}

GPtrArray *route_find(const Graph *graph, const GArray *routes, Claim *const *taken, GPtrArray *loners,
                      GError **error)
{
    g_autofree Place *places = g_new0(Place, graph->n_entities + 1);
    g_autofree Reach *reaches = g_new0(Reach, graph->n_entities + 1);
    g_autofree guint8 *chosen = g_new0(guint8, graph->n_links + 1);
    Search search = {.graph = graph,
                     .taken = taken,
                     .loners = loners,
                     .places = places,
                     .reaches = reaches,
                     .chosen = chosen};
    g_autoptr(GPtrArray) links = g_ptr_array_new();
    gboolean found = TRUE;

    survey(graph, places);
    for (guint i = 0; found && i < routes->len; i++)
        found = add_route(&search, &g_array_index(routes, RouteSpec, i), links, error);
    for (guint i = 0; i < graph->n_entities; i++)
        g_slist_free(places[i].enabled);
    return found ? g_steal_pointer(&links) : NULL;
}
