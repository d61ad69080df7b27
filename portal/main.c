/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "portal.h"

#include <glib-unix.h>
#include <locale.h>
#include <stdlib.h>

#define PORTAL_NAME "org.freedesktop.portal.MediaGraph"

typedef struct {
    GMainLoop *loop;
    int status;
} Run;

static gboolean on_terminate(gpointer data)
{
    g_main_loop_quit(((Run *)data)->loop);
    return G_SOURCE_CONTINUE;
}

static void on_name_lost(GDBusConnection *bus, const char *name, gpointer data)
{
    Run *run = data;

    /* The bus closing is the ordinary end of a session. */
    if (bus && !g_dbus_connection_is_closed(bus)) {
        g_printerr("%s: cannot own %s; is another portal running?\n", g_get_prgname(), name);
        run->status = EXIT_FAILURE;
    }
    g_main_loop_quit(run->loop);
}

static int fail(const char *what, const GError *error)
{
    g_printerr("%s: %s: %s\n", g_get_prgname(), what, error->message);
    return EXIT_FAILURE;
}

static int serve(void)
{
    g_autoptr(GMainLoop) loop = g_main_loop_new(NULL, FALSE);
    g_autoptr(GError) error = NULL;
    Run run = {.loop = loop, .status = EXIT_SUCCESS};

    /* GIO raises SIGTERM when either bus closes. */
    g_autoptr(GDBusConnection) user_bus = g_bus_get_sync(G_BUS_TYPE_SESSION, NULL, &error);
    if (!user_bus)
        return fail("no session bus", error);

    g_autoptr(GDBusConnection) system_bus = g_bus_get_sync(G_BUS_TYPE_SYSTEM, NULL, &error);
    if (!system_bus)
        return fail("no system bus", error);

    g_autoptr(Portal) portal = portal_new(user_bus, system_bus, &error);
    if (!portal)
        return fail("cannot start", error);

    g_unix_signal_add(SIGTERM, on_terminate, &run);
    g_unix_signal_add(SIGINT, on_terminate, &run);
    g_bus_own_name_on_connection(user_bus, PORTAL_NAME, G_BUS_NAME_OWNER_FLAGS_DO_NOT_QUEUE, NULL,
                                 on_name_lost, &run, NULL);
    g_main_loop_run(loop);
    return run.status;
}

int main(int argc, char **argv)
{
    gboolean version = FALSE;
    const GOptionEntry entries[] = {
        {"version", 0, 0, G_OPTION_ARG_NONE, &version, "Print the version and exit", NULL},
        G_OPTION_ENTRY_NULL,
    };
    g_autoptr(GOptionContext) context = g_option_context_new(NULL);
    g_autoptr(GError) error = NULL;

    (void)setlocale(LC_ALL, "");
    g_option_context_set_summary(context, "Connects Flatpak apps that may use the camera to mediagraphd.");
    g_option_context_add_main_entries(context, entries, NULL);
    if (!g_option_context_parse(context, &argc, &argv, &error) || argc > 1) {
        g_printerr("%s: %s\n", g_get_prgname(), error ? error->message : "Takes no arguments");
        return 2;
    }
    if (version) {
        g_print("mediagraph-portal " PACKAGE_VERSION "\n");
        return EXIT_SUCCESS;
    }
    return serve();
}
