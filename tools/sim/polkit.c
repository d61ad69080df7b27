/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "polkit.h"

#include <unistd.h>

#include "bus.h"

/* Agents are let in, so that a tool that starts pkttyagent works. They are never asked anything. */
static const char stand_in_interface[] =
    "<node><interface name='org.freedesktop.PolicyKit1.Authority'>"
    "<method name='CheckAuthorization'>"
    "<arg type='(sa{sv})'/><arg type='s'/><arg type='a{ss}'/><arg type='u'/><arg type='s'/>"
    "<arg type='(bba{ss})' direction='out'/></method>"
    "<method name='CancelCheckAuthorization'><arg type='s'/></method>"
    "<method name='RegisterAuthenticationAgent'><arg type='(sa{sv})'/><arg type='s'/><arg type='s'/></method>"
    "<method name='RegisterAuthenticationAgentWithOptions'>"
    "<arg type='(sa{sv})'/><arg type='s'/><arg type='s'/><arg type='a{sv}'/></method>"
    "<method name='UnregisterAuthenticationAgent'><arg type='(sa{sv})'/><arg type='s'/></method>"
    "</interface></node>";

const char *polkit_program(void)
{
    static const char *const places[] = {"/usr/lib/polkit-1/polkitd", "/usr/libexec/polkitd",
                                         "/usr/libexec/polkit-1/polkitd"};

    for (gsize i = 0; i < G_N_ELEMENTS(places); i++)
        if (g_file_test(places[i], G_FILE_TEST_IS_EXECUTABLE))
            return places[i];
    return NULL;
}

/* Returns the folder @name, with a copy of @file in it. */
static char *make_folder_with(const Site *site, const char *name, const char *file, GError **error)
{
    g_autofree char *folder = site_make_folder(site, name, error);
    g_autofree char *base = g_path_get_basename(file);
    g_autofree char *inside = g_build_filename(name, base, NULL);
    g_autofree char *copy = folder ? site_copy(site, inside, file, error) : NULL;

    return copy ? g_steal_pointer(&folder) : NULL;
}

gboolean polkit_start(Process *process, const Site *site, GError **error)
{
    g_autofree char *actions = make_folder_with(site, "actions", site->layout->actions, error);
    g_autofree char *rules = actions ? make_folder_with(site, "rules", site->layout->rules, error) : NULL;
    g_autofree char *local = rules ? site_make_folder(site, "local-rules", error) : NULL;

    if (!local)
        return FALSE;

    const Mount mounts[] = {
        {site->passwd, "/etc/passwd"},
        {actions, "/usr/share/polkit-1/actions"},
        {rules, "/usr/share/polkit-1/rules.d"},
        {g_file_test("/etc/polkit-1/rules.d", G_FILE_TEST_IS_DIR) ? local : NULL, "/etc/polkit-1/rules.d"},
        {NULL, NULL},
    };
    const char *argv[] = {polkit_program(), "--no-debug", NULL};
    g_auto(GStrv) environment = g_environ_unsetenv(g_strdupv(site->plain_environment), "NOTIFY_SOCKET");

    return process_start_service(process, &(Launch){argv, environment, site->log, -1, mounts}, error);
}

/* The bus lets no other user in while the stand-in is at work, so every caller is our own user. */
static void on_call(GDBusConnection *connection, const char *sender, const char *path, const char *interface,
                    const char *method, GVariant *parameters, GDBusMethodInvocation *invocation, void *unused)
{
    gboolean is_check = g_str_equal(method, "CheckAuthorization");

    g_dbus_method_invocation_return_value(invocation,
                                          is_check ? g_variant_new("((bba{ss}))", TRUE, FALSE, NULL) : NULL);
}

GDBusConnection *polkit_start_stand_in(const Site *site, GError **error)
{
    static const GDBusInterfaceVTable table = {.method_call = on_call};
    g_autoptr(GDBusNodeInfo) node = g_dbus_node_info_new_for_xml(stand_in_interface, NULL);
    g_autoptr(GDBusConnection) connection = bus_connect(site, error);

    if (!connection || !g_dbus_connection_register_object(connection, "/org/freedesktop/PolicyKit1/Authority",
                                                          node->interfaces[0], &table, NULL, NULL, error))
        return NULL;

    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        connection, "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus", "RequestName",
        g_variant_new("(su)", POLKIT_NAME, 0), NULL, 0, -1, NULL, error);
    return reply ? g_steal_pointer(&connection) : NULL;
}
