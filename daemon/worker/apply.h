/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Carries out a media-ctl command line or a profile, as one transaction. */
#pragma once

#include "device-state.h"
#include "settings.h"

/*
 * Applies @settings in media-ctl's order: for good, or else to what @lease has. A lease decides its own
 * links, so it takes from a profile only the other settings, and of those only what concerns it. The rest of
 * its pipeline is then fitted to them.
 *
 * On failure all is put back, and tidy_after_failure() follows. The graph must have just been read, and the
 * node be locked.
 */
Applied *apply_settings(DeviceState *state, Settings *settings, const Claim *lease, GError **error);

/* The entities (of Entity) whose formats or timings resolved @settings may change. */
GPtrArray *apply_list_entities(const Settings *settings);
