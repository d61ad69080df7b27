/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgLease:
 *
 * A pipeline that this client, or someone else, holds.
 */
#define MG_TYPE_LEASE (mg_lease_get_type())
G_DECLARE_FINAL_TYPE(MgLease, mg_lease, MG, LEASE, GObject)

/*
 * Signals:
 *   release-requested (MgLease *, const char *application)
 *   disturbed         (MgLease *, GVariant *link_ids)       of type "au"
 *   ended             (MgLease *, const char *reason)       once; see mg_lease_get_end_reason()
 */

/**
 * mg_lease_get_device:
 *
 * Returns: (transfer none): the device that the lease is on
 */
MgDevice *mg_lease_get_device(MgLease *self);

/* The properties of org.mediagraph1.Lease. Strings are never NULL. The id is the N of the object path. */
const char *mg_lease_get_object_path(MgLease *self);
guint64 mg_lease_get_id(MgLease *self);
const char *mg_lease_get_owner(MgLease *self);
guint32 mg_lease_get_uid(MgLease *self);
guint32 mg_lease_get_pid(MgLease *self);
const char *mg_lease_get_application(MgLease *self);
const char *mg_lease_get_reason(MgLease *self);
guint64 mg_lease_get_since(MgLease *self);

/**
 * mg_lease_get_entity_ids:
 * @n_ids: (out): how many there are
 *
 * Returns: (transfer none) (array length=n_ids): the entities that the lease owns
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
 * mg_lease_is_own:
 *
 * Returns: whether this client took the lease
 */
gboolean mg_lease_is_own(MgLease *self);

/**
 * mg_lease_get_end_reason:
 *
 * The daemon's reasons are "released", "owner-gone", "replaced", "revoked", "overridden", "device-gone" and
 * "topology-changed". The library adds "disconnected", when the connection closes, and "lost", for a lease
 * that did not survive a restart of the daemon. Later versions may add more.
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
 * capture node furthest along its links. mg_entity_get_device_node() gives its path.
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

G_END_DECLS
