/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* media-ctl's names for the values in a format and in DV timings. */
#pragma once

#include "format.h"

typedef enum {
    VALUES_FIELD,
    VALUES_COLORSPACE,
    VALUES_XFER,
    VALUES_YCBCR,
    VALUES_QUANTIZATION,
    /* The values of these are bits. */
    VALUES_DV_STANDARDS,
    VALUES_DV_CAPABILITIES,
    VALUES_DV_FLAGS,
    /* The errno of a detection that failed, such as "no-link". */
    VALUES_DV_QUERY,
} ValueSet;

/* NULL for a value that has no name. */
const char *value_name(ValueSet set, guint32 value);

/* Takes a name in any case, old ones too. */
gboolean value_from_name(ValueSet set, const char *name, guint32 *value);

/* Every name of @set, with ", " between them. */
char *value_list_names(ValueSet set);

/* Such as "CEA-861,DMT", with the bits that have no name as one number in hexadecimal. */
char *value_bits_to_names(ValueSet set, guint32 bits);

/* The reverse. It passes over words that it does not know. */
guint32 value_bits_from_names(ValueSet set, const char *text);

/* Such as "crop.bounds". */
const char *value_rectangle_name(Rectangle rectangle);

/* As bus_code_from_string(), but also takes the short names of old scripts and dumps, such as "SGRBG10". */
guint32 value_bus_code_from_name(const char *name);
