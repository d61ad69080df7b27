/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * "scenario NAME" uses libmediagraph as a program would, and aborts if it misbehaves. A pytest test starts
 * it, plays the rest of the world, and checks the outcome with the driver: see harness/scenario.py.
 */
#pragma once

#include <mediagraph.h>

typedef struct {
    const char *name;
    void (*run)(void);
} Scenario;

/* Each ends with an empty one. */
extern const Scenario client_scenarios[], format_scenarios[], lease_scenarios[], node_scenarios[];

/* Tells the test how far the scenario has come. */
void say(const char *word);

/* Waits, with no main loop, until the test lets the scenario go on. */
void await_test(void);
void pause_at(const char *word);

/* A client whose signals, and its leases', are noted as events such as "lease-ended Booth revoked". */
MgClient *client_new(void);

/* Runs the main loop until the next event, which must be this one. Changes of a graph are skipped over. */
void expect(const char *event);

/* Runs the main loop until the graph's generation has been announced as more than @generation. */
void expect_graph_change(MgDevice *device, guint64 generation);

/* Makes a round trip, and checks that no event has come. */
void expect_nothing(MgClient *client);

MgDevice *find_device(MgClient *client, const char *selector);
MgRequest *route_request(const char *source, const char *sink, const char *application);
MgLease *acquire_route(MgDevice *device, const char *source, const char *sink, const char *application);

/* Checks and clears *@error. */
void assert_error(GError **error, MgError code, const char *words);

/* Pass keep_result, NULL to an asynchronous call, and then take_result() to its finish. */
void keep_result(GObject *source, GAsyncResult *result, gpointer unused);
GAsyncResult *take_result(void);
