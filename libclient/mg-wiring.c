/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

struct _MgWiring {
    guint32 entity;
    char *origin;
    GPtrArray *wires;
};

gpointer wiring_object_new(GVariant *row)
{
    MgWiring *self = g_atomic_rc_box_new0(MgWiring);
    g_autoptr(GVariantIter) rows = NULL;

    g_variant_get(row, "(usa(uuuuu))", &self->entity, &self->origin, &rows);
    self->wires = g_ptr_array_new_with_free_func((GDestroyNotify)mg_wire_unref);

    Wire wire = {self->entity};
    while (g_variant_iter_next(rows, "(uuuuu)", &wire.sink_pad, &wire.sink_stream, &wire.source_pad,
                               &wire.source_stream, &wire.flags))
        g_ptr_array_add(self->wires, wire_object_new(&wire));
    return self;
}

static void clear(gpointer data)
{
    MgWiring *self = data;

    g_free(self->origin);
    g_ptr_array_unref(self->wires);
}

G_DEFINE_BOXED_TYPE(MgWiring, mg_wiring, mg_wiring_ref, mg_wiring_unref)

MgWiring *mg_wiring_ref(MgWiring *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_wiring_unref(MgWiring *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release_full(self, clear);
}

guint32 mg_wiring_get_entity_id(MgWiring *self)
{
    g_return_val_if_fail(self, 0);

    return self->entity;
}

const char *mg_wiring_get_origin(MgWiring *self)
{
    g_return_val_if_fail(self, NULL);

    return self->origin;
}

GPtrArray *mg_wiring_get_wires(MgWiring *self)
{
    g_return_val_if_fail(self, NULL);

    return self->wires;
}
