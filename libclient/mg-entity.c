/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-graph-private.h"

#include "kind.h"

G_DEFINE_BOXED_TYPE(MgEntity, mg_entity, mg_entity_ref, mg_entity_unref)

MgEntity *mg_entity_ref(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    g_object_ref(self->graph);
    return self;
}

void mg_entity_unref(MgEntity *self)
{
    g_return_if_fail(self);

    g_object_unref(self->graph);
}

guint32 mg_entity_get_id(MgEntity *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->id;
}

const char *mg_entity_get_name(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    return self->model->name;
}

guint32 mg_entity_get_function(MgEntity *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->function;
}

guint32 mg_entity_get_flags(MgEntity *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->flags;
}

const char *mg_entity_get_function_name(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    return kind_function_name(self->model->function);
}

GPtrArray *mg_entity_get_pads(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    return self->pads;
}

GPtrArray *mg_entity_get_links(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    return self->links;
}

GPtrArray *mg_entity_get_interfaces(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    return self->interfaces;
}

const char *mg_entity_get_device_node(MgEntity *self)
{
    g_return_val_if_fail(self, NULL);

    const Interface *interface = entity_v4l2_interface(self->model);
    return interface && *interface->path ? interface->path : NULL;
}
