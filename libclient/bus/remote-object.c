/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "remote-object.h"

RemoteObject *remote_new(const char *path)
{
    RemoteObject *remote = g_new0(RemoteObject, 1);

    remote->path = g_strdup(path);
    remote->values = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)g_variant_unref);
    return remote;
}

void remote_free(RemoteObject *remote)
{
    g_hash_table_unref(remote->values);
    g_free(remote->path);
    g_free(remote);
}

gboolean remote_is_device(const RemoteObject *remote)
{
    return g_str_has_prefix(remote->path, DEVICES_PATH);
}

gboolean remote_is_lease(const RemoteObject *remote)
{
    return g_str_has_prefix(remote->path, LEASES_PATH);
}

gboolean remote_is_present(const RemoteObject *remote)
{
    return remote->loaded && !remote->gone;
}

/* A queued signal can be older than the answer to a blocking call. */
static gboolean is_outdated(const RemoteObject *remote, const char *name, GVariant *value)
{
    return g_str_equal(name, "Generation") && g_variant_is_of_type(value, G_VARIANT_TYPE_UINT64) &&
           g_variant_get_uint64(value) < remote_uint64(remote, name);
}

void remote_set(RemoteObject *remote, const char *name, GVariant *value)
{
    GVariant *old = g_hash_table_lookup(remote->values, name);

    if (!old || !(g_variant_equal(old, value) || is_outdated(remote, name, value)))
        g_hash_table_insert(remote->values, g_strdup(name), g_variant_ref(value));
}

void remote_update(RemoteObject *remote, GVariant *properties)
{
    GVariantIter iter;
    const char *name;
    GVariant *value;

    g_variant_iter_init(&iter, properties);
    while (g_variant_iter_loop(&iter, "{&sv}", &name, &value))
        remote_set(remote, name, value);
}

void remote_load(RemoteObject *remote, GVariant *properties)
{
    remote_update(remote, properties);
    remote->loaded = TRUE;

    /* A device can come back under its path. A lease cannot. */
    if (remote_is_device(remote))
        remote->gone = FALSE;
}

GVariant *remote_value(const RemoteObject *remote, const char *name, const char *type)
{
    GVariant *value = g_hash_table_lookup(remote->values, name);

    return value && g_variant_is_of_type(value, G_VARIANT_TYPE(type)) ? value : NULL;
}

const char *remote_string(const RemoteObject *remote, const char *name)
{
    GVariant *value = remote_value(remote, name, "s") ?: remote_value(remote, name, "o");

    return value ? g_variant_get_string(value, NULL) : "";
}

gboolean remote_boolean(const RemoteObject *remote, const char *name)
{
    GVariant *value = remote_value(remote, name, "b");

    return value && g_variant_get_boolean(value);
}

guint32 remote_uint32(const RemoteObject *remote, const char *name)
{
    GVariant *value = remote_value(remote, name, "u");

    return value ? g_variant_get_uint32(value) : 0;
}

guint64 remote_uint64(const RemoteObject *remote, const char *name)
{
    GVariant *value = remote_value(remote, name, "t");

    return value ? g_variant_get_uint64(value) : 0;
}

static GParamSpec *property_spec(const RemoteProperty *property)
{
    if (property->type == G_TYPE_BOOLEAN)
        return g_param_spec_boolean(property->name, NULL, NULL, FALSE, READ_ONLY);
    if (property->type == G_TYPE_UINT)
        return g_param_spec_uint(property->name, NULL, NULL, 0, G_MAXUINT32, 0, READ_ONLY);
    if (property->type == G_TYPE_UINT64)
        return g_param_spec_uint64(property->name, NULL, NULL, 0, G_MAXUINT64, 0, READ_ONLY);
    return g_param_spec_string(property->name, NULL, NULL, "", READ_ONLY);
}

void remote_install_properties(GObjectClass *klass, const RemoteProperty *properties, gsize count)
{
    for (guint i = 0; i < count; i++)
        g_object_class_install_property(klass, i + 1, property_spec(&properties[i]));
}

void remote_get_property(const RemoteObject *remote, const RemoteProperty *property, GValue *value)
{
    if (property->type == G_TYPE_BOOLEAN)
        g_value_set_boolean(value, remote_boolean(remote, property->remote_name));
    else if (property->type == G_TYPE_UINT)
        g_value_set_uint(value, remote_uint32(remote, property->remote_name));
    else if (property->type == G_TYPE_UINT64)
        g_value_set_uint64(value, remote_uint64(remote, property->remote_name));
    else
        g_value_set_string(value, remote_string(remote, property->remote_name));
}
