/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Carries out a client's request, on the device's worker. */
#pragma once

#include "device-state.h"

/* Sets the results of @request, or its error. */
void dispatch_request(DeviceState *state, Request *request);
