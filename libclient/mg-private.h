/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the public types need of each other. */
#pragma once

#include "errors.h"
#include "graph.h"
#include "mirror.h"
#include "picture.h"

Mirror *client_mirror(MgClient *client);

/* Bindings let a program construct an MgClient without mg_client_new(), and that one has no connection. */
#define IS_CONNECTED_CLIENT(client) (MG_IS_CLIENT(client) && client_mirror(client))

void client_set_available(MgClient *client, gboolean available);

/* Each returns a new reference to the one view of the remote object at @path. */
MgDevice *device_for_path(MgClient *client, const char *path);
MgLease *lease_for_path(MgClient *client, const char *path);

/* Makes @lease the program's, to be released with its last reference. @request is what it was asked with. */
void lease_claim(MgLease *lease, MgRequest *request);

/* Releases a claimed lease without waiting. */
void lease_drop_claim(MgLease *lease);

/* As request_first_route(), of the request that @lease was claimed with. */
GVariant *lease_first_route(MgLease *lease);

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

/* Of type (ss), or NULL if it has no routes. */
GVariant *request_first_route(MgRequest *request);

/* Fills in the method, arguments and reply type of @call. Fails if @request is unfit for this @method. */
gboolean request_to_call(MgRequest *request, DeviceMethod method, Call *call, GError **error);

/* From the answer to GetTopology. */
MgGraph *graph_object_new(GVariant *topology, GError **error);
const Graph *graph_object_model(MgGraph *graph);

MgFormat *format_object_new(const Picture *picture);

/* An MgLinkSpec and an MgLinkChange, each from one row of an answer. */
gpointer link_spec_object_new(GVariant *row);
gpointer link_change_object_new(GVariant *row);
