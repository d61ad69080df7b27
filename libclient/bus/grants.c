/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "call.h"

#include "grants.h"

#define GRANTS_KEY "mediagraph-grants"

typedef struct {
    guint32 serial;
    gboolean answered;
    gboolean abandoned;
    char *path; /* NULL unless the answer was a lease */
} Grant;

typedef struct {
    GMutex mutex;
    GHashTable *by_serial;
} Grants;

static void grant_free(gpointer data)
{
    Grant *grant = data;

    g_free(grant->path);
    g_free(grant);
}

static void grants_free(gpointer data)
{
    Grants *grants = data;

    g_hash_table_unref(grants->by_serial);
    g_mutex_clear(&grants->mutex);
    g_free(grants);
}

static Grant *grants_ensure(Grants *grants, guint32 serial)
{
    Grant *grant = g_hash_table_lookup(grants->by_serial, &serial);

    if (!grant) {
        grant = g_new0(Grant, 1);
        grant->serial = serial;
        g_hash_table_insert(grants->by_serial, &grant->serial, grant);
    }
    return grant;
}

static void grants_settle(Grants *grants, Grant *grant, GDBusConnection *connection)
{
    if (!grant->answered || !grant->abandoned)
        return;
    if (grant->path)
        call_release(connection, grant->path);
    g_hash_table_remove(grants->by_serial, &grant->serial);
}

static gboolean asks_for_lease(GDBusMessage *message)
{
    return g_strcmp0(g_dbus_message_get_interface(message), DEVICE_INTERFACE) == 0 &&
           g_str_has_prefix(g_dbus_message_get_member(message), "Acquire");
}

static gboolean is_answer(GDBusMessage *message)
{
    GDBusMessageType type = g_dbus_message_get_message_type(message);

    return type == G_DBUS_MESSAGE_TYPE_METHOD_RETURN || type == G_DBUS_MESSAGE_TYPE_ERROR;
}

static GDBusMessage *filter(GDBusConnection *connection, GDBusMessage *message, gboolean incoming,
                            gpointer data)
{
    Grants *grants = data;

    g_mutex_lock(&grants->mutex);
    if (!incoming && asks_for_lease(message)) {
        grants_ensure(grants, g_dbus_message_get_serial(message));
    } else if (incoming && is_answer(message)) {
        guint32 serial = g_dbus_message_get_reply_serial(message);
        Grant *grant = g_hash_table_lookup(grants->by_serial, &serial);

        if (grant && !grant->answered) {
            grant->answered = TRUE;
            if (g_str_equal(g_dbus_message_get_signature(message), "o"))
                g_variant_get(g_dbus_message_get_body(message), "(o)", &grant->path);
            grants_settle(grants, grant, connection);
        }
    }
    g_mutex_unlock(&grants->mutex);
    return message;
}

void grants_track(GDBusConnection *connection)
{
    Grants *grants = g_new(Grants, 1);

    g_mutex_init(&grants->mutex);
    grants->by_serial = g_hash_table_new_full(g_int_hash, g_int_equal, NULL, grant_free);
    g_object_set_data_full(G_OBJECT(connection), GRANTS_KEY, grants, grants_free);
    g_dbus_connection_add_filter(connection, filter, grants, NULL);
}

void grants_accept(GDBusConnection *connection, guint32 serial)
{
    Grants *grants = g_object_get_data(G_OBJECT(connection), GRANTS_KEY);

    g_mutex_lock(&grants->mutex);
    g_hash_table_remove(grants->by_serial, &serial);
    g_mutex_unlock(&grants->mutex);
}

void grants_abandon(GDBusConnection *connection, guint32 serial)
{
    Grants *grants = g_object_get_data(G_OBJECT(connection), GRANTS_KEY);

    g_mutex_lock(&grants->mutex);
    Grant *grant = grants_ensure(grants, serial);
    grant->abandoned = TRUE;
    grants_settle(grants, grant, connection);
    g_mutex_unlock(&grants->mutex);
}

static gboolean grant_is_of(gpointer key, gpointer value, gpointer path)
{
    const Grant *grant = value;

    return g_strcmp0(grant->path, path) == 0;
}

gboolean grants_contain(GDBusConnection *connection, const char *path)
{
    Grants *grants = g_object_get_data(G_OBJECT(connection), GRANTS_KEY);

    g_mutex_lock(&grants->mutex);
    gboolean found = g_hash_table_find(grants->by_serial, grant_is_of, (gpointer)path) != NULL;
    g_mutex_unlock(&grants->mutex);
    return found;
}
