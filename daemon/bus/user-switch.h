/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Ends a lease that was left in an inactive login, when the user at the screen waits for it. */
#pragma once

#include "device.h"
#include "polkit.h"

typedef struct UserSwitch UserSwitch;

/* @polkit must outlive it. */
UserSwitch *user_switch_new(sd_bus *bus, Polkit *polkit);
void user_switch_free(UserSwitch *user_switch);

/* @request waits at @device, and @leases (of Claim) are now in its way. Their holders have been told so. */
void user_switch_waiting(UserSwitch *user_switch, Device *device, const Request *request, GPtrArray *leases);

/* @request waits no more. */
void user_switch_left(UserSwitch *user_switch, const Request *request);
