/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <glib/gi18n.h>
#include <locale.h>
#include <signal.h>
#include <stdio.h>
#include <sys/resource.h>
#include <unistd.h>

#include "control.h"
#include "graph-error.h"
#include "graph-file.h"
#include "safe-text.h"
#include "session.h"

static int fail(const GError *error, int status)
{
    g_autofree char *message = text_escape(error->message);

    g_printerr("mediagraph-sim: %s\n", message);
    return status;
}

static int send_command(char **words)
{
    g_autoptr(GError) error = NULL;
    g_auto(GStrv) fields = control_send(words, &error);

    if (!fields)
        return fail(error, 1);
    for (char **field = fields; *field; field++)
        puts(*field);
    return 0;
}

/* Ends the way that the command did, so that our caller cannot tell the two apart. */
static int pass_on(int status)
{
    sigset_t set;

    if (status >= 0)
        return status;
    setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
    (void)signal(-status, SIG_DFL);
    sigemptyset(&set);
    sigaddset(&set, -status);
    sigprocmask(SIG_UNBLOCK, &set, NULL);
    (void)raise(-status);
    return 128 - status;
}

static gboolean read_files(char **paths, GPtrArray *graphs, GError **error)
{
    for (char **path = paths; *path; path++) {
        GPtrArray *read = graph_file_read(*path, error);
        if (!read)
            return FALSE;
        g_ptr_array_extend_and_steal(graphs, read);
    }
    return TRUE;
}

static gboolean choose_bus(const char *name, BusKind *kind, GError **error)
{
    g_autofree char *daemon = g_find_program_in_path("dbus-daemon");
    g_autofree char *broker = g_find_program_in_path("dbus-broker-launch");

    if (!name)
        name = broker && !daemon ? "dbus-broker" : "dbus-daemon";
    *kind = g_str_equal(name, "dbus-broker") ? BUS_BROKER : BUS_DAEMON;
    return *kind == BUS_BROKER || g_str_equal(name, "dbus-daemon") ||
           graph_fail(error, GRAPH_ERROR_INVALID_ARGS,
                      _("The bus must be dbus-daemon or dbus-broker, not %s"), name);
}

/* Returns the words after "--", or NULL if it is not there. @argv then ends before it. */
static char **split_command(int *argc, char **argv)
{
    for (int i = 1; i < *argc; i++) {
        if (g_str_equal(argv[i], "--")) {
            argv[i] = NULL;
            *argc = i;
            return argv + i + 1;
        }
    }
    return NULL;
}

int main(int argc, char **argv)
{
    g_auto(GStrv) environment = site_choose_tmp();
    g_autoptr(GPtrArray) graphs = g_ptr_array_new_with_free_func((GDestroyNotify)graph_free);
    SessionOptions options = {graphs, split_command(&argc, argv), environment};
    g_autofree char *bus = NULL;
    gboolean control = FALSE, version = FALSE;
    const GOptionEntry entries[] = {
        {"bus", 0, 0, G_OPTION_ARG_STRING, &bus, N_("The bus to run: dbus-daemon or dbus-broker"),
         N_("NAME")},
        {"no-daemon", 0, 0, G_OPTION_ARG_NONE, &options.no_daemon, N_("Do not start the daemon")},
        {"verbose", 'v', 0, G_OPTION_ARG_NONE, &options.verbose,
         N_("Show the daemon's log on standard error")},
        {"quiet", 'q', 0, G_OPTION_ARG_NONE, &options.quiet, N_("Print nothing but errors")},
        {"control", 'c', 0, G_OPTION_ARG_NONE, &control,
         N_("Inside the simulator: send the arguments to it as a command")},
        {"version", 0, 0, G_OPTION_ARG_NONE, &version, N_("Print the version")},
        {NULL},
    };
    g_autoptr(GError) error = NULL;

    (void)setlocale(LC_ALL, "");
    bindtextdomain(GETTEXT_PACKAGE, LOCALEDIR);
    bind_textdomain_codeset(GETTEXT_PACKAGE, "UTF-8");
    textdomain(GETTEXT_PACKAGE);

    g_autoptr(GOptionContext) context = g_option_context_new(_("FILE... [-- COMMAND]"));
    g_option_context_set_summary(context,
                                 _("Runs COMMAND, or a shell, among simulated media devices and a private "
                                   "mediagraphd.\nEach FILE is the output of \"media-ctl -p\" or "
                                   "\"mediagraphctl show --json\"."));
    g_option_context_add_main_entries(context, entries, GETTEXT_PACKAGE);
    if (!g_option_context_parse(context, &argc, &argv, &error))
        return fail(error, EXIT_SIMULATOR_FAILED);
    if (version) {
        puts("mediagraph-sim " PACKAGE_VERSION);
        return 0;
    }
    if (control)
        return send_command(argc == 1 && options.command ? options.command : argv + 1);
    if (argc == 1 && !options.command) {
        graph_fail(&error, GRAPH_ERROR_INVALID_ARGS,
                   _("Name a FILE with a board's \"media-ctl -p\" output; see --help"));
        return fail(error, EXIT_SIMULATOR_FAILED);
    }
    if (!choose_bus(bus ? bus : g_getenv("MEDIAGRAPH_SIM_BUS"), &options.bus_kind, &error) ||
        !read_files(argv + 1, graphs, &error))
        return fail(error, EXIT_SIMULATOR_FAILED);

    const char *preferred = g_getenv("SHELL");
    char *shell[] = {(char *)(preferred && *preferred ? preferred : "/bin/sh"), NULL};
    if (!options.command || !options.command[0]) {
        options.command = shell;
        if (!options.quiet && isatty(STDIN_FILENO))
            g_printerr(_("mediagraph-sim: This shell sees the simulated devices. Try \"mediagraphctl list\"; "
                         "\"exit\" ends it.\n"));
    }

    int status = session_run(&options, &error);
    return error ? fail(error, status) : pass_on(status);
}
