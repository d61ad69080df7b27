/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is known of bus codes and pixel formats without asking a driver. */
#pragma once

#include <glib.h>

/* Whether the code stands for embedded data, statistics or parameters. */
gboolean bus_code_is_metadata(guint32 code);

/* The pixel formats that hold a code's data unconverted, the plainest first. 0 after the last. */
guint32 bus_code_pixel_format(guint32 code, guint index);

/* Whether @pixel_format is a Bayer format, and of another pattern or depth than @code. */
gboolean bus_code_excludes(guint32 code, guint32 pixel_format);
