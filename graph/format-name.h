/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The names of bus codes and pixel formats, as media-ctl and v4l2-ctl write them. */
#pragma once

#include <glib.h>

/* Such as "SRGGB8_1X8", or NULL for a code that has none. */
const char *bus_code_name(guint32 code);

/* The next higher code that has a name, or 0. */
guint32 bus_code_after(guint32 code);

/* The name, or else the number in hexadecimal. */
char *bus_code_to_string(guint32 code);

/* Takes either, in any case and with or without "MEDIA_BUS_FMT_". Returns 0 for anything else. */
guint32 bus_code_from_string(const char *text);

/* Such as "YUYV" or "Y16 -BE", or else the number in hexadecimal. */
char *pixel_format_to_string(guint32 pixel_format);
guint32 pixel_format_from_string(const char *text);
