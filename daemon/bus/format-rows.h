/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The answer to GetFormats. */
#pragma once

#include "bus-source.h"
#include "format.h"

/* Appends a(uuua{sv}), a(ua{sv}) and a(uua{sv}). Returns a negative errno on failure. */
int format_rows_append(sd_bus_message *message, const Formats *formats);
