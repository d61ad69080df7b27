/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-graph-private.h"

#include "kind.h"

G_DEFINE_BOXED_TYPE(MgPad, mg_pad, mg_pad_ref, mg_pad_unref)

MgPad *mg_pad_ref(MgPad *self)
{
    g_return_val_if_fail(self, NULL);

    g_object_ref(self->graph);
    return self;
}

void mg_pad_unref(MgPad *self)
{
    g_return_if_fail(self);

    g_object_unref(self->graph);
}

guint32 mg_pad_get_id(MgPad *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->id;
}

guint32 mg_pad_get_index(MgPad *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->index;
}

guint32 mg_pad_get_flags(MgPad *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->flags;
}

const char *mg_pad_get_direction(MgPad *self)
{
    g_return_val_if_fail(self, NULL);

    return kind_pad_direction(self->model->flags);
}

MgEntity *mg_pad_get_entity(MgPad *self)
{
    g_return_val_if_fail(self, NULL);

    return mg_graph_lookup_entity(self->graph, self->model->entity_id);
}
