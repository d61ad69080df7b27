/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "graph.h"

/*
 * Draws @graph in Graphviz's language. Whatever a name holds, it is drawn as text.
 *
 * @holders is NULL, or has for each entity's position a line that says who holds it, or NULL. Entities with
 * the same line get the same colour.
 */
char *dot_write(const Graph *graph, const char *const *holders);
