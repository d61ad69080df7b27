/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Settings in media-ctl's syntax, and profiles. */
#pragma once

#include "mg-device.h"
#include "mg-lease.h"

G_BEGIN_DECLS

/**
 * mg_device_apply:
 * @settings: of type a{sv}, with the keys of org.mediagraph1.Device.Apply; a floating reference is taken
 *
 * Does what a media-ctl command line or a profile asks, for good, and all or nothing. Cancelling may come too
 * late to stop the change.
 *
 * Returns: (transfer full): of type a{sv}, with the lists of strings `done` and `notes`; %NULL on error
 */
GVariant *mg_device_apply(MgDevice *self, GVariant *settings, GCancellable *cancellable, GError **error);
void mg_device_apply_async(MgDevice *self, GVariant *settings, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_device_apply_finish:
 *
 * Returns: (transfer full): as mg_device_apply()
 */
GVariant *mg_device_apply_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_apply:
 * @settings: as for mg_device_apply(), without `links` and `reset`
 *
 * The same for what the lease holds. Routing tables go back when it ends.
 *
 * Returns: (transfer full): as mg_device_apply()
 */
GVariant *mg_lease_apply(MgLease *self, GVariant *settings, GCancellable *cancellable, GError **error);
void mg_lease_apply_async(MgLease *self, GVariant *settings, GCancellable *cancellable,
                          GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_lease_apply_finish:
 *
 * Returns: (transfer full): as mg_device_apply()
 */
GVariant *mg_lease_apply_finish(MgLease *self, GAsyncResult *result, GError **error);

G_END_DECLS
