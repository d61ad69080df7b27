/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Makes a blocking call out of an asynchronous one. The call runs in a main context of its own, so that none
 * of the program's handlers runs inside it:
 *
 *     g_autoptr(Waiter) waiter = waiter_new();
 *     thing_async(cancellable, waiter_wake, waiter);
 *     return thing_finish(waiter_wait(waiter), error);
 */
#pragma once

#include <gio/gio.h>

typedef struct Waiter Waiter;

Waiter *waiter_new(void);
void waiter_free(Waiter *waiter);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Waiter, waiter_free)

void waiter_wake(GObject *source, GAsyncResult *result, gpointer data);
GAsyncResult *waiter_wait(Waiter *waiter);
