/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Any peer can send a signal, so signals only prompt a new reading. Their contents are never believed. */
#include "consent.h"

#include "bus-names.h"

#define STORE "org.freedesktop.impl.portal.PermissionStore"
#define STORE_PATH "/org/freedesktop/impl/portal/PermissionStore"
#define STORE_TABLE "devices"
#define STORE_ID "camera"

#define DESKTOP "org.freedesktop.portal.Desktop"
#define DESKTOP_PATH "/org/freedesktop/portal/desktop"
#define BACK_END_PREFIX "org.freedesktop.impl.portal.desktop."
#define LOCKDOWN "org.freedesktop.impl.portal.Lockdown"
#define PROPERTIES "org.freedesktop.DBus.Properties"

/* For all of them together, since a withdrawal waits for them. */
#define BACK_ENDS_PATIENCE (10 * G_TIME_SPAN_SECOND)

struct Consent {
    GVariant *permissions; /* a{sas}; NULL if no app has an answer */
    GError *error;         /* why the store could not be read */
    gboolean switched_off;
};

struct ConsentWatch {
    GDBusConnection *bus;
    guint subscriptions[3];
    void (*changed)(gpointer data);
    gpointer data;
};

static gboolean back_end_disables_camera(GDBusConnection *bus, const char *name, gint64 deadline)
{
    int timeout = (int)MAX((deadline - g_get_monotonic_time()) / 1000, 1);
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        bus, name, DESKTOP_PATH, PROPERTIES, "Get", g_variant_new("(ss)", LOCKDOWN, "disable-camera"),
        G_VARIANT_TYPE("(v)"), G_DBUS_CALL_FLAGS_NO_AUTO_START, timeout, NULL, NULL);
    g_autoptr(GVariant) value = NULL;

    /* Most back ends have no such switch. */
    if (!reply)
        return FALSE;
    g_variant_get(reply, "(v)", &value);
    return g_variant_is_of_type(value, G_VARIANT_TYPE_BOOLEAN) && g_variant_get_boolean(value);
}

/* xdg-desktop-portal does not pass the switch on, but it starts the back end that has it. */
static gboolean read_switch(GDBusConnection *bus)
{
    g_autoptr(GVariant) started = g_dbus_connection_call_sync(
        bus, BUS_DRIVER, BUS_DRIVER_PATH, BUS_DRIVER, "StartServiceByName", g_variant_new("(su)", DESKTOP, 0),
        NULL, G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL);
    g_autoptr(GVariant) reply =
        g_dbus_connection_call_sync(bus, BUS_DRIVER, BUS_DRIVER_PATH, BUS_DRIVER, "ListNames", NULL,
                                    G_VARIANT_TYPE("(as)"), G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL);
    g_autofree const char **names = NULL;
    gint64 deadline = g_get_monotonic_time() + BACK_ENDS_PATIENCE;

    (void)started; /* A session without xdg-desktop-portal has no switch. */
    if (!reply)
        return TRUE;
    g_variant_get(reply, "(^a&s)", &names);
    for (const char **name = names; *name; name++)
        if (g_str_has_prefix(*name, BACK_END_PREFIX) && back_end_disables_camera(bus, *name, deadline))
            return TRUE;
    return FALSE;
}

static void read_permissions(GDBusConnection *bus, Consent *consent)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        bus, STORE, STORE_PATH, STORE, "Lookup", g_variant_new("(ss)", STORE_TABLE, STORE_ID),
        G_VARIANT_TYPE("(a{sas}v)"), G_DBUS_CALL_FLAGS_NONE, -1, NULL, &error);

    if (reply) {
        consent->permissions = g_variant_get_child_value(reply, 0);
        return;
    }

    g_autofree char *name = g_dbus_error_get_remote_error(error);

    if (g_strcmp0(name, "org.freedesktop.portal.Error.NotFound") != 0) {
        g_dbus_error_strip_remote_error(error);
        consent->error = g_steal_pointer(&error);
    }
}

static void read_in_thread(GTask *task, gpointer bus, gpointer data, GCancellable *cancellable)
{
    Consent *consent = g_new0(Consent, 1);

    /* The store last, since the back ends may be slow to start and its answer would grow old. */
    consent->switched_off = read_switch(bus);
    read_permissions(bus, consent);
    g_task_return_pointer(task, consent, (GDestroyNotify)consent_free);
}

void consent_read(GDBusConnection *bus, GAsyncReadyCallback callback, gpointer data)
{
    g_autoptr(GTask) task = g_task_new(bus, NULL, callback, data);

    g_task_run_in_thread(task, read_in_thread);
}

Consent *consent_read_finish(GAsyncResult *result)
{
    return g_task_propagate_pointer(G_TASK(result), NULL);
}

void consent_free(Consent *consent)
{
    g_clear_pointer(&consent->permissions, g_variant_unref);
    g_clear_error(&consent->error);
    g_free(consent);
}

gboolean consent_allows(const Consent *consent, const char *app_id, GError **error)
{
    g_autofree const char **answer = NULL;

    if (consent->error) {
        g_set_error(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED,
                    "Cannot read the camera permission from xdg-desktop-portal's permission store: %s",
                    consent->error->message);
        return FALSE;
    }
    if (consent->switched_off) {
        g_set_error_literal(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED,
                            "Camera access is switched off; switch it on in the desktop's privacy settings");
        return FALSE;
    }
    if (consent->permissions && g_variant_lookup(consent->permissions, app_id, "^a&s", &answer) &&
        g_strv_equal(answer, (const char *[]){"yes", NULL}))
        return TRUE;
    g_set_error(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED,
                "%s may not use the camera; allow it in the desktop's privacy settings, or run: "
                "flatpak permission-set " STORE_TABLE " " STORE_ID " %s yes",
                app_id, app_id);
    return FALSE;
}

static void on_signal(GDBusConnection *bus, const char *sender, const char *path, const char *interface,
                      const char *member, GVariant *arguments, gpointer data)
{
    ConsentWatch *watch = data;

    watch->changed(watch->data);
}

static guint subscribe(ConsentWatch *watch, const char *sender, const char *path, const char *interface,
                       const char *member, const char *arg0)
{
    return g_dbus_connection_signal_subscribe(watch->bus, sender, interface, member, path, arg0,
                                              G_DBUS_SIGNAL_FLAGS_NONE, on_signal, watch, NULL);
}

ConsentWatch *consent_watch_new(GDBusConnection *bus, void (*changed)(gpointer data), gpointer data)
{
    ConsentWatch *watch = g_new0(ConsentWatch, 1);

    *watch = (ConsentWatch){.bus = bus, .changed = changed, .data = data};
    watch->subscriptions[0] = subscribe(watch, STORE, STORE_PATH, STORE, "Changed", STORE_TABLE);
    watch->subscriptions[1] =
        subscribe(watch, BUS_DRIVER, BUS_DRIVER_PATH, BUS_DRIVER, "NameOwnerChanged", STORE);
    watch->subscriptions[2] = subscribe(watch, NULL, DESKTOP_PATH, PROPERTIES, "PropertiesChanged", LOCKDOWN);
    return watch;
}

void consent_watch_free(ConsentWatch *watch)
{
    for (gsize i = 0; i < G_N_ELEMENTS(watch->subscriptions); i++)
        g_dbus_connection_signal_unsubscribe(watch->bus, watch->subscriptions[i]);
    g_free(watch);
}
