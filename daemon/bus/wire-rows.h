/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Wires as rows of a message. Each returns a negative errno on failure. */
#pragma once

#include "bus-source.h"
#include "graph.h"

/* a(uuuuu): the two ends of each wire, after its entity if @with_entity, and otherwise before its flags. */
int wire_rows_append(sd_bus_message *message, const GArray *wires, gboolean with_entity);

/* a(usa(uuuuu)): each entity whose wires are known. */
int wire_rows_append_graph(sd_bus_message *message, const Graph *graph);
