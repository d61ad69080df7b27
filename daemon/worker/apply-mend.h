/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Fits the rest of a lease's pipeline to the values that its holder has spelled out. */
#pragma once

#include "applied.h"
#include "device-state.h"
#include "driver.h"
#include "settings.h"

/*
 * Mends @lease as Configure does, as far as that leaves what @settings have just set, and brings its
 * deliveries up to date. If the pipeline will not stream after all, @applied gets a note of it.
 */
void apply_mend(DeviceState *state, Driver *driver, const Settings *settings, const Claim *lease,
                Applied *applied);
