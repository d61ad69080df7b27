/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Tells when the last holder of a socket has closed it, without holding it open. */
#pragma once

#include <glib.h>

typedef struct CloseWatch CloseWatch;

/* Calls @closed once every copy of @fd, in any process, is closed. NULL if the user has no inotify left. */
CloseWatch *close_watch_new(int fd, void (*closed)(gpointer data), gpointer data, GError **error);
void close_watch_free(CloseWatch *watch);
