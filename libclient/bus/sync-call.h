/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Makes a blocking call out of an asynchronous one. The call runs in a main context of its own, so that none
 * of the program's handlers runs inside it:
 *
 *     g_autoptr(SyncCall) blocking = sync_call_new();
 *     thing_async(cancellable, sync_call_done, blocking);
 *     return thing_finish(sync_call_wait(blocking), error);
 */
#pragma once

#include <gio/gio.h>

typedef struct SyncCall SyncCall;

SyncCall *sync_call_new(void);
void sync_call_free(SyncCall *blocking);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(SyncCall, sync_call_free)

void sync_call_done(GObject *source, GAsyncResult *result, gpointer data);
GAsyncResult *sync_call_wait(SyncCall *blocking);
