/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

struct _MgMode {
    GVariant *values;
};

gpointer mode_object_new(GVariant *values)
{
    return g_atomic_rc_box_dup(sizeof(MgMode), &(MgMode){g_variant_ref(values)});
}

static void mode_clear(gpointer data)
{
    g_variant_unref(((MgMode *)data)->values);
}

G_DEFINE_BOXED_TYPE(MgMode, mg_mode, mg_mode_ref, mg_mode_unref)

MgMode *mg_mode_ref(MgMode *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_mode_unref(MgMode *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release_full(self, mode_clear);
}

const char *mg_mode_get_sink(MgMode *self)
{
    g_return_val_if_fail(self, NULL);

    return values_string(self->values, "sink") ?: "";
}

guint32 mg_mode_get_pixel_format(MgMode *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "pixel-format");
}

guint32 mg_mode_get_width(MgMode *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "width");
}

guint32 mg_mode_get_height(MgMode *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "height");
}

gboolean mg_mode_get_interval(MgMode *self, guint index, guint32 *numerator, guint32 *denominator)
{
    g_return_val_if_fail(self, FALSE);

    return values_pair_at(self->values, "intervals", index, numerator, denominator);
}
