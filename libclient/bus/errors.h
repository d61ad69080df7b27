/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What other code reports, as the program sees it. */
#pragma once

#include "common.h"

/*
 * Turns an error from GDBus or graph/ into an MgError that is safe to print, and frees it. @path, if not
 * NULL, is the object that was called. Cancellation passes through.
 */
GError *error_translate(GError *error, const char *path);
