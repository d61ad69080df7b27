/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wire.h"

#include <string.h>

static const char *const wiring_names[] = {[WIRING_UNKNOWN] = "unknown",
                                           [WIRING_TABLE] = "table",
                                           [WIRING_QUIRK] = "quirk",
                                           [WIRING_PROBE] = "probe"};

const char *wiring_name(Wiring wiring)
{
    return wiring_names[wiring];
}

Wiring wiring_from_name(const char *name)
{
    for (gsize i = 0; i < G_N_ELEMENTS(wiring_names); i++)
        if (g_strcmp0(wiring_names[i], name) == 0)
            return (Wiring)i;
    return WIRING_UNKNOWN;
}

GArray *wires_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(Wire));
}

gboolean wire_touches_stream(const Wire *wire, guint32 entity, guint32 pad, guint32 stream)
{
    return wire->entity == entity && ((wire->sink_pad == pad && wire->sink_stream == stream) ||
                                      (wire->source_pad == pad && wire->source_stream == stream));
}

gboolean wire_meets(const Wire *wire, const Wire *other)
{
    return wire_touches_stream(wire, other->entity, other->sink_pad, other->sink_stream) ||
           wire_touches_stream(wire, other->entity, other->source_pad, other->source_stream);
}

gboolean wires_contain(const GArray *wires, const Wire *wire)
{
    WIRES_FOREACH(other, wires)
        if (wire_is_active(other) && memcmp(other, wire, G_STRUCT_OFFSET(Wire, flags)) == 0)
            return TRUE;
    return FALSE;
}

void wires_add(GArray *wires, const Wire *wire)
{
    if (wire_is_active(wire) && !wires_contain(wires, wire))
        g_array_append_vals(wires, wire, 1);
}

static gboolean has_all_active(const GArray *wires, const GArray *of)
{
    WIRES_FOREACH(wire, of)
        if (wire_is_active(wire) && !wires_contain(wires, wire))
            return FALSE;
    return TRUE;
}

gboolean wires_same_active(const GArray *a, const GArray *b)
{
    return wires_equal(a, b) || (has_all_active(a, b) && has_all_active(b, a));
}

gboolean wires_equal(const GArray *a, const GArray *b)
{
    guint count = a ? a->len : 0;

    return count == (b ? b->len : 0) && (count == 0 || memcmp(a->data, b->data, count * sizeof(Wire)) == 0);
}
