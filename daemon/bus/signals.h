/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Turns the difference between two views of a device into signals. sd-bus looks at an object to announce
 * it, so what goes is announced before the change, and what comes or changes after it.
 */
#pragma once

#include "bus-source.h"
#include "device.h"

/* The arguments are those of DeviceObserver. */
void signals_before(sd_bus *bus, const Device *device, const View *next, const GArray *events);
void signals_after(sd_bus *bus, const Device *device, const View *previous, const GArray *events,
                   const GPtrArray *flipped);
void signals_release_requested(sd_bus *bus, const Claim *claim, const char *application);

/* Ended or Disturbed alone, for what happened before the daemon had its name. */
void signals_lease_event(sd_bus *bus, const LeaseEvent *event);
