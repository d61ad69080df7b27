/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The org.mediagraph1.Portal object and the connections that it has handed out. */
#pragma once

#include <gio/gio.h>

typedef struct Portal Portal;

/* Both buses must outlive it. */
Portal *portal_new(GDBusConnection *user_bus, GDBusConnection *system_bus, GError **error);

/* Closes every connection. The main context must not run again afterwards. */
void portal_free(Portal *portal);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Portal, portal_free)
