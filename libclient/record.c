/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "record.h"

Record *record_new(const char *path)
{
    Record *record = g_new0(Record, 1);

    record->path = g_strdup(path);
    record->values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_variant_unref);
    return record;
}

void record_free(Record *record)
{
    g_hash_table_unref(record->values);
    g_free(record->path);
    g_free(record);
}

gboolean record_is_device(const Record *record)
{
    return g_str_has_prefix(record->path, DEVICES_PATH);
}

gboolean record_is_lease(const Record *record)
{
    return g_str_has_prefix(record->path, LEASES_PATH);
}

gboolean record_is_present(const Record *record)
{
    return record->loaded && !record->gone;
}

/* A queued signal can be older than the answer to a blocking call. */
static gboolean is_outdated(const Record *record, const char *name, GVariant *value)
{
    return g_str_equal(name, "Generation") && g_variant_is_of_type(value, G_VARIANT_TYPE_UINT64) &&
           g_variant_get_uint64(value) < record_uint64(record, name);
}

void record_update(Record *record, GVariant *properties)
{
    GVariantIter iter;
    const char *name;
    GVariant *value;

    g_variant_iter_init(&iter, properties);
    while (g_variant_iter_loop(&iter, "{&sv}", &name, &value)) {
        GVariant *old = g_hash_table_lookup(record->values, name);

        if (!old || !(g_variant_equal(old, value) || is_outdated(record, name, value)))
            g_hash_table_insert(record->values, g_strdup(name), g_variant_ref(value));
    }
}

void record_load(Record *record, GVariant *properties)
{
    record_update(record, properties);
    record->loaded = TRUE;

    /* A device can come back under its path. A lease cannot. */
    if (record_is_device(record))
        record->gone = FALSE;
}

GVariant *record_value(const Record *record, const char *name, const char *type)
{
    GVariant *value = g_hash_table_lookup(record->values, name);

    return value && g_variant_is_of_type(value, G_VARIANT_TYPE(type)) ? value : NULL;
}

const char *record_string(const Record *record, const char *name)
{
    GVariant *value = record_value(record, name, "s") ?: record_value(record, name, "o");

    return value ? g_variant_get_string(value, NULL) : "";
}

guint32 record_uint32(const Record *record, const char *name)
{
    GVariant *value = record_value(record, name, "u");

    return value ? g_variant_get_uint32(value) : 0;
}

guint64 record_uint64(const Record *record, const char *name)
{
    GVariant *value = record_value(record, name, "t");

    return value ? g_variant_get_uint64(value) : 0;
}

static GParamSpec *property_spec(const RecordProperty *property)
{
    if (property->type == G_TYPE_UINT)
        return g_param_spec_uint(property->name, NULL, NULL, 0, G_MAXUINT32, 0, READ_ONLY);
    if (property->type == G_TYPE_UINT64)
        return g_param_spec_uint64(property->name, NULL, NULL, 0, G_MAXUINT64, 0, READ_ONLY);
    return g_param_spec_string(property->name, NULL, NULL, "", READ_ONLY);
}

void record_install_properties(GObjectClass *klass, const RecordProperty *properties, gsize count)
{
    for (guint i = 0; i < count; i++)
        g_object_class_install_property(klass, i + 1, property_spec(&properties[i]));
}

void record_get_property(const Record *record, const RecordProperty *property, GValue *value)
{
    if (property->type == G_TYPE_UINT)
        g_value_set_uint(value, record_uint32(record, property->remote_name));
    else if (property->type == G_TYPE_UINT64)
        g_value_set_uint64(value, record_uint64(record, property->remote_name));
    else
        g_value_set_string(value, record_string(record, property->remote_name));
}
