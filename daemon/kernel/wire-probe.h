/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Finds the routing table that a kernel without the streams API keeps in force and hides. A pad that is on no
 * wire has no format, and a trial size set on a sink pad shows up on the source pads that it is wired to.
 */
#pragma once

#include "driver.h"

/* Returns the wires, or NULL unless they are certain and tell something. It changes trial formats alone. */
GArray *wire_probe(Driver *driver, const Entity *entity);
