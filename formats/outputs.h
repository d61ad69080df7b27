/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Where a lease's pictures come out. */
#pragma once

#include "ports.h"

/* Fills in Ports.outputs, and marks the capture nodes' ports. */
void outputs_find(Ports *ports);
