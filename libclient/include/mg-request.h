/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgOnRival:
 * @MG_ON_RIVAL_REFUSE: fail with %MG_ERROR_CONFLICT
 * @MG_ON_RIVAL_REPLACE: disable the link that feeds it now
 * @MG_ON_RIVAL_KEEP: leave both links enabled
 *
 * What to do when a link would feed a sink pad or a mux that is already fed.
 */
typedef enum {
    MG_ON_RIVAL_REFUSE,
    MG_ON_RIVAL_REPLACE,
    MG_ON_RIVAL_KEEP,
} MgOnRival;

#define MG_TYPE_ON_RIVAL (mg_on_rival_get_type())
GType mg_on_rival_get_type(void);

/**
 * MgRequest:
 *
 * The links or routes, and the options, of a call on a device. A call copies what it needs.
 *
 * An option that does not belong to the call is %MG_ERROR_INVALID_ARGS.
 *
 * An entity is named by its exact name, its id in decimal, its name without the bus address, a glob, its
 * node's path, or its name without a vendor's prefix.
 */
#define MG_TYPE_REQUEST (mg_request_get_type())
G_DECLARE_FINAL_TYPE(MgRequest, mg_request, MG, REQUEST, GObject)

MgRequest *mg_request_new(void);

/**
 * mg_request_add_route:
 * @sink: (nullable): %NULL or empty for the nearest video capture node
 *
 * Adds a route from @source. An entity with no links is a route to itself.
 */
void mg_request_add_route(MgRequest *self, const char *source, const char *sink);

/**
 * mg_request_add_link:
 * @enable: must be %TRUE for mg_device_acquire()
 *
 * Adds a link. A lease takes links or routes, not both.
 */
void mg_request_add_link(MgRequest *self, const char *source, guint32 source_pad, const char *sink,
                         guint32 sink_pad, gboolean enable);

/**
 * mg_request_add_side_link:
 *
 * Adds a link for mg_device_acquire() to hold beside the routes. It has no say in their choice.
 */
void mg_request_add_side_link(MgRequest *self, const char *source, guint32 source_pad, const char *sink,
                              guint32 sink_pad);

/**
 * mg_request_set_generation:
 *
 * Makes the call fail with %MG_ERROR_STALE unless the graph is still of this generation.
 */
void mg_request_set_generation(MgRequest *self, guint64 generation);

/**
 * mg_request_set_dry_run:
 *
 * Makes mg_device_setup_links() only report what it would change.
 */
void mg_request_set_dry_run(MgRequest *self, gboolean dry_run);

/**
 * mg_request_set_reset:
 *
 * Makes mg_device_setup_links() also disable every other mutable link that touches no lease.
 */
void mg_request_set_reset(MgRequest *self, gboolean reset);

/**
 * mg_request_set_on_rival:
 *
 * Tells mg_device_setup_links() what to do if a sink pad is already fed. At first it refuses.
 */
void mg_request_set_on_rival(MgRequest *self, MgOnRival on_rival);

/* Options of mg_device_acquire(). */

/**
 * mg_request_set_application:
 * @application: (nullable): shown to others; %NULL for the default, g_get_prgname()
 */
void mg_request_set_application(MgRequest *self, const char *application);

/**
 * mg_request_set_reason:
 * @reason: (nullable): shown to others
 */
void mg_request_set_reason(MgRequest *self, const char *reason);

/**
 * mg_request_set_replaces:
 * @lease: (nullable): one of this client's leases, to swap for the new one in one step
 */
void mg_request_set_replaces(MgRequest *self, MgLease *lease);

/**
 * mg_request_set_wait_ms:
 * @wait_ms: how long to queue while the holders are asked to let go, up to 600000
 */
void mg_request_set_wait_ms(MgRequest *self, guint32 wait_ms);

/**
 * mg_request_set_lend:
 * @lend: whether mg_device_acquire() is to take the whole device, and leave its lock and links to the program
 *
 * This lets a program that uses libcamera queue like any other. The request must have no links, routes or
 * format. Links and routing tables go back when the lease has ended and the program has let go of the lock.
 * The portal refuses it.
 */
void mg_request_set_lend(MgRequest *self, gboolean lend);

/* The format, for mg_device_acquire() and mg_lease_configure(). */

/**
 * mg_request_set_format:
 * @width: the picture's width, or 0 (with @height) to keep the source's size
 * @height: the picture's height
 * @bus_code: the MEDIA_BUS_FMT_ code that the source must send, or 0 for one that the pipeline can carry
 * @pixel_format: the V4L2_PIX_FMT_ code that the capture node must write, or 0 for one that fits
 *
 * Makes mg_device_acquire() set up the formats within the grant, all or nothing. mg_lease_get_format() then
 * gives the result. With nothing but zeros, formats that agree are left alone and others are mended.
 */
void mg_request_set_format(MgRequest *self, guint32 width, guint32 height, guint32 bus_code,
                           guint32 pixel_format);

/**
 * mg_request_set_interval:
 * @numerator: over @denominator, the seconds from one frame to the next; 0 over 0 asks for none
 * @denominator: see @numerator
 *
 * Asks for a frame rate, as part of the format. The hardware may round it.
 */
void mg_request_set_interval(MgRequest *self, guint32 numerator, guint32 denominator);

/**
 * mg_request_set_crop:
 * @left: the first column
 * @top: the first line
 * @width: how many columns; 0 (with @height) asks for no crop
 * @height: how many lines
 *
 * Asks for a part of the sensor's picture, as part of the format.
 */
void mg_request_set_crop(MgRequest *self, gint32 left, gint32 top, guint32 width, guint32 height);

/**
 * mg_request_unset_format:
 *
 * Forgets the format, the interval and the crop, so that mg_device_acquire() leaves formats alone.
 */
void mg_request_unset_format(MgRequest *self);

G_END_DECLS
