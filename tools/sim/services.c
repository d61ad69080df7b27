/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "services.h"

#include <glib/gi18n.h>
#include <signal.h>
#include <sys/wait.h>

#include "graph-error.h"
#include "polkit.h"

#define POLL_MS 4
#define START_SECONDS 120
#define STOP_SECONDS 30

static const struct {
    const char *name;
    const char *bus_name;
} known[N_SERVICES] = {
    [SERVICE_BUS] = {"bus", NULL},
    [SERVICE_POLKIT] = {"polkitd", POLKIT_NAME},
    [SERVICE_DAEMON] = {"daemon", "org.mediagraph1"},
};

Service services_named(const char *name)
{
    Service service = 0;

    while (service < N_SERVICES && !g_str_equal(known[service].name, name))
        service++;
    return service;
}

static gboolean is_stand_in(const Services *services, Service service)
{
    return service == SERVICE_POLKIT && !services->site->isolated;
}

gboolean services_is_running(const Services *services, Service service)
{
    if (is_stand_in(services, service))
        return services->stand_in && !g_dbus_connection_is_closed(services->stand_in);
    return services->processes[service].pid != 0;
}

static gboolean keep_ticking(void *unused)
{
    return G_SOURCE_CONTINUE;
}

static gboolean wait_until(Services *services, Service service, gboolean (*done)(Services *, Service),
                           int seconds)
{
    gint64 deadline = g_get_monotonic_time() + seconds * G_TIME_SPAN_SECOND;
    guint tick = g_timeout_add(POLL_MS, keep_ticking, NULL);
    gboolean reached;

    while (!(reached = done(services, service)) && g_get_monotonic_time() < deadline)
        g_main_context_iteration(NULL, TRUE);
    g_source_remove(tick);
    return reached;
}

static gboolean has_ended(Services *services, Service service)
{
    return services->processes[service].pid == 0;
}

static gboolean is_ready_or_dead(Services *services, Service service)
{
    return has_ended(services, service) || !services->connection ||
           bus_owner(services->connection, known[service].bus_name) == services->processes[service].pid;
}

static gboolean start_daemon(Process *process, const Site *site, GError **error)
{
    g_autofree char *program = site_make_usable(site, site->layout->daemon, error);
    if (!program)
        return FALSE;

    g_autofree char *state = site_path(site, "state");
    g_auto(GStrv) environment =
        g_environ_setenv(g_strdupv(site->simulated_environment), "RUNTIME_DIRECTORY", state, TRUE);
    const char *argv[] = {program, NULL};
    Launch launch = {argv, environment, site->log, -1, NULL, site->isolated ? &site->daemon_user : NULL};

    return process_start_service(process, &launch, error);
}

static gboolean launch(Services *services, Service service, GError **error)
{
    Process *process = &services->processes[service];

    if (services_is_running(services, service))
        return TRUE;
    services->ending[service] = FALSE;
    if (service == SERVICE_DAEMON)
        return start_daemon(process, services->site, error);
    if (is_stand_in(services, service)) {
        g_clear_object(&services->stand_in);
        services->stand_in = polkit_start_stand_in(services->site, error);
        return services->stand_in != NULL;
    }
    if (service == SERVICE_POLKIT)
        return polkit_start(process, services->site, error);

    g_clear_object(&services->connection);
    if (!bus_start(process, services->site, services->bus_kind, error))
        return FALSE;
    services->connection = bus_connect(services->site, NULL);
    /* If that failed the bus is on its way out, and its log says why. */
    if (!services->connection)
        wait_until(services, service, has_ended, STOP_SECONDS);
    return TRUE;
}

static gboolean await(Services *services, Service service, GError **error)
{
    if (is_stand_in(services, service))
        return TRUE;
    if ((service == SERVICE_BUS || wait_until(services, service, is_ready_or_dead, START_SECONDS)) &&
        !has_ended(services, service) && services->connection)
        return TRUE;
    return graph_fail(error, GRAPH_ERROR_FAILED, _("The simulator's %s did not start"), known[service].name);
}

gboolean services_start(Services *services, Service service, GError **error)
{
    return launch(services, service, error) && await(services, service, error);
}

gboolean services_start_all(Services *services, gboolean with_daemon, GError **error)
{
    return services_start(services, SERVICE_BUS, error) && launch(services, SERVICE_POLKIT, error) &&
           (!with_daemon || services_start(services, SERVICE_DAEMON, error)) &&
           await(services, SERVICE_POLKIT, error);
}

void services_stop(Services *services, Service service, int signal)
{
    if (service == SERVICE_POLKIT && services->stand_in) {
        g_dbus_connection_close_sync(services->stand_in, NULL, NULL);
        g_clear_object(&services->stand_in);
    }
    /* The others leave with the bus. */
    for (Service other = 0; other < N_SERVICES; other++)
        services->ending[other] |= other == service || service == SERVICE_BUS;
    process_signal(&services->processes[service], signal);
    process_signal(&services->processes[service], SIGCONT);
    if (wait_until(services, service, has_ended, STOP_SECONDS))
        return;
    process_signal(&services->processes[service], SIGKILL);
    wait_until(services, service, has_ended, STOP_SECONDS);
}

void services_stop_all(Services *services)
{
    const Process *daemon = &services->processes[SERVICE_DAEMON];
    gboolean was_running = daemon->pid != 0;

    services_stop(services, SERVICE_DAEMON, SIGTERM);
    if (was_running && daemon->status != 0) {
        g_printerr(_("mediagraph-sim: The daemon did not stop cleanly.\n"));
        site_print_log(services->site);
    }
    services_stop(services, SERVICE_POLKIT, SIGKILL);
    g_clear_object(&services->connection);
    services_stop(services, SERVICE_BUS, SIGTERM);
}

void services_reap(Services *services)
{
    for (Service service = 0; service < N_SERVICES; service++) {
        const Process *process = &services->processes[service];
        if (!process_reap(&services->processes[service]) || services->ending[service])
            continue;
        /* Those two signals come from someone who knows. */
        if (process->status == 0 || (WIFSIGNALED(process->status) && (WTERMSIG(process->status) == SIGKILL ||
                                                                      WTERMSIG(process->status) == SIGTERM)))
            continue;
        g_printerr(_("mediagraph-sim: The simulator's %s has failed.\n"), known[service].name);
        site_print_log(services->site);
    }
}
