/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Carries out a client's request, on the device's worker. */
#pragma once

#include "keeper.h"

/* Sets the results of @request, or its error. */
void serve(Keeper *keeper, Request *request);
