/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The profiles that are to be applied when a device appears. Each waits until the graph has all that it names
 * and nobody holds the device, and is then tried once.
 */
#pragma once

#include "device-state.h"

typedef struct AtPlug AtPlug;

/* Whether the daemon should start for a new device: for such a profile, or to log one that is broken. */
gboolean at_plug_is_wanted(void);

/* Reads those that are for this device, less the ones that an earlier daemon applied to this plug of it. */
AtPlug *at_plug_new(DeviceState *state);
void at_plug_free(AtPlug *at_plug);

/* Whether any is left, and whether what it waits for may well come soon. @at_plug may be NULL. */
gboolean at_plug_is_waiting(const AtPlug *at_plug);
gboolean at_plug_is_expectant(const AtPlug *at_plug);

/* Applies those that are ready, each as a finished piece of work. The graph must have just been read. */
void at_plug_apply(AtPlug *at_plug);
