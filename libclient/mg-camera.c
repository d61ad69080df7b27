/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

struct _MgCamera {
    guint32 entity_id;
    char *name;
    GPtrArray *modes;
};

gpointer camera_object_new(GVariant *row)
{
    MgCamera *self = g_atomic_rc_box_new0(MgCamera);
    g_autoptr(GVariant) modes = NULL;

    g_variant_get(row, "(us@aa{sv})", &self->entity_id, &self->name, &modes);
    self->modes = rows_to_objects(modes, mode_object_new, (GDestroyNotify)mg_mode_unref);
    return self;
}

static void camera_clear(gpointer data)
{
    MgCamera *self = data;

    g_free(self->name);
    g_ptr_array_unref(self->modes);
}

G_DEFINE_BOXED_TYPE(MgCamera, mg_camera, mg_camera_ref, mg_camera_unref)

MgCamera *mg_camera_ref(MgCamera *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_camera_unref(MgCamera *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release_full(self, camera_clear);
}

guint32 mg_camera_get_entity_id(MgCamera *self)
{
    g_return_val_if_fail(self, 0);

    return self->entity_id;
}

const char *mg_camera_get_name(MgCamera *self)
{
    g_return_val_if_fail(self, NULL);

    return self->name;
}

GPtrArray *mg_camera_get_modes(MgCamera *self)
{
    g_return_val_if_fail(self, NULL);

    return self->modes;
}
