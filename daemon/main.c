/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <sys/signalfd.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "at-plug.h"
#include "fd-source.h"
#include "graph-error.h"
#include "heap.h"
#include "log.h"
#include "server.h"
#include "watchdog.h"

#define DEFAULT_DIRECTORY "/run/mediagraph"

/* The longest that a stuck device may hold up the start or the stop. */
#define PATIENCE_MS 3000

static gboolean on_signal(int fd, GIOCondition condition, void *data)
{
    struct signalfd_siginfo info;

    if (read(fd, &info, sizeof(info)) == sizeof(info))
        *(gboolean *)data = TRUE;
    return G_SOURCE_CONTINUE;
}

/* Blocks the signals here, before any thread starts, so that none interrupts an ioctl. */
static int open_signals(void)
{
    sigset_t signals;

    (void)signal(SIGPIPE, SIG_IGN);
    sigemptyset(&signals);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGINT);
    sigprocmask(SIG_BLOCK, &signals, NULL);
    return signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK);
}

static gboolean on_timeout(void *data)
{
    *(guint *)data = 0;
    return G_SOURCE_REMOVE;
}

/* Runs the main loop while @busy says so, but not for long. */
static void wait_while(gboolean (*busy)(const Broker *), const Broker *broker)
{
    guint timeout = g_timeout_add(PATIENCE_MS, on_timeout, &timeout);

    while (timeout && busy(broker))
        g_main_context_iteration(NULL, TRUE);
    g_clear_handle_id(&timeout, g_source_remove);
}

static gboolean serve(Server *server, const gboolean *stop, GError **error)
{
    /* The call that activated the daemon should find the devices, and the holders their leases. */
    wait_while(broker_is_starting, server_broker(server));
    if (!server_take_name(server, error))
        return FALSE;
    sd_notify(FALSE, "READY=1");

    guint watchdog = watchdog_add(server_broker(server));
    while (!*stop && server_is_connected(server))
        g_main_context_iteration(NULL, TRUE);
    g_clear_handle_id(&watchdog, g_source_remove);
    sd_notify(FALSE, "STOPPING=1");
    return *stop || graph_fail(error, GRAPH_ERROR_FAILED, "The system bus has closed the connection");
}

static gboolean run(GError **error)
{
    gboolean stop = FALSE;
    int signals = open_signals();

    if (signals < 0)
        return graph_fail(error, GRAPH_ERROR_FAILED, "Cannot watch for signals: %s", g_strerror(errno));

    Server *server = server_new(g_getenv("RUNTIME_DIRECTORY") ?: DEFAULT_DIRECTORY, error);
    if (!server)
        return FALSE;

    guint watch = fd_source_add(signals, on_signal, &stop);
    gboolean served = serve(server, &stop, error);
    broker_shut_down(server_broker(server));
    wait_while(broker_has_workers, server_broker(server));
    g_source_remove(watch);

    /* A worker stuck in a driver still uses the broker. The journal covers what it leaves half done. */
    if (broker_has_workers(server_broker(server))) {
        server_flush(server);
        _exit(served ? EXIT_SUCCESS : EXIT_FAILURE);
    }
    server_free(server);
    return served;
}

int main(int argc, char **argv)
{
    g_autoptr(GError) error = NULL;

    if (argc == 2 && g_str_equal(argv[1], "--version")) {
        puts("mediagraphd " PACKAGE_VERSION);
        return EXIT_SUCCESS;
    }
    if (argc == 2 && g_str_equal(argv[1], "--wanted-at-plug"))
        return at_plug_is_wanted() ? EXIT_SUCCESS : EXIT_FAILURE;
    if (argc > 1) {
        gboolean help = argc == 2 && (g_str_equal(argv[1], "--help") || g_str_equal(argv[1], "-h"));
        (void)fputs("Usage: mediagraphd [--help | --version | --wanted-at-plug]\n"
                    "Brokers Media Controller graphs on the system bus. See mediagraphd(8).\n",
                    help ? stdout : stderr);
        return help ? EXIT_SUCCESS : 2;
    }

    heap_init();
    if (run(&error))
        return EXIT_SUCCESS;
    log_device(LOG_ERR, NULL, "%s", error->message);
    return EXIT_FAILURE;
}
