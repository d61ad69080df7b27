/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-graph-private.h"

#include "kind.h"

G_DEFINE_BOXED_TYPE(MgInterface, mg_interface, mg_interface_ref, mg_interface_unref)

MgInterface *mg_interface_ref(MgInterface *self)
{
    g_return_val_if_fail(self, NULL);

    g_object_ref(self->graph);
    return self;
}

void mg_interface_unref(MgInterface *self)
{
    g_return_if_fail(self);

    g_object_unref(self->graph);
}

guint32 mg_interface_get_id(MgInterface *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->id;
}

guint32 mg_interface_get_interface_type(MgInterface *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->type;
}

guint32 mg_interface_get_flags(MgInterface *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->flags;
}

guint32 mg_interface_get_major(MgInterface *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->major;
}

guint32 mg_interface_get_minor(MgInterface *self)
{
    g_return_val_if_fail(self, 0);

    return self->model->minor;
}

const char *mg_interface_get_type_name(MgInterface *self)
{
    g_return_val_if_fail(self, NULL);

    return kind_interface_name(self->model->type);
}

const char *mg_interface_get_device_node(MgInterface *self)
{
    g_return_val_if_fail(self, NULL);

    return self->model->path;
}
