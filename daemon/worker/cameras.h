/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device's cameras and their modes, kept for as long as its graph stands. */
#pragma once

#include "device-state.h"

/* Carries out REQUEST_LIST_CAMERAS. */
void cameras_list(DeviceState *state, Request *request);

/* Has the next list made afresh. */
void cameras_forget(DeviceState *state);
