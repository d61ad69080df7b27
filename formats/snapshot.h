/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads an entity's formats as they stand, and puts them back. */
#pragma once

#include "driver.h"

/* Appends the format, rectangles and interval of each stream, or a video node's format. Leaves out what
 * fails. */
void snapshot_read(Driver *driver, const Entity *entity, Formats *formats);

/* Appends the timings of each pad that has any. It asks a bridge for its signal, which can take a while. */
void snapshot_read_timings(Driver *driver, const Entity *entity, Formats *formats);

/*
 * Makes @entity as @formats has it, in the order that V4L2 wants, and writes only what differs. Streams that
 * the entity no longer has are passed over. Returns 0, or the first errno.
 */
int snapshot_restore(Driver *driver, const Entity *entity, const Formats *formats);

/* The same for every entity of @graph, as far as each will go. */
void snapshot_restore_all(Driver *driver, const Graph *graph, const Formats *formats);
