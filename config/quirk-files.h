/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "quirks.h"

typedef void (*QuirkWarning)(const char *path, const GError *error, const void *data);

/* Reads every installed quirk file. One that is broken is left out whole, and @warn is told. */
Quirks *quirk_files_load(QuirkWarning warn, const void *data);
