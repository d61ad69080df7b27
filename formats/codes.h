/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What is known of bus codes and pixel formats without asking a driver. */
#pragma once

#include <glib.h>

/* What the data is, in the order in which it suits a caller who did not say. */
typedef enum {
    ENCODING_COLOUR,
    ENCODING_GREY,
    ENCODING_BAYER,
    ENCODING_COMPRESSED,
} Encoding;

Encoding bus_code_encoding(guint32 code);

/* A format that is not known here counts as colour. */
Encoding pixel_format_encoding(guint32 pixel_format);

/* Whether the code stands for embedded data, statistics or parameters. */
gboolean bus_code_is_metadata(guint32 code);

typedef enum {
    RARITY_USUAL,  /* what converters send by default */
    RARITY_HELD,   /* A pixel format holds it as it is. */
    RARITY_UNHELD, /* A driver may file it under a pixel format whose order is another. */
    N_RARITIES,
} Rarity;

Rarity bus_code_rarity(guint32 code);

/* Whether both are RGB, both YUV, both Bayer, and so on. */
gboolean bus_codes_are_akin(guint32 code, guint32 other);

/* FALSE for what drivers accept but no hardware does: making a Bayer pattern out of anything but itself. */
gboolean bus_code_can_become(guint32 code, guint32 output);

/* The code of the same raw data padded to 16 bits, or 0. */
guint32 bus_code_widened(guint32 code);

/* The pixel formats that hold a code's data unconverted, the plainest first. 0 after the last. */
guint32 bus_code_pixel_format(guint32 code, guint index);
gboolean bus_code_is_held_by(guint32 code, guint32 pixel_format);

/* Whether @pixel_format holds @code's data as it is, or YUV data merely sorted into planes. */
gboolean bus_code_pairs_with(guint32 code, guint32 pixel_format);

/* Whether @pixel_format is a Bayer format, and of another pattern or depth than @code. */
gboolean bus_code_excludes(guint32 code, guint32 pixel_format);

/* Lists of codes or pixel formats, as GArrays of guint32 in an order that matters. */
GArray *codes_new(void);
gboolean codes_contain(const GArray *codes, guint32 code);

/* Appends @code unless it is 0 or there already. */
void codes_add(GArray *codes, guint32 code);

static inline guint32 codes_at(const GArray *codes, guint position)
{
    return g_array_index(codes, guint32, position);
}
