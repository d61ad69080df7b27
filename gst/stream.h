/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The buffers of a capture node, lent out as GStreamer's memory.
 *
 * A buffer goes back to the driver when the last reference to its memory goes, on whichever thread that is.
 * The memory stays valid after the stream has been closed. Errors are in the domain MG_ERROR.
 */
#pragma once

#include <gio/gio.h>

#include "layout.h"

typedef struct Stream Stream;

typedef struct {
    GstBuffer *buffer;
    guint32 sequence;
    gint64 time; /* as g_get_monotonic_time(), or 0 if the driver's is of no use */
    gboolean top_field_first;
} Frame;

/* Takes @fd, and starts. Downstream has said that it keeps @held frames. The memory is DMABuf if it can be.
 */
Stream *stream_open(int fd, guint32 buffer_type, const Layout *layout, guint held, GError **error);

gboolean stream_exports(const Stream *stream);
guint stream_count_buffers(Stream *stream);

/* Waits for a sound frame. Only one thread may call this. */
gboolean stream_take(Stream *stream, Frame *frame, GCancellable *cancellable, GError **error);

/* Stops the hardware, from any thread. From then on stream_take() fails with MG_ERROR_LEASE_ENDED. */
void stream_halt(Stream *stream);

/* Also frees the node for another format. */
void stream_close(Stream *stream);
