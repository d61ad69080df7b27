/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

struct _MgLinkChange {
    guint32 link_id;
    gboolean enabled;
};

gpointer link_change_object_new(GVariant *row)
{
    MgLinkChange *self = g_atomic_rc_box_new0(MgLinkChange);

    g_variant_get(row, "(ub)", &self->link_id, &self->enabled);
    return self;
}

G_DEFINE_BOXED_TYPE(MgLinkChange, mg_link_change, mg_link_change_ref, mg_link_change_unref)

MgLinkChange *mg_link_change_ref(MgLinkChange *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_link_change_unref(MgLinkChange *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release(self);
}

guint32 mg_link_change_get_link_id(MgLinkChange *self)
{
    g_return_val_if_fail(self, 0);

    return self->link_id;
}

gboolean mg_link_change_get_enabled(MgLinkChange *self)
{
    g_return_val_if_fail(self, FALSE);

    return self->enabled;
}
