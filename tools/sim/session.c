/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "session.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <sys/signalfd.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "control.h"
#include "graph-error.h"
#include "ioctl-server.h"
#include "polkit.h"
#include "v4l2-server.h"

#define EXIT_CANNOT_RUN 126
#define EXIT_NOT_FOUND 127

static struct {
    Machine machine;
    Services services;
    Simulator simulator;
    Process command;
    int early_signal; /* one that came before there was a command to pass it to */
} session;

static void kill_daemon(void)
{
    process_signal(&session.services.processes[SERVICE_DAEMON], SIGKILL);
}

static gboolean on_signal(int fd, GIOCondition condition, void *unused)
{
    struct signalfd_siginfo info;

    while (read(fd, &info, sizeof(info)) == sizeof(info)) {
        int signal = (int)info.ssi_signo;
        /* The terminal has sent the signals of its keys to the command as well. */
        gboolean from_keys = info.ssi_code == SI_KERNEL && (signal == SIGINT || signal == SIGQUIT);

        if (signal == SIGCHLD) {
            process_reap(&session.command);
            services_reap(&session.services);
        } else if (session.command.pid == 0) {
            session.early_signal = signal;
        } else if (!from_keys) {
            process_signal(&session.command, signal);
        }
    }
    return G_SOURCE_CONTINUE;
}

static void catch_signals(void)
{
    static const int caught[] = {SIGCHLD, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM};
    sigset_t set;

    sigemptyset(&set);
    for (gsize i = 0; i < G_N_ELEMENTS(caught); i++)
        sigaddset(&set, caught[i]);
    (void)signal(SIGCHLD, SIG_DFL);
    sigprocmask(SIG_BLOCK, &set, NULL);
    g_unix_fd_add(signalfd(-1, &set, SFD_CLOEXEC | SFD_NONBLOCK), G_IO_IN, on_signal, NULL);
}

static gboolean load_graphs(GPtrArray *graphs, GError **error)
{
    g_autoptr(MachineLocker) locker = machine_lock(&session.machine);
    Slot *slot;

    for (guint i = 0; i < graphs->len; i++)
        if (machine_load(locker, graphs->pdata[i], &slot) != 0)
            return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, _("The simulator holds at most %d devices"),
                              MACHINE_MAX_PLUGGED);
    return TRUE;
}

static void announce_stand_in(void)
{
    const char *reason = geteuid() != 0      ? _("the real polkitd needs root")
                         : !polkit_program() ? _("polkitd is not installed")
                                             : _("the real polkitd needs a mount namespace");

    g_printerr(_("mediagraph-sim: A stand-in for polkit allows you everything (%s).\n"), reason);
}

static int run_command(const SessionOptions *options, const Site *site, mode_t mask, GError **error)
{
    g_autoptr(GError) failure = NULL;

    while (g_main_context_iteration(NULL, FALSE))
        continue;
    if (session.early_signal)
        return -session.early_signal;
    if (!process_start_command(&session.command, options->command, site->simulated_environment, mask,
                               &failure)) {
        int status = failure->code == G_SPAWN_ERROR_NOENT ? EXIT_NOT_FOUND : EXIT_CANNOT_RUN;
        g_propagate_error(error, g_steal_pointer(&failure));
        return status;
    }
    while (session.command.pid)
        g_main_context_iteration(NULL, TRUE);

    int status = session.command.status;
    return WIFSIGNALED(status) ? -WTERMSIG(status) : WEXITSTATUS(status);
}

static int run_on_site(const SessionOptions *options, const Site *site, mode_t mask, GError **error)
{
    int status = EXIT_SIMULATOR_FAILED;

    session.services.site = site;
    session.services.bus_kind = options->bus_kind;
    session.simulator = (Simulator){&session.machine, &session.services};

    g_autoptr(GSocketService) control = control_listen(&session.simulator, error);
    if (!control)
        return status;
    if (v4l2_server_start(&session.machine, error) && load_graphs(options->graphs, error) &&
        services_start_all(&session.services, !options->no_daemon, error)) {
        if (!site->isolated && !options->quiet)
            announce_stand_in();
        status = run_command(options, site, mask, error);
    }
    g_socket_service_stop(control);

    machine_release(machine_lock(&session.machine));
    machine_unlock(&session.machine);
    services_stop_all(&session.services);
    machine_clear(machine_lock(&session.machine));
    machine_unlock(&session.machine);
    return status;
}

int session_run(const SessionOptions *options, GError **error)
{
    g_autoptr(Layout) layout = layout_find(error);
    if (!layout)
        return EXIT_SIMULATOR_FAILED;
    if (access(g_get_tmp_dir(), W_OK) != 0) {
        graph_fail(error, GRAPH_ERROR_FAILED, _("Cannot make a folder in %s: %s"), g_get_tmp_dir(),
                   g_strerror(errno));
        return EXIT_SIMULATOR_FAILED;
    }

    catch_signals();
    gboolean isolated = polkit_program() && process_can_mount();
    mode_t mask = umask(022);
    Testbed *testbed = testbed_new(site_video_group());
    machine_init(&session.machine, testbed, ioctl_server_start(&session.machine));
    session.machine.kill_daemon = kill_daemon;

    g_autoptr(Site) site =
        site_new(layout, testbed_root(testbed), options->environment, isolated, options->verbose, error);
    int status = site ? run_on_site(options, site, mask, error) : EXIT_SIMULATOR_FAILED;
    testbed_free(testbed);
    return status;
}
