/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgDevice:
 *
 * One media device. The object stays valid across an unplug, and works again after a replug.
 *
 * Its properties are those of org.mediagraph1.Device, as last heard. No string is %NULL.
 */
#define MG_TYPE_DEVICE (mg_device_get_type())
G_DECLARE_FINAL_TYPE(MgDevice, mg_device, MG, DEVICE, GObject)

/**
 * MgDevice::graph-changed:
 * @self: the device
 *
 * Its generation has risen.
 */

/**
 * MgDevice::removed:
 * @self: the device
 *
 * It was unplugged.
 */

/**
 * mg_device_get_client:
 *
 * Returns: (transfer none): the client that found the device
 */
MgClient *mg_device_get_client(MgDevice *self);

/**
 * mg_device_get_object_path:
 *
 * Returns: its D-Bus path
 */
const char *mg_device_get_object_path(MgDevice *self);

/**
 * mg_device_get_id:
 *
 * Returns: a name for it that stays the same across a replug and a reboot
 */
const char *mg_device_get_id(MgDevice *self);

/**
 * mg_device_get_device_node:
 *
 * Returns: the path of its media node
 */
const char *mg_device_get_device_node(MgDevice *self);

const char *mg_device_get_driver(MgDevice *self);
const char *mg_device_get_model(MgDevice *self);
const char *mg_device_get_serial(MgDevice *self);
const char *mg_device_get_bus_info(MgDevice *self);
guint32 mg_device_get_hardware_revision(MgDevice *self);
guint32 mg_device_get_driver_version(MgDevice *self);
guint32 mg_device_get_media_version(MgDevice *self);

/**
 * mg_device_get_topology_version:
 *
 * Returns: the kernel's count of changes to the graph's shape, as last heard
 */
guint64 mg_device_get_topology_version(MgDevice *self);

/**
 * mg_device_get_generation:
 *
 * Returns: a number that rises whenever the graph changes, as last heard
 */
guint64 mg_device_get_generation(MgDevice *self);

/**
 * mg_device_get_locked:
 *
 * libcamera has the device lock while it has acquired a camera. Requests then fail with %MG_ERROR_LOCKED.
 *
 * Returns: whether a program without a lease has the lock, as last heard
 */
gboolean mg_device_get_locked(MgDevice *self);

/**
 * mg_device_get_lock_pid:
 *
 * Returns: the pid of the program that has the lock without a lease; 0 if there is none, or it is unknown
 */
guint32 mg_device_get_lock_pid(MgDevice *self);

/**
 * mg_device_is_present:
 *
 * Returns: %FALSE after an unplug, until a replug
 */
gboolean mg_device_is_present(MgDevice *self);

/**
 * mg_device_read_graph:
 *
 * Returns: (transfer full): the graph as the kernel has it now, or %NULL on error
 */
MgGraph *mg_device_read_graph(MgDevice *self, GCancellable *cancellable, GError **error);
void mg_device_read_graph_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                gpointer user_data);
/**
 * mg_device_read_graph_finish:
 *
 * Returns: (transfer full): as mg_device_read_graph()
 */
MgGraph *mg_device_read_graph_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_device_read_wires:
 *
 * Reads the routing tables afresh.
 *
 * Returns: (transfer container) (element-type MgWiring): one for each entity whose wires are known, or %NULL
 * on error
 */
GPtrArray *mg_device_read_wires(MgDevice *self, GCancellable *cancellable, GError **error);
void mg_device_read_wires_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                gpointer user_data);
/**
 * mg_device_read_wires_finish:
 *
 * Returns: (transfer container) (element-type MgWiring): as mg_device_read_wires()
 */
GPtrArray *mg_device_read_wires_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_device_read_formats:
 *
 * Reads the formats of every pad and video node, and the DV timings, afresh. It needs no lease.
 *
 * Returns: (transfer full): the answer of GetFormats, of type `(a(uuua{sv})a(ua{sv})a(uua{sv}))`, or %NULL on
 *   error. org.mediagraph1.Device(5) has the keys.
 */
GVariant *mg_device_read_formats(MgDevice *self, GCancellable *cancellable, GError **error);
void mg_device_read_formats_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data);
/**
 * mg_device_read_formats_finish:
 *
 * Returns: (transfer full): as mg_device_read_formats()
 */
GVariant *mg_device_read_formats_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_device_list_cameras:
 *
 * Lists the sensors and bridges, with their modes. It needs no lease, and disturbs none.
 *
 * Returns: (transfer container) (element-type MgCamera): the cameras, or %NULL on error
 */
GPtrArray *mg_device_list_cameras(MgDevice *self, GCancellable *cancellable, GError **error);
void mg_device_list_cameras_async(MgDevice *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                  gpointer user_data);
/**
 * mg_device_list_cameras_finish:
 *
 * Returns: (transfer container) (element-type MgCamera): as mg_device_list_cameras()
 */
GPtrArray *mg_device_list_cameras_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_device_find_routes:
 * @request: routes; its options are ignored
 *
 * Returns: (transfer container) (element-type MgLinkSpec): the links that the routes would take, or %NULL
 *   on error
 */
GPtrArray *mg_device_find_routes(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GError **error);
void mg_device_find_routes_async(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_device_find_routes_finish:
 *
 * Returns: (transfer container) (element-type MgLinkSpec): as mg_device_find_routes()
 */
GPtrArray *mg_device_find_routes_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_device_setup_links:
 * @request: links to enable and to disable
 *
 * Changes the resting state, all or nothing. Cancelling may come too late to stop the change.
 *
 * Returns: (transfer container) (element-type MgLinkChange): the links that changed, or %NULL on error
 */
GPtrArray *mg_device_setup_links(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GError **error);
void mg_device_setup_links_async(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                                 GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_device_setup_links_finish:
 *
 * Returns: (transfer container) (element-type MgLinkChange): as mg_device_setup_links()
 */
GPtrArray *mg_device_setup_links_finish(MgDevice *self, GAsyncResult *result, GError **error);

/**
 * mg_device_acquire:
 * @request: either links or routes
 *
 * Takes a pipeline. If the call fails or is cancelled, no lease is left held.
 *
 * Cancelling takes the request out of the queue and closes its password prompt. If the daemon was already
 * granting it, the library releases the new lease, with or without a main loop; a lease that it replaced has
 * then ended too.
 *
 * Returns: (transfer full): the lease, which is released with its last reference; %NULL on error
 */
MgLease *mg_device_acquire(MgDevice *self, MgRequest *request, GCancellable *cancellable, GError **error);
void mg_device_acquire_async(MgDevice *self, MgRequest *request, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_device_acquire_finish:
 *
 * Returns: (transfer full): as mg_device_acquire()
 */
MgLease *mg_device_acquire_finish(MgDevice *self, GAsyncResult *result, GError **error);

G_END_DECLS
