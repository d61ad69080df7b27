/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The properties of a format whose values have names, in the order in which media-ctl prints them. */
#pragma once

#include "format.h"
#include "value-name.h"

static const struct {
    const char *name;
    ValueSet set;
} format_properties[] = {
    {"field:", VALUES_FIELD}, {"colorspace:", VALUES_COLORSPACE},     {"xfer:", VALUES_XFER},
    {"ycbcr:", VALUES_YCBCR}, {"quantization:", VALUES_QUANTIZATION},
};

static inline guint32 format_property_get(const BusFormat *format, gsize index)
{
    return (guint32[]){format->field, format->colorspace, format->xfer_func, format->ycbcr_enc,
                       format->quantization}[index];
}

static inline void format_property_set(BusFormat *format, gsize index, guint16 value)
{
    ValueSet set = format_properties[index].set;

    if (set == VALUES_FIELD)
        format->field = value;
    else if (set == VALUES_COLORSPACE)
        format->colorspace = value;
    else if (set == VALUES_XFER)
        format->xfer_func = value;
    else if (set == VALUES_YCBCR)
        format->ycbcr_enc = value;
    else
        format->quantization = value;
}
