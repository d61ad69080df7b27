/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mg-private.h"

#include "format-name.h"

struct _MgFormat {
    Picture picture;
};

MgFormat *format_object_new(const Picture *picture)
{
    return g_atomic_rc_box_dup(sizeof(MgFormat), &(MgFormat){*picture});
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

    g_atomic_rc_box_release(self);
}

guint32 mg_format_get_width(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return self->picture.width;
}

guint32 mg_format_get_height(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return self->picture.height;
}

guint32 mg_format_get_pixel_format(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return self->picture.pixel_format;
}

guint32 mg_format_get_bus_code(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return self->picture.bus_code;
}

guint32 mg_format_get_buffer_type(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return self->picture.buffer_type;
}

guint mg_format_get_n_planes(MgFormat *self)
{
    g_return_val_if_fail(self, 0);

    return self->picture.n_planes;
}

guint32 mg_format_get_bytes_per_line(MgFormat *self, guint plane)
{
    g_return_val_if_fail(self, 0);

    return plane < self->picture.n_planes ? self->picture.bytes_per_line[plane] : 0;
}

guint32 mg_format_get_plane_size(MgFormat *self, guint plane)
{
    g_return_val_if_fail(self, 0);

    return plane < self->picture.n_planes ? self->picture.plane_size[plane] : 0;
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
