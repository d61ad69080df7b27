/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The Driver of a real device. Nodes are opened on first use, and an open node keeps its hardware awake. */
#pragma once

#include "driver.h"

Driver *v4l2_nodes_new(void);

/* Closes every node. */
void v4l2_nodes_free(Driver *driver);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Driver, v4l2_nodes_free)
