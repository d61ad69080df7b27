/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgLease:
 *
 * A pipeline that this client, or someone else, holds.
 *
 * Its properties are those of org.mediagraph1.Lease. No string is %NULL.
 */
#define MG_TYPE_LEASE (mg_lease_get_type())
G_DECLARE_FINAL_TYPE(MgLease, mg_lease, MG, LEASE, GObject)

/**
 * MgLease::release-requested:
 * @self: the lease
 * @application: what the one who waits calls itself
 *
 * Someone is waiting for part of the pipeline.
 */

/**
 * MgLease::disturbed:
 * @self: the lease
 * @link_ids: of type "au"
 *
 * A program outside the broker changed these links, and they were put back.
 */

/**
 * MgLease::ended:
 * @self: the lease
 * @reason: as from mg_lease_get_end_reason()
 *
 * The lease is over. It is emitted once.
 */

/**
 * mg_lease_get_device:
 *
 * Returns: (transfer none): the device that the lease is on
 */
MgDevice *mg_lease_get_device(MgLease *self);

/**
 * mg_lease_get_object_path:
 *
 * Returns: its D-Bus path
 */
const char *mg_lease_get_object_path(MgLease *self);

/**
 * mg_lease_get_id:
 *
 * Returns: the number that its object path ends in
 */
guint64 mg_lease_get_id(MgLease *self);

/**
 * mg_lease_get_owner:
 *
 * Returns: the holder's unique bus name
 */
const char *mg_lease_get_owner(MgLease *self);

/**
 * mg_lease_get_uid:
 *
 * Returns: the holder's user, as the bus reports it
 */
guint32 mg_lease_get_uid(MgLease *self);

/**
 * mg_lease_get_pid:
 *
 * Returns: the holder's process, as the bus reports it
 */
guint32 mg_lease_get_pid(MgLease *self);

/**
 * mg_lease_get_application:
 *
 * Returns: the holder's own words for itself
 */
const char *mg_lease_get_application(MgLease *self);

/**
 * mg_lease_get_reason:
 *
 * Returns: the holder's own words for its purpose
 */
const char *mg_lease_get_reason(MgLease *self);

/**
 * mg_lease_get_since:
 *
 * Returns: when it was granted, in microseconds since the epoch
 */
guint64 mg_lease_get_since(MgLease *self);

/**
 * mg_lease_get_lent:
 *
 * Returns: whether it has the whole device, and leaves the lock and the links to its holder
 */
gboolean mg_lease_get_lent(MgLease *self);

/**
 * mg_lease_get_entity_ids:
 * @n_ids: (out): how many there are
 *
 * Returns: (transfer none) (array length=n_ids): the entities that the lease owns, alone or by its wires
 */
const guint32 *mg_lease_get_entity_ids(MgLease *self, gsize *n_ids);

/**
 * mg_lease_get_link_ids:
 * @n_ids: (out): how many there are
 *
 * Returns: (transfer none) (array length=n_ids): the links that the lease keeps enabled
 */
const guint32 *mg_lease_get_link_ids(MgLease *self, gsize *n_ids);

/**
 * mg_lease_get_pad_ids:
 * @n_ids: (out): how many there are
 *
 * Returns: (transfer none) (array length=n_ids): the pads that the lease owns alone
 */
const guint32 *mg_lease_get_pad_ids(MgLease *self, gsize *n_ids);

/**
 * mg_lease_list_wires:
 *
 * Another lease may own other wires of the same entity, such as a crossbar.
 *
 * Returns: (transfer container) (element-type MgWire): the wires that the lease owns
 */
GPtrArray *mg_lease_list_wires(MgLease *self);

/**
 * mg_lease_is_own:
 *
 * Returns: whether this client took the lease
 */
gboolean mg_lease_is_own(MgLease *self);

/**
 * mg_lease_get_end_reason:
 *
 * The daemon's reasons are "released", "owner-gone", "replaced", "revoked", "overridden", "device-gone",
 * "topology-changed" and "user-switched". The library adds "disconnected", when the connection closes, and
 * "lost", for a lease that did not survive a restart of the daemon. Later versions may add more.
 *
 * Returns: (nullable): why the lease ended, or %NULL while it is held
 */
const char *mg_lease_get_end_reason(MgLease *self);

/**
 * mg_lease_release:
 *
 * Lets go, and waits until the daemon has. Releasing a lease that has ended succeeds.
 */
gboolean mg_lease_release(MgLease *self, GCancellable *cancellable, GError **error);
void mg_lease_release_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                            gpointer user_data);
gboolean mg_lease_release_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_revoke:
 *
 * Ends anyone's lease. It takes an administrator.
 */
gboolean mg_lease_revoke(MgLease *self, GCancellable *cancellable, GError **error);
void mg_lease_revoke_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                           gpointer user_data);
gboolean mg_lease_revoke_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_open_node:
 * @entity: an owned entity, or a lens or flash attached to one
 *
 * Returns: a close-on-exec descriptor of its V4L2 node, for the caller to close; -1 on error
 */
int mg_lease_open_node(MgLease *self, const char *entity, GCancellable *cancellable, GError **error);
void mg_lease_open_node_async(MgLease *self, const char *entity, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);
int mg_lease_open_node_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_allocate_request:
 *
 * Returns: a descriptor from MEDIA_IOC_REQUEST_ALLOC, for the caller to close; -1 on error
 */
int mg_lease_allocate_request(MgLease *self, GCancellable *cancellable, GError **error);
void mg_lease_allocate_request_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                     gpointer user_data);
int mg_lease_allocate_request_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_find_capture:
 *
 * Finds the video node that the lease's pictures come out of: the end of its first route, or else the owned
 * capture node furthest along its links and wires. mg_entity_get_device_node() gives its path.
 *
 * Returns: (transfer full): the node's entity, or %NULL on error (%MG_ERROR_NOT_FOUND if there is none)
 */
MgEntity *mg_lease_find_capture(MgLease *self, GCancellable *cancellable, GError **error);
void mg_lease_find_capture_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                 gpointer user_data);
/**
 * mg_lease_find_capture_finish:
 *
 * Returns: (transfer full): as mg_lease_find_capture()
 */
MgEntity *mg_lease_find_capture_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_open_capture:
 *
 * Returns: a descriptor of the node that mg_lease_find_capture() finds, for the caller to close; -1 on error
 */
int mg_lease_open_capture(MgLease *self, GCancellable *cancellable, GError **error);
void mg_lease_open_capture_async(MgLease *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                                 gpointer user_data);
int mg_lease_open_capture_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_set_format:
 * @width: the picture's width, or 0 (with @height) to keep the source's size
 * @height: the picture's height
 * @bus_code: the MEDIA_BUS_FMT_ code that the source must send, or 0 for one that the pipeline can carry
 * @pixel_format: the V4L2_PIX_FMT_ code that the capture node must write, or 0 for one that fits
 *
 * Sets the source's format and carries it along every enabled link of the lease. As in V4L2, the hardware
 * may round the size, so look at the result. Where the two ends of a link cannot agree, the error is
 * %MG_ERROR_FORMAT_MISMATCH and names the link and both formats.
 *
 * Returns: (transfer full): the format of the capture node, or %NULL on error
 */
MgFormat *mg_lease_set_format(MgLease *self, guint32 width, guint32 height, guint32 bus_code,
                              guint32 pixel_format, GCancellable *cancellable, GError **error);
void mg_lease_set_format_async(MgLease *self, guint32 width, guint32 height, guint32 bus_code,
                               guint32 pixel_format, GCancellable *cancellable, GAsyncReadyCallback callback,
                               gpointer user_data);
/**
 * mg_lease_set_format_finish:
 *
 * Returns: (transfer full): as mg_lease_set_format()
 */
MgFormat *mg_lease_set_format_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_configure:
 * @request: (nullable): only its format, interval and crop are used
 *
 * As mg_lease_set_format(), with all that a request can ask for. If it asks for nothing, formats that agree
 * are left alone, and others are mended from the first bad link on. On failure nothing has changed.
 *
 * Returns: (transfer full): what was really set, or %NULL on error
 */
MgFormat *mg_lease_configure(MgLease *self, MgRequest *request, GCancellable *cancellable, GError **error);
/**
 * mg_lease_configure_async:
 * @request: (nullable): as for mg_lease_configure()
 */
void mg_lease_configure_async(MgLease *self, MgRequest *request, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);
/**
 * mg_lease_configure_finish:
 *
 * Returns: (transfer full): as mg_lease_configure()
 */
MgFormat *mg_lease_configure_finish(MgLease *self, GAsyncResult *result, GError **error);

/**
 * mg_lease_get_format:
 *
 * For someone else's lease, this is as of its start or of the last mg_client_list_leases().
 *
 * Returns: (transfer full) (nullable): what the lease was last set to deliver, or %NULL if it never was
 */
MgFormat *mg_lease_get_format(MgLease *self);

G_END_DECLS
