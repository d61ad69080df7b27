/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The device nodes behind a graph's interfaces. */
#pragma once

#include "graph.h"

/* Fills in the path of @interface, and what udev knows of it, from its device number. */
void interface_resolve(Interface *interface);

/* Opens the node, making sure that it has the interface's device number. Returns -1, with errno set. */
int interface_open(const Interface *interface, GError **error);
