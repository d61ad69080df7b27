/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "values.h"

guint32 values_uint32(GVariant *values, const char *key)
{
    guint32 number = 0;

    g_variant_lookup(values, key, "u", &number);
    return number;
}

const char *values_string(GVariant *values, const char *key)
{
    const char *text = NULL;

    g_variant_lookup(values, key, "&s", &text);
    return text;
}

gboolean values_pair_at(GVariant *values, const char *key, gsize index, guint32 *first, guint32 *second)
{
    g_autoptr(GVariant) rows = g_variant_lookup_value(values, key, G_VARIANT_TYPE("a(uu)"));
    gboolean found = rows && index < g_variant_n_children(rows);
    guint32 pair[2] = {0};

    if (found)
        g_variant_get_child(rows, index, "(uu)", &pair[0], &pair[1]);
    if (first)
        *first = pair[0];
    if (second)
        *second = pair[1];
    return found;
}

GPtrArray *rows_to_objects(GVariant *rows, gpointer (*object_new)(GVariant *), GDestroyNotify object_free)
{
    GPtrArray *objects = g_ptr_array_new_with_free_func(object_free);

    for (gsize i = 0; rows && i < g_variant_n_children(rows); i++) {
        g_autoptr(GVariant) row = g_variant_get_child_value(rows, i);
        g_ptr_array_add(objects, object_new(row));
    }
    return objects;
}
