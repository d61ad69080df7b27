/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-graph-private.h"

#include "kind.h"

G_DEFINE_BOXED_TYPE(MgLink, mg_link, mg_link_ref, mg_link_unref)

MgLink *mg_link_ref(MgLink *self)
{
    g_return_val_if_fail(self, NULL);

    g_object_ref(self->graph);
    return self;
}

void mg_link_unref(MgLink *self)
{
    g_return_if_fail(self);

    g_object_unref(self->graph);
}

guint32 mg_link_get_id(MgLink *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->id;
}

guint32 mg_link_get_flags(MgLink *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->flags;
}

gboolean mg_link_get_enabled(MgLink *self)
{
    g_return_val_if_fail(self, FALSE);

    return link_is_enabled(self->model);
}

guint32 mg_link_get_source_id(MgLink *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->source_id;
}

guint32 mg_link_get_sink_id(MgLink *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->sink_id;
}

const char *mg_link_get_type_name(MgLink *self)
{
    g_return_val_if_fail(self, NULL);

    return kind_link_name(self->model->flags);
}

MgPad *mg_link_get_source_pad(MgLink *self)
{
    g_return_val_if_fail(self, NULL);

    return link_is_data(self->model) ? mg_graph_lookup_pad(self->graph, self->model->source_id) : NULL;
}

MgPad *mg_link_get_sink_pad(MgLink *self)
{
    g_return_val_if_fail(self, NULL);

    return link_is_data(self->model) ? mg_graph_lookup_pad(self->graph, self->model->sink_id) : NULL;
}
