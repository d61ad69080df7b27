/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the public types need of each other. */
#pragma once

#include "errors.h"
#include "graph.h"
#include "mirror.h"
#include "values.h"

Mirror *client_mirror(MgClient *client);

/* Bindings let a program construct an MgClient without mg_client_new(), and that one has no connection. */
#define IS_CONNECTED_CLIENT(client) (MG_IS_CLIENT(client) && client_mirror(client))

void client_set_available(MgClient *client, gboolean available);

/* Each returns a new reference to the one view of the remote object at @path. */
MgDevice *device_for_path(MgClient *client, const char *path);
MgLease *lease_for_path(MgClient *client, const char *path);

/* Makes @lease the program's, to be released with its last reference. */
void lease_claim(MgLease *lease);

/* Releases a claimed lease without waiting. */
void lease_drop_claim(MgLease *lease);

RemoteObject *lease_remote(MgLease *lease);

/* The wires that @lease owns, as a GArray of Wire. */
GArray *lease_wires(MgLease *lease);

/* Starts a method of @lease, as a step of @task. */
void lease_call(MgLease *lease, Call call, GTask *task, ReplyHandler handler);

/* Starts OpenNode, as a step of @task. */
void lease_call_open_node(MgLease *lease, const char *entity, GTask *task, ReplyHandler handler);

typedef enum {
    METHOD_FIND_ROUTES,
    METHOD_SETUP_LINKS,
    METHOD_ACQUIRE,
} DeviceMethod;

/* A copy that later changes to @request do not reach. */
MgRequest *request_copy(MgRequest *request);

/* Takes time that has been waited already off the wait-ms option. */
void request_deduct_wait(MgRequest *request, gint64 waited_ms);

/* Of type a{sv}, or NULL if @request is NULL or asks for no format. */
GVariant *request_format(MgRequest *request);

/* Fills in the method, arguments and reply type of @call. Fails if @request is unfit for this @method. */
gboolean request_to_call(MgRequest *request, DeviceMethod method, Call *call, GError **error);

/* From the answer to GetTopology. */
MgGraph *graph_object_new(GVariant *topology, GError **error);
const Graph *graph_object_model(MgGraph *graph);

gpointer wire_object_new(const Wire *wire);

/* Each makes its public type from one row of an answer. */
gpointer camera_object_new(GVariant *row);
gpointer format_object_new(GVariant *values);
gpointer mode_object_new(GVariant *values);
gpointer wiring_object_new(GVariant *row);
gpointer link_spec_object_new(GVariant *row);
gpointer link_change_object_new(GVariant *row);
