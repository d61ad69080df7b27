/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Checks a pipeline's active formats as the kernel will at STREAMON, and reads what it delivers. */
#pragma once

#include "calls.h"
#include "mismatch.h"

/* Returns NULL, or the first port that would be refused, with the cause in @mismatch. */
const Port *validate_ports(Calls *calls, const Ports *ports, Mismatch *mismatch);

/* All but the interval. */
Delivery output_read(Calls *calls, const Output *output);

/* A node of the pipeline on which somebody has buffers, or NULL. With @own, only one that the lease holds. */
const Entity *ports_find_busy_node(Calls *calls, const Ports *ports, gboolean own);
