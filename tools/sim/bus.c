/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "bus.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>
#include <sys/socket.h>
#include <unistd.h>

#include "graph-error.h"

#define POLKIT_BUS_POLICY "/usr/share/dbus-1/system.d/org.freedesktop.PolicyKit1.conf"
#define JOURNAL_SOCKET "systemd/journal/socket"

static char *write_configuration(const Site *site, GError **error)
{
    /* Without polkitd and a user of its own for the daemon, both names go to whoever runs us. */
    g_autofree char *owners =
        site->isolated ? g_strdup("<include ignore_missing='yes'>" POLKIT_BUS_POLICY "</include>")
                       : g_strdup_printf("<policy user='%u'>\n"
                                         "  <allow own='org.mediagraph1'/>\n"
                                         "  <allow send_destination='org.freedesktop.DBus'/>\n"
                                         "  <allow own='org.freedesktop.PolicyKit1'/>\n"
                                         "  <allow send_destination='org.freedesktop.PolicyKit1'/>\n"
                                         "</policy>",
                                         geteuid());
    g_autofree char *shipped = g_markup_escape_text(site->layout->bus_policy, -1);
    g_autofree char *text =
        g_strdup_printf("<busconfig>\n"
                        "<type>system</type>\n"
                        "<listen>systemd:</listen>\n"
                        "<auth>EXTERNAL</auth>\n"
                        "<policy context='default'>\n"
                        "  <allow user='*'/>\n"
                        "  <deny own='*'/>\n"
                        "  <deny send_type='method_call'/>\n"
                        "  <allow send_destination='org.freedesktop.DBus'/>\n"
                        "  <deny send_destination='org.freedesktop.DBus'\n"
                        "        send_interface='org.freedesktop.DBus.Debug.Stats'/>\n"
                        "  <allow send_type='signal'/>\n"
                        "  <allow send_type='method_return' send_requested_reply='true'/>\n"
                        "  <allow send_type='error' send_requested_reply='true'/>\n"
                        "  <allow receive_type='method_call'/>\n"
                        "  <allow receive_type='method_return'/>\n"
                        "  <allow receive_type='error'/>\n"
                        "  <allow receive_type='signal'/>\n"
                        "</policy>\n"
                        "%s\n"
                        "<include>%s</include>\n"
                        "</busconfig>\n",
                        owners, shipped);

    return site_write(site, "bus.conf", text, error);
}

static gboolean copy_message(int fd, GIOCondition condition, void *data)
{
    char entry[4096] = "";
    const char *message = recv(fd, entry, sizeof(entry) - 1, 0) > 0 ? strstr(entry, "MESSAGE=") : NULL;

    if (message)
        dprintf(GPOINTER_TO_INT(data), "dbus-broker: %.*s\n", (int)strcspn(message, "\n"), message);
    return G_SOURCE_CONTINUE;
}

/* dbus-broker does not start without a journal. Returns a folder to mount on /run, with ours in it. */
static char *make_journal(const Site *site, GError **error)
{
    g_autofree char *folder = site_make_folder(site, "run/systemd/journal", error);
    int fd = folder ? site_bind(site, "run/" JOURNAL_SOCKET, SOCK_DGRAM, 0600, error) : -1;

    if (fd < 0)
        return NULL;
    g_unix_fd_add(fd, G_IO_IN, copy_message, GINT_TO_POINTER(site->log));
    return site_path(site, "run");
}

gboolean bus_start(Process *process, const Site *site, BusKind kind, GError **error)
{
    const char *name = kind == BUS_BROKER ? "dbus-broker-launch" : "dbus-daemon";
    g_autofree char *program = g_find_program_in_path(name);
    g_autofree char *run = NULL;

    if (!program)
        return graph_fail(error, GRAPH_ERROR_NOT_FOUND, _("%s is not installed; --bus chooses another bus"),
                          name);
    if (kind == BUS_BROKER && site->isolated && !(run = make_journal(site, error)))
        return FALSE;

    g_autofree char *configuration = write_configuration(site, error);
    int listener = configuration ? site_bind(site, "bus", SOCK_STREAM, 0666, error) : -1;
    if (listener < 0)
        return FALSE;

    const char *daemon[] = {program,       "--config-file", configuration, "--nofork",
                            "--nopidfile", "--nosyslog",    NULL};
    const char *broker[] = {program, "--config-file", configuration, "--scope", "system", NULL};
    const Mount mounts[] = {{site->passwd, "/etc/passwd"}, {run, "/run"}, {NULL, NULL}};
    g_auto(GStrv) environment = g_environ_unsetenv(g_strdupv(site->plain_environment), "NOTIFY_SOCKET");
    Launch launch = {kind == BUS_BROKER ? broker : daemon, environment, site->log, listener,
                     site->isolated ? mounts : NULL};

    gboolean started = process_start_service(process, &launch, error);
    close(listener);
    return started;
}

GDBusConnection *bus_connect(const Site *site, GError **error)
{
    return g_dbus_connection_new_for_address_sync(site->bus_address,
                                                  G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT |
                                                      G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION,
                                                  NULL, NULL, error);
}

GPid bus_owner(GDBusConnection *connection, const char *name)
{
    g_autoptr(GVariant) reply = g_dbus_connection_call_sync(
        connection, "org.freedesktop.DBus", "/org/freedesktop/DBus", "org.freedesktop.DBus",
        "GetConnectionUnixProcessID", g_variant_new("(s)", name), G_VARIANT_TYPE("(u)"), 0, -1, NULL, NULL);
    guint32 pid = 0;

    if (reply)
        g_variant_get(reply, "(u)", &pid);
    return (GPid)pid;
}
