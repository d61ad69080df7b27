/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include <glib-unix.h>

/* As g_unix_fd_add() for input, but cheaper at each dispatch. */
static inline guint fd_source_add(int fd, GUnixFDSourceFunc callback, void *data)
{
    g_autoptr(GSource) source = g_unix_fd_source_new(fd, G_IO_IN);

    /* Otherwise GLib takes the descriptor out of its set around each dispatch, and wakes itself to do so. */
    g_source_set_can_recurse(source, TRUE);
    g_source_set_callback(source, G_SOURCE_FUNC(callback), data, NULL);
    return g_source_attach(source, NULL);
}
