/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Starts and stops the bus, polkit and the daemon. Whatever waits here runs the main loop meanwhile. */
#pragma once

#include "bus.h"

typedef enum {
    SERVICE_BUS,
    SERVICE_POLKIT,
    SERVICE_DAEMON,
    N_SERVICES,
} Service;

typedef struct {
    const Site *site;
    BusKind bus_kind;
    Process processes[N_SERVICES];
    gboolean ending[N_SERVICES]; /* because we asked it to */
    GDBusConnection *connection;
    GDBusConnection *stand_in;
} Services;

/* N_SERVICES if there is none of that name. */
Service services_named(const char *name);

/* Both return once the services answer on the bus. */
gboolean services_start_all(Services *services, gboolean with_daemon, GError **error);
gboolean services_start(Services *services, Service service, GError **error);

/* Sends @signal, and SIGKILL if that is not enough. Returns once the service has ended. */
void services_stop(Services *services, Service service, int signal);
void services_stop_all(Services *services);

gboolean services_is_running(const Services *services, Service service);

/* To be called on SIGCHLD. Says so on standard error if a service has failed. */
void services_reap(Services *services);
