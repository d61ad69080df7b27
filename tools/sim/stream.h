/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What streams on a device, and who has the buffers of its video nodes. Those that return int give 0 or an
 * errno. */
#pragma once

#include "device.h"

/* Stands for a program that the `stream` command plays. No open file has this number. */
#define STREAM_OUTSIDER G_MAXUINT32

GHashTable *stream_table_new(void);

/* The open file that has the buffers of @entity, or 0. A file that has been closed has none, and its stream
 * ends. */
guint32 stream_owner(Device *device, const Entity *entity);

/* @node is the real path of the file in which @file holds its lock. */
void stream_take_buffers(Device *device, const Entity *entity, guint32 file, const char *node);

/* Stops the stream too. */
void stream_free_buffers(Device *device, const Entity *entity);

/* A stream holds the pads that enabled links and wires join to @entity when it starts. */
int stream_start(Device *device, const Entity *entity);
int stream_stop(Device *device, const Entity *entity);

/* Whether a stream was started at @entity. */
gboolean stream_runs_at(Device *device, const Entity *entity);

gboolean stream_holds_pad(Device *device, const Pad *pad);
gboolean stream_holds_entity(Device *device, const Entity *entity);

/* A stream freezes the formats of its pads, and of all pads of an entity in which it shares one with others.
 */
gboolean stream_freezes_format(Device *device, const Pad *pad);
