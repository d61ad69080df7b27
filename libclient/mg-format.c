/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "format-name.h"

struct _MgFormat {
    GVariant *values;
};

gpointer format_object_new(GVariant *values)
{
    return g_atomic_rc_box_dup(sizeof(MgFormat), &(MgFormat){g_variant_ref(values)});
}

static void format_clear(gpointer data)
{
    g_variant_unref(((MgFormat *)data)->values);
}

G_DEFINE_BOXED_TYPE(MgFormat, mg_format, mg_format_ref, mg_format_unref)

MgFormat *mg_format_ref(MgFormat *self)
{
    g_return_val_if_fail(self, NULL);

    return g_atomic_rc_box_acquire(self);
}

void mg_format_unref(MgFormat *self)
{
    g_return_if_fail(self);

    g_atomic_rc_box_release_full(self, format_clear);
}

guint32 mg_format_get_width(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "width");
}

guint32 mg_format_get_height(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "height");
}

guint32 mg_format_get_pixel_format(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "pixel-format");
}

guint32 mg_format_get_bus_code(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "bus-code");
}

guint32 mg_format_get_buffer_type(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "buffer-type");
}

guint32 mg_format_get_field(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "field");
}

guint32 mg_format_get_colorspace(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "colorspace");
}

guint32 mg_format_get_xfer_func(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "xfer-func");
}

guint32 mg_format_get_ycbcr_enc(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "ycbcr-enc");
}

guint32 mg_format_get_quantization(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "quantization");
}

guint32 mg_format_get_entity_id(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "entity");
}

guint32 mg_format_get_source_id(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return values_uint32(self->values, "source");
}

const char *mg_format_get_device_node(MgFormat *self)
{
    g_return_val_if_fail(self, NULL);

    return values_string(self->values, "node");
}

guint mg_format_get_n_planes(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    g_autoptr(GVariant) planes = g_variant_lookup_value(self->values, "planes", G_VARIANT_TYPE("a(uu)"));
    return planes ? (guint)g_variant_n_children(planes) : 0;
}

guint32 mg_format_get_bytes_per_line(MgFormat *self, guint plane)
{
    g_return_val_if_fail(self, 0);

    guint32 bytes;
    values_pair_at(self->values, "planes", plane, &bytes, NULL);
    return bytes;
}

guint32 mg_format_get_plane_size(MgFormat *self, guint plane)
{
    g_return_val_if_fail(self, 0);

    guint32 bytes;
    values_pair_at(self->values, "planes", plane, NULL, &bytes);
    return bytes;
}

gboolean mg_format_get_interval(MgFormat *self, guint32 *numerator, guint32 *denominator)
{
    g_return_val_if_fail(self && numerator && denominator, FALSE);

    *numerator = *denominator = 0;
    return g_variant_lookup(self->values, "interval", "(uu)", numerator, denominator);
}

gboolean mg_format_get_crop(MgFormat *self, gint32 *left, gint32 *top, guint32 *width, guint32 *height)
{
    g_return_val_if_fail(self && left && top && width && height, FALSE);

    *left = *top = 0;
    *width = *height = 0;
    return g_variant_lookup(self->values, "crop", "(iiuu)", left, top, width, height);
}

GPtrArray *mg_format_list_routes(MgFormat *self)
{
    g_return_val_if_fail(self, NULL);

    g_autoptr(GVariant) routes = g_variant_lookup_value(self->values, "routes", G_VARIANT_TYPE("aa{sv}"));
    return rows_to_objects(routes, format_object_new, (GDestroyNotify)mg_format_unref);
}

guint32 mg_bus_code_from_string(const char *text)
{
    g_return_val_if_fail(text, 0);

    return bus_code_from_string(text);
}

char *mg_bus_code_to_string(guint32 bus_code)
{
    return bus_code_to_string(bus_code);
}

guint32 mg_pixel_format_from_string(const char *text)
{
    g_return_val_if_fail(text, 0);

    return pixel_format_from_string(text);
}

char *mg_pixel_format_to_string(guint32 pixel_format)
{
    return pixel_format_to_string(pixel_format);
}
