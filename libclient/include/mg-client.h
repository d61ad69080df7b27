/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgClientFlags:
 * @MG_CLIENT_FLAGS_NONE: follow devices and leases
 * @MG_CLIENT_FLAGS_NO_SIGNALS: for a program with no main loop. It starts faster, as the daemon is not
 *   contacted until the first call, and no signal of the daemon's reaches the client or its objects.
 *
 * How much a client keeps track of.
 */
typedef enum {
    MG_CLIENT_FLAGS_NONE = 0,
    MG_CLIENT_FLAGS_NO_SIGNALS = 1 << 0,
} MgClientFlags;

#define MG_TYPE_CLIENT_FLAGS (mg_client_flags_get_type())
GType mg_client_flags_get_type(void);

/**
 * MgClient:
 *
 * A connection of its own to the broker, direct or through the portal. It carries on when the daemon
 * restarts. Devices and leases keep their client alive, and one device or lease is always the same object.
 */
#define MG_TYPE_CLIENT (mg_client_get_type())
G_DECLARE_FINAL_TYPE(MgClient, mg_client, MG, CLIENT, GObject)

/**
 * MgClient::device-added:
 * @self: the client
 * @device: the device
 *
 * A device was plugged in.
 */

/**
 * MgClient::device-removed:
 * @self: the client
 * @device: the device
 *
 * A device was unplugged.
 */

/**
 * MgClient::graph-changed:
 * @self: the client
 * @device: the device
 *
 * A device's generation has risen.
 */

/**
 * MgClient::lock-changed:
 * @self: the client
 * @device: the device
 *
 * A program without a lease has taken a device's lock, or let go of it. See mg_device_get_locked().
 */

/**
 * MgClient::lease-added:
 * @self: the client
 * @lease: the lease
 *
 * Anyone's lease has begun.
 */

/**
 * MgClient::lease-ended:
 * @self: the client
 * @lease: the lease
 * @reason: as from mg_lease_get_end_reason()
 *
 * Anyone's lease has ended.
 */

/**
 * MgClient::closed:
 * @self: the client
 *
 * The connection is gone for good, as when the camera permission is withdrawn.
 *
 * Every lease has ended and every device has been removed. Make a new client.
 */

/**
 * mg_client_new:
 *
 * Returns: (transfer full): a connected client, or %NULL on error
 */
MgClient *mg_client_new(MgClientFlags flags, GCancellable *cancellable, GError **error);
void mg_client_new_async(MgClientFlags flags, GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data);
MgClient *mg_client_new_finish(GAsyncResult *result, GError **error);

/**
 * mg_client_set_interactive:
 *
 * Lets polkit ask for a password during later calls. It is off at first.
 */
void mg_client_set_interactive(MgClient *self, gboolean interactive);

/**
 * mg_client_get_interactive:
 *
 * Returns: whether polkit may ask for a password
 */
gboolean mg_client_get_interactive(MgClient *self);

/**
 * mg_client_get_available:
 *
 * Returns: %FALSE while the daemon is away, and once the connection has closed
 */
gboolean mg_client_get_available(MgClient *self);

/**
 * mg_client_get_version:
 *
 * Returns: the daemon's version; with %MG_CLIENT_FLAGS_NO_SIGNALS, empty until something has been listed
 */
const char *mg_client_get_version(MgClient *self);

/**
 * mg_client_list_devices:
 *
 * Returns: (transfer container) (element-type MgDevice): the devices, in order of id, or %NULL on error.
 *   In C, g_ptr_array_unref() frees the elements too, as with every array that the library returns.
 */
GPtrArray *mg_client_list_devices(MgClient *self, GCancellable *cancellable, GError **error);
void mg_client_list_devices_async(MgClient *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data);
/**
 * mg_client_list_devices_finish:
 *
 * Returns: (transfer container) (element-type MgDevice): as mg_client_list_devices()
 */
GPtrArray *mg_client_list_devices_finish(MgClient *self, GAsyncResult *result, GError **error);

/**
 * mg_client_list_known_devices:
 *
 * Does not ask the daemon. A client that follows signals knows every device from the start.
 *
 * Returns: (transfer container) (element-type MgDevice): the devices that were present when last heard of
 */
GPtrArray *mg_client_list_known_devices(MgClient *self);

/**
 * mg_client_find_device:
 * @selector: (nullable): an id, a node path or udev link, the N of mediaN, a bus info, serial, driver or
 *   model, or the name of an entity inside; %NULL for the only device
 *
 * Returns: (transfer full): the device, or %NULL on error
 */
MgDevice *mg_client_find_device(MgClient *self, const char *selector, GCancellable *cancellable,
                                GError **error);
/**
 * mg_client_find_device_async:
 * @selector: (nullable): as for mg_client_find_device()
 */
void mg_client_find_device_async(MgClient *self, const char *selector, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_client_find_device_finish:
 *
 * Returns: (transfer full): as mg_client_find_device()
 */
MgDevice *mg_client_find_device_finish(MgClient *self, GAsyncResult *result, GError **error);

/**
 * mg_client_list_leases:
 * @device: (nullable): the device whose leases are wanted, or %NULL for all
 *
 * Returns: (transfer container) (element-type MgLease): everyone's leases, oldest first, or %NULL on error
 */
GPtrArray *mg_client_list_leases(MgClient *self, MgDevice *device, GCancellable *cancellable, GError **error);
/**
 * mg_client_list_leases_async:
 * @device: (nullable): as for mg_client_list_leases()
 */
void mg_client_list_leases_async(MgClient *self, MgDevice *device, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_client_list_leases_finish:
 *
 * Returns: (transfer container) (element-type MgLease): as mg_client_list_leases()
 */
GPtrArray *mg_client_list_leases_finish(MgClient *self, GAsyncResult *result, GError **error);

G_END_DECLS
