/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "mg-types.h"

G_BEGIN_DECLS

/**
 * MgMode:
 *
 * A pixel format and a size in which a camera streams.
 *
 * To get it, pass the sink to mg_request_add_route(), and the rest to mg_request_set_format().
 */
#define MG_TYPE_MODE (mg_mode_get_type())
GType mg_mode_get_type(void);
MgMode *mg_mode_ref(MgMode *self);
void mg_mode_unref(MgMode *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MgMode, mg_mode_unref)

/**
 * mg_mode_get_sink:
 *
 * Returns: the name of the capture node's entity
 */
const char *mg_mode_get_sink(MgMode *self);
guint32 mg_mode_get_pixel_format(MgMode *self);
guint32 mg_mode_get_width(MgMode *self);
guint32 mg_mode_get_height(MgMode *self);

/**
 * mg_mode_get_interval:
 * @index: counts from 0
 * @numerator: (out) (optional): over @denominator, the seconds from one frame to the next
 * @denominator: (out) (optional): see @numerator
 *
 * Gives one of the frame intervals that the mode is known to have.
 *
 * Returns: %FALSE if there are no more
 */
gboolean mg_mode_get_interval(MgMode *self, guint index, guint32 *numerator, guint32 *denominator);

G_END_DECLS
