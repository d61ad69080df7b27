/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgError:
 * @MG_ERROR_FAILED: a driver failed, or the cause is one that this version does not know
 * @MG_ERROR_NOT_FOUND: no such device, entity, pad, link or node
 * @MG_ERROR_AMBIGUOUS: a name matches several devices or entities
 * @MG_ERROR_IMMUTABLE: the link cannot be changed
 * @MG_ERROR_CONFLICT: a lease or a rival link is in the way, or a wait ran out
 * @MG_ERROR_LOCKED: a program outside the broker, such as libcamera, holds the device
 * @MG_ERROR_BUSY: a stream is in the way, as when the kernel says EBUSY
 * @MG_ERROR_NO_ROUTE: no chain of links joins the two entities
 * @MG_ERROR_NOT_CONNECTED: a pad that must be connected would not be
 * @MG_ERROR_STALE: the graph is no longer of the generation asked for
 * @MG_ERROR_DEVICE_GONE: the device was unplugged
 * @MG_ERROR_ACCESS_DENIED: polkit, the portal or the lease's ownership forbids it
 * @MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED: polkit would ask; see mg_client_set_interactive()
 * @MG_ERROR_INVALID_ARGS: the request makes no sense
 * @MG_ERROR_LIMITS_EXCEEDED: the request is too large, or the user has too many
 * @MG_ERROR_NOT_SUPPORTED: the driver or the daemon cannot do this
 * @MG_ERROR_UNAVAILABLE: the bus or the daemon cannot be reached
 * @MG_ERROR_LEASE_ENDED: the lease has ended
 * @MG_ERROR_FORMAT_MISMATCH: the pipeline cannot carry the format
 * @MG_ERROR_NO_SIGNAL: a bridge, such as an HDMI receiver, detects no picture
 *
 * Why a call failed. A cancelled call fails with %G_IO_ERROR_CANCELLED instead. Later versions may add codes.
 */
typedef enum {
    MG_ERROR_FAILED,
    MG_ERROR_NOT_FOUND,
    MG_ERROR_AMBIGUOUS,
    MG_ERROR_IMMUTABLE,
    MG_ERROR_CONFLICT,
    MG_ERROR_LOCKED,
    MG_ERROR_BUSY,
    MG_ERROR_NO_ROUTE,
    MG_ERROR_NOT_CONNECTED,
    MG_ERROR_STALE,
    MG_ERROR_DEVICE_GONE,
    MG_ERROR_ACCESS_DENIED,
    MG_ERROR_INTERACTIVE_AUTHORIZATION_REQUIRED,
    MG_ERROR_INVALID_ARGS,
    MG_ERROR_LIMITS_EXCEEDED,
    MG_ERROR_NOT_SUPPORTED,
    MG_ERROR_UNAVAILABLE,
    MG_ERROR_LEASE_ENDED,
    MG_ERROR_FORMAT_MISMATCH,
    MG_ERROR_NO_SIGNAL,
} MgError;

#define MG_ERROR (mg_error_quark())
GQuark mg_error_quark(void);

#define MG_TYPE_ERROR (mg_error_get_type())
GType mg_error_get_type(void);

G_END_DECLS
