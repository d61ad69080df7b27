/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The library's objects as text, as JSON and as the Graph that the writers in graph/text take. */
#pragma once

#include "ctl.h"

Graph *describe_graph(MgDevice *device, MgGraph *snapshot);

/* Reads @device's graph afresh. */
Graph *describe_read_graph(MgDevice *device, GError **error);

/* The same, with its wires and formats. */
Graph *describe_read_formats(MgDevice *device, GError **error);

Wire describe_wire(MgWire *wire);

/* The user's name, or the number if there is none. */
char *describe_user(guint32 uid);

/* cheese (lease 3, user alice, pid 1234) */
char *describe_holder(MgLease *lease);

/* Whether @lease owns the entity with this id. */
gboolean describe_owns(MgLease *lease, guint32 entity);

/* The quoted names of the entities that @lease owns, with commas between. A shared one is followed by
 * the lease's wires in it. */
char *describe_owned(MgLease *lease, const Graph *graph);

/* Prints that the link with this id is now enabled or disabled, without ending the line. */
void describe_print_change(const Graph *graph, guint32 id, gboolean enabled);

json_object *describe_device_json(MgDevice *device);

/* With no @graph, the entities' names are left out. */
json_object *describe_lease_json(MgLease *lease, const Graph *graph);

/* The link with this id. Its ends are left out if it is not a data link of @graph. */
json_object *describe_link_json(const Graph *graph, guint32 id, gboolean enabled);

json_object *describe_ids_json(const guint32 *ids, gsize n_ids);
