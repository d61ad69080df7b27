/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What the user has said about the camera: each app's permission, and the desktop's switch for them all. */
#pragma once

#include <gio/gio.h>

typedef struct Consent Consent;

/* Reads the present answers. It cannot fail: what cannot be read allows nothing. */
void consent_read(GDBusConnection *bus, GAsyncReadyCallback callback, gpointer data);
Consent *consent_read_finish(GAsyncResult *result);
void consent_free(Consent *consent);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Consent, consent_free)

/* Fails with ACCESS_DENIED and a message that says how to grant the permission. */
gboolean consent_allows(const Consent *consent, const char *app_id, GError **error);

typedef struct ConsentWatch ConsentWatch;

/* Calls @changed whenever the answers may have changed. */
ConsentWatch *consent_watch_new(GDBusConnection *bus, void (*changed)(gpointer data), gpointer data);
void consent_watch_free(ConsentWatch *watch);
