/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "model.h"

#include "ids.h"

static void lease_clear(void *data)
{
    ModelLease *lease = data;

    g_free(lease->links);
    g_free(lease->entities);
}

Model *model_new(const Graph *graph)
{
    Model *model = g_new0(Model, 1);

    model->graph = graph;
    model->on = g_new0(guint8, graph->n_links + 1);
    for (guint i = 0; i < graph->n_links; i++)
        model->on[i] = graph->links[i].flags & MEDIA_LNK_FL_ENABLED;
    model->rest = g_memdup2(model->on, graph->n_links + 1);
    model->leases = g_array_new(FALSE, FALSE, sizeof(ModelLease));
    g_array_set_clear_func(model->leases, lease_clear);
    return model;
}

void model_free(Model *model)
{
    g_array_unref(model->leases);
    g_free(model->on);
    g_free(model->rest);
    g_free(model);
}

gboolean model_feed_together(const Link *a, const Link *b)
{
    return a != b && a->sink_pad && b->sink_pad &&
           (a->sink_id == b->sink_id || (a->sink == b->sink && a->sink->function == MEDIA_ENT_F_VID_MUX));
}

static void flood(const Graph *graph, guint8 *entities, const Entity *entity)
{
    if (entities[entity - graph->entities])
        return;
    entities[entity - graph->entities] = TRUE;
    ENTITY_FOREACH_LINK(link, entity)
        if (link->sink_pad && (link->flags & MEDIA_LNK_FL_IMMUTABLE))
            flood(graph, entities, link->source == entity ? link->sink : link->source);
}

void model_grant(Model *model, guint64 serial, const GArray *ids)
{
    const Graph *graph = model->graph;
    ModelLease lease = {serial, g_new0(guint8, graph->n_links), g_new0(guint8, graph->n_entities)};

    for (guint i = 0; i < ids->len; i++) {
        const Link *link = graph_link(graph, ids_at(ids, i));
        lease.links[link - graph->links] = TRUE;
        flood(graph, lease.entities, link->source);
        flood(graph, lease.entities, link->sink);
    }
    for (guint i = 0; i < model->leases->len; i++)
        for (guint j = 0; j < graph->n_entities; j++)
            if (lease.entities[j] && g_array_index(model->leases, ModelLease, i).entities[j])
                g_error("%s has two owners", graph->entities[j].name);
    g_array_append_val(model->leases, lease);
}

void model_end(Model *model, guint64 serial)
{
    for (guint i = 0; i < model->leases->len; i++)
        if (g_array_index(model->leases, ModelLease, i).serial == serial)
            g_array_remove_index(model->leases, i);
}

static gboolean touches(const Graph *graph, const ModelLease *lease, const Link *link)
{
    return lease->entities[link->source - graph->entities] || lease->entities[link->sink - graph->entities];
}

gboolean model_touches_lease(const Model *model, const Link *link)
{
    for (guint i = 0; i < model->leases->len; i++)
        if (touches(model->graph, &g_array_index(model->leases, ModelLease, i), link))
            return TRUE;
    return FALSE;
}

void model_rest(Model *model, const guint8 *asked)
{
    const Graph *graph = model->graph;

    for (guint i = 0; i < graph->n_links; i++) {
        if (!asked[i])
            continue;
        model->rest[i] = model->on[i];
        for (guint j = 0; model->on[i] && j < graph->n_links; j++)
            if (!model->on[j] && model_feed_together(&graph->links[i], &graph->links[j]))
                model->rest[j] = FALSE;
    }
}

static void check_link(const Model *model, guint position, gboolean expected, const char *rule)
{
    if (model->on[position] != expected)
        g_error("%s is %s, against %s", link_describe(&model->graph->links[position]),
                expected ? "off" : "on", rule);
}

void model_check_leases(const Model *model)
{
    for (guint i = 0; i < model->leases->len; i++) {
        const ModelLease *lease = &g_array_index(model->leases, ModelLease, i);
        for (guint j = 0; j < model->graph->n_links; j++) {
            const Link *link = &model->graph->links[j];
            if (lease->links[j] || (link_is_mutable(link) && touches(model->graph, lease, link)))
                check_link(model, j, lease->links[j], "its lease");
        }
    }
}

void model_check_rest(const Model *model)
{
    for (guint i = 0; i < model->graph->n_links; i++)
        if (link_is_mutable(&model->graph->links[i]) && !model_touches_lease(model, &model->graph->links[i]))
            check_link(model, i, model->rest[i], "the resting state");
}
