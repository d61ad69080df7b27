/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A device's Origins as a file, since a restart must not make the last lease's formats the new origins. */
#pragma once

#include "origins.h"
#include "store.h"

/* Empty if there is no such file, or it cannot be used. */
GArray *origins_load(Store *store);
void origins_save(Store *store, const GArray *origins);
