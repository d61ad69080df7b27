/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "stages.h"

#include <unistd.h>

#include "match.h"

static gboolean carries_data(const Link *link)
{
    return link_is_data(link) && link_is_enabled(link);
}

static void pipeline_append(Pipeline *pipeline, const Entity *entity, guint depth)
{
    Stage *stage = &pipeline->stages[pipeline->n_stages++];

    *stage = (Stage){entity, depth, -1};
    pipeline->by_position[entity_position(pipeline->graph, entity)] = stage;
}

Pipeline *pipeline_new(const Graph *graph, const guint32 *entity_ids, gsize n_entities)
{
    Pipeline *pipeline = g_new0(Pipeline, 1);
    g_autofree gboolean *owned = g_new0(gboolean, graph->n_entities + 1);
    g_autofree guint *unmet = g_new0(guint, graph->n_entities + 1);
    guint n_owned = 0;

    pipeline->graph = graph;
    pipeline->stages = g_new(Stage, graph->n_entities + 1);
    pipeline->by_position = g_new0(Stage *, graph->n_entities + 1);
    for (gsize i = 0; i < n_entities; i++) {
        const Entity *entity = graph_entity(graph, entity_ids[i]);
        if (entity)
            owned[entity_position(graph, entity)] = TRUE;
    }
    GRAPH_FOREACH_LINK(link, graph)
        if (carries_data(link) && owned[entity_position(graph, link->source)])
            unmet[entity_position(graph, link->sink)]++;
    for (guint i = 0; i < graph->n_entities; i++) {
        n_owned += owned[i];
        if (owned[i] && unmet[i] == 0)
            pipeline_append(pipeline, &graph->entities[i], 0);
    }

    /* The stages are their own queue. It is in order of depth, so an entity's last feed is its deepest. */
    for (guint i = 0; i < pipeline->n_stages; i++) {
        const Stage *stage = &pipeline->stages[i];
        ENTITY_FOREACH_LINK(link, stage->entity) {
            if (!carries_data(link) || link->source != stage->entity)
                continue;
            guint sink = entity_position(graph, link->sink);
            if (owned[sink] && --unmet[sink] == 0)
                pipeline_append(pipeline, link->sink, stage->depth + 1);
        }
    }
    pipeline->has_loop = pipeline->n_stages < n_owned;
    return pipeline;
}

void pipeline_free(Pipeline *pipeline)
{
    for (guint i = 0; i < pipeline->n_stages; i++)
        if (pipeline->stages[i].fd >= 0)
            close(pipeline->stages[i].fd);
    g_free(pipeline->by_position);
    g_free(pipeline->stages);
    g_free(pipeline);
}

Stage *pipeline_stage(const Pipeline *pipeline, const Entity *entity)
{
    return pipeline->by_position[entity_position(pipeline->graph, entity)];
}

gboolean pipeline_has_link(const Pipeline *pipeline, const Link *link)
{
    return carries_data(link) && pipeline_stage(pipeline, link->source) &&
           pipeline_stage(pipeline, link->sink);
}

gboolean entity_has_format_node(const Entity *entity)
{
    const Interface *interface = entity_v4l2_interface(entity);

    if (!interface || !*interface->path)
        return FALSE;
    return interface->type == MEDIA_INTF_T_V4L_SUBDEV ||
           (interface->type == MEDIA_INTF_T_V4L_VIDEO && entity_is_io(entity));
}

static gboolean ends_a_link(const Pipeline *pipeline, const Entity *entity, const guint32 *link_ids,
                            gsize n_links)
{
    for (gsize i = 0; i < n_links; i++) {
        const Link *link = graph_link(pipeline->graph, link_ids[i]);
        if (link && link->sink == entity)
            return TRUE;
    }
    return FALSE;
}

static GPtrArray *entities_named(const Graph *graph, const char *name)
{
    return *name ? match_entities(graph, name) : g_ptr_array_new();
}

/* The entities that @source names, and all that their data reaches. */
static GPtrArray *entities_fed_by(const Pipeline *pipeline, const char *source)
{
    GPtrArray *fed = entities_named(pipeline->graph, source);

    for (guint i = 0; i < fed->len; i++) {
        const Entity *entity = fed->pdata[i];
        ENTITY_FOREACH_LINK(link, entity)
            if (pipeline_has_link(pipeline, link) && !g_ptr_array_find(fed, link->sink, NULL))
                g_ptr_array_add(fed, link->sink);
    }
    return fed;
}

void pipeline_choose_capture(Pipeline *pipeline, const guint32 *link_ids, gsize n_links, const char *source,
                             const char *sink)
{
    g_autoptr(GPtrArray) named = entities_named(pipeline->graph, sink);
    g_autoptr(GPtrArray) fed = entities_fed_by(pipeline, source);
    guint64 best = 0;

    for (guint i = 0; i < pipeline->n_stages; i++) {
        const Entity *entity = pipeline->stages[i].entity;
        gboolean is_named = g_ptr_array_find(named, entity, NULL);

        if (!entity_has_format_node(entity) ||
            !(is_named ? entity_is_io(entity) : entity_is_video_capture(entity)))
            continue;

        guint64 rank = is_named * 4U + g_ptr_array_find(fed, entity, NULL) * 2U +
                       ends_a_link(pipeline, entity, link_ids, n_links);
        guint64 score = (rank << 32) + pipeline->stages[i].depth + 1;
        if (score > best) {
            best = score;
            pipeline->capture = entity;
        }
    }
}
