/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The way out of a Flatpak sandbox: mediagraph-portal, and xdg-desktop-portal's question to the user. */
#pragma once

#include <gio/gio.h>

#define MG_BUS_FLAGS                                                                                         \
    (G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT | G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION)

/*
 * Returns a stream to the system bus, not yet authenticated. It blocks for as long as the user takes to
 * answer, and runs no main context of the caller's.
 */
GIOStream *portal_stream_open(GCancellable *cancellable, GError **error);
