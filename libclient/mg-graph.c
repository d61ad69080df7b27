/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "graph-builder.h"
#include "match.h"
#include "mg-graph-private.h"

/* Each array is in the order of the model's, and owns its elements. */
struct _MgGraph {
    GObject parent;
    guint64 generation;
    Graph *model;
    GPtrArray *entities;
    GPtrArray *pads;
    GPtrArray *links;
    GPtrArray *interfaces;
};

G_DEFINE_FINAL_TYPE(MgGraph, mg_graph, G_TYPE_OBJECT)

static void entity_free(gpointer data)
{
    MgEntity *entity = data;

    g_ptr_array_unref(entity->pads);
    g_ptr_array_unref(entity->links);
    g_ptr_array_unref(entity->interfaces);
    g_free(entity);
}

static void mg_graph_init(MgGraph *self)
{
    self->entities = g_ptr_array_new_with_free_func(entity_free);
    self->pads = g_ptr_array_new_with_free_func(g_free);
    self->links = g_ptr_array_new_with_free_func(g_free);
    self->interfaces = g_ptr_array_new_with_free_func(g_free);
}

static void mg_graph_finalize(GObject *object)
{
    MgGraph *self = MG_GRAPH(object);

    g_ptr_array_unref(self->entities);
    g_ptr_array_unref(self->pads);
    g_ptr_array_unref(self->links);
    g_ptr_array_unref(self->interfaces);
    graph_free(self->model);
    G_OBJECT_CLASS(mg_graph_parent_class)->finalize(object);
}

static void mg_graph_class_init(MgGraphClass *klass)
{
    G_OBJECT_CLASS(klass)->finalize = mg_graph_finalize;
}

static Graph *model_from_rows(GVariant *topology, GError **error)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    g_autoptr(GVariantIter) entities = NULL;
    g_autoptr(GVariantIter) pads = NULL;
    g_autoptr(GVariantIter) links = NULL;
    g_autoptr(GVariantIter) interfaces = NULL;
    guint32 id, flags, function, entity, index, source, sink, type, major, minor;
    const char *text;

    g_variant_get(topology, "(ta(usuu)a(uuuu)a(uuuu)a(uuuuus))", NULL, &entities, &pads, &links, &interfaces);
    while (g_variant_iter_next(entities, "(u&suu)", &id, &text, &function, &flags))
        graph_builder_add_entity(builder, id, text, function, flags);
    while (g_variant_iter_next(pads, "(uuuu)", &id, &entity, &index, &flags))
        graph_builder_add_pad(builder, id, entity, index, flags);
    while (g_variant_iter_next(links, "(uuuu)", &id, &source, &sink, &flags))
        graph_builder_add_link(builder, id, source, sink, flags);
    while (g_variant_iter_next(interfaces, "(uuuuu&s)", &id, &type, &flags, &major, &minor, &text))
        graph_builder_add_interface(builder, id, type, flags, major, minor, text);
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, error);
}

static MgEntity *entity_new(MgGraph *self, const Entity *model)
{
    MgEntity *entity = g_new(MgEntity, 1);

    *entity = (MgEntity){self, model, g_ptr_array_new(), g_ptr_array_new(), g_ptr_array_new()};
    for (guint i = 0; i < model->n_pads; i++)
        g_ptr_array_add(entity->pads, mg_graph_lookup_pad(self, model->pads[i]->id));
    ENTITY_FOREACH_LINK(link, model) {
        g_ptr_array_add(entity->links, mg_graph_lookup_link(self, link->id));
        if (link->interface)
            g_ptr_array_add(entity->interfaces, mg_graph_lookup_interface(self, link->interface->id));
    }
    return entity;
}

MgGraph *graph_object_new(GVariant *topology, GError **error)
{
    GError *failure = NULL;
    Graph *model = model_from_rows(topology, &failure);

    if (!model) {
        g_propagate_error(error, error_translate(failure, NULL));
        return NULL;
    }

    MgGraph *self = g_object_new(MG_TYPE_GRAPH, NULL);
    self->model = model;
    g_variant_get_child(topology, 0, "t", &self->generation);
    GRAPH_FOREACH_PAD(pad, model)
        g_ptr_array_add(self->pads, g_memdup2(&(MgPad){self, pad}, sizeof(MgPad)));
    GRAPH_FOREACH_LINK(link, model)
        g_ptr_array_add(self->links, g_memdup2(&(MgLink){self, link}, sizeof(MgLink)));
    GRAPH_FOREACH_INTERFACE(interface, model)
        g_ptr_array_add(self->interfaces, g_memdup2(&(MgInterface){self, interface}, sizeof(MgInterface)));
    GRAPH_FOREACH_ENTITY(entity, model)
        g_ptr_array_add(self->entities, entity_new(self, entity));
    return self;
}

const Graph *graph_object_model(MgGraph *graph)
{
    return graph->model;
}

guint64 mg_graph_get_generation(MgGraph *self)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), 0);

    return self->generation;
}

GPtrArray *mg_graph_get_entities(MgGraph *self)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    return self->entities;
}

GPtrArray *mg_graph_get_pads(MgGraph *self)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    return self->pads;
}

GPtrArray *mg_graph_get_links(MgGraph *self)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    return self->links;
}

GPtrArray *mg_graph_get_interfaces(MgGraph *self)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    return self->interfaces;
}

MgEntity *mg_graph_lookup_entity(MgGraph *self, guint32 id)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    const Entity *entity = graph_entity(self->model, id);
    return entity ? self->entities->pdata[entity - self->model->entities] : NULL;
}

MgPad *mg_graph_lookup_pad(MgGraph *self, guint32 id)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    const Pad *pad = graph_pad(self->model, id);
    return pad ? self->pads->pdata[pad - self->model->pads] : NULL;
}

MgLink *mg_graph_lookup_link(MgGraph *self, guint32 id)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    const Link *link = graph_link(self->model, id);
    return link ? self->links->pdata[link - self->model->links] : NULL;
}

MgInterface *mg_graph_lookup_interface(MgGraph *self, guint32 id)
{
    g_return_val_if_fail(MG_IS_GRAPH(self), NULL);

    const Interface *interface = graph_interface(self->model, id);
    return interface ? self->interfaces->pdata[interface - self->model->interfaces] : NULL;
}

MgEntity *mg_graph_find_entity(MgGraph *self, const char *name, GError **error)
{
    g_return_val_if_fail(MG_IS_GRAPH(self) && name, NULL);

    GError *failure = NULL;
    const Entity *entity = match_entity(self->model, name, &failure);
    if (entity)
        return mg_graph_lookup_entity(self, entity->id);
    g_propagate_error(error, error_translate(failure, NULL));
    return NULL;
}
