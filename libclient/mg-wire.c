/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

struct _MgWire {
    Wire model;
};

gpointer wire_object_new(const Wire *wire)
{
    return g_atomic_rc_box_dup(sizeof(MgWire), &(MgWire){*wire});
}

G_DEFINE_BOXED_TYPE(MgWire, mg_wire, mg_wire_ref, mg_wire_unref)

MgWire *mg_wire_ref(MgWire *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_wire_unref(MgWire *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release(self);
}

guint32 mg_wire_get_entity_id(MgWire *self)
{
    g_return_val_if_fail(self, 0);

    return self->model.entity;
}

guint32 mg_wire_get_sink_pad(MgWire *self)
{
    g_return_val_if_fail(self, 0);

    return self->model.sink_pad;
}

guint32 mg_wire_get_sink_stream(MgWire *self)
{
    g_return_val_if_fail(self, 0);

    return self->model.sink_stream;
}

guint32 mg_wire_get_source_pad(MgWire *self)
{
    g_return_val_if_fail(self, 0);

    return self->model.source_pad;
}

guint32 mg_wire_get_source_stream(MgWire *self)
{
    g_return_val_if_fail(self, 0);

    return self->model.source_stream;
}

guint32 mg_wire_get_flags(MgWire *self)
{
    g_return_val_if_fail(self, 0);

    return self->model.flags;
}
