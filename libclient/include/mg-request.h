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
 * An entity is named by its exact name, its id in decimal, its name without the bus address, or a glob.
 */
#define MG_TYPE_REQUEST (mg_request_get_type())
G_DECLARE_FINAL_TYPE(MgRequest, mg_request, MG, REQUEST, GObject)

MgRequest *mg_request_new(void);

/**
 * mg_request_add_route:
 * @sink: (nullable): %NULL or empty for the nearest video capture node
 */
void mg_request_add_route(MgRequest *self, const char *source, const char *sink);

/**
 * mg_request_add_link:
 * @enable: must be %TRUE for mg_device_acquire()
 */
void mg_request_add_link(MgRequest *self, const char *source, guint32 source_pad, const char *sink,
                         guint32 sink_pad, gboolean enable);

/**
 * mg_request_set_generation:
 *
 * Makes the call fail with %MG_ERROR_STALE unless the graph is still of this generation.
 */
void mg_request_set_generation(MgRequest *self, guint64 generation);

/* Options of mg_device_setup_links(). */
void mg_request_set_dry_run(MgRequest *self, gboolean dry_run);
void mg_request_set_reset(MgRequest *self, gboolean reset);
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

G_END_DECLS
