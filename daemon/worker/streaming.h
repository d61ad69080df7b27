/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sees a stream that the media node does not show: a program that streams, or is about to, has buffers. */
#pragma once

#include "driver.h"

/* Whether @entity is a video node on which some program has buffers. */
gboolean streaming_on_node(Driver *driver, const Entity *entity);

/* Such a node in any pipeline that passes through @entity, or NULL. */
const Entity *streaming_through(Driver *driver, const Graph *graph, const Entity *entity);
