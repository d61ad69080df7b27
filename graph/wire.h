/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A wire joins a sink pad and stream to a source pad and stream inside an entity. V4L2 calls it a route. */
#pragma once

#include <glib.h>

#define WIRE_ACTIVE (1U << 0)
#define WIRE_IMMUTABLE (1U << 1)
#define WIRE_MAX_STREAM 63
#define WIRE_MAX_PER_ENTITY 256

/* Pads are named by their indexes. */
typedef struct {
    guint32 entity;
    guint32 sink_pad;
    guint32 sink_stream;
    guint32 source_pad;
    guint32 source_stream;
    guint32 flags;
} Wire;

/* Where an entity's wires come from. */
typedef enum {
    WIRING_UNKNOWN, /* it has none, and any input may reach any output */
    WIRING_TABLE,   /* its routing table, which can be rewritten */
    WIRING_QUIRK,
    WIRING_PROBE, /* a table that the kernel hides, since its streams API is off */
} Wiring;

/* "unknown", "table", "quirk" or "probe". A name that is none of these is WIRING_UNKNOWN. */
const char *wiring_name(Wiring wiring);
Wiring wiring_from_name(const char *name);

/* An empty GArray of Wire. */
GArray *wires_new(void);

static inline const Wire *wires_at(const GArray *wires, guint position)
{
    return &g_array_index(wires, Wire, position);
}

/* @wires may be NULL. */
/* NOLINTBEGIN(bugprone-macro-parentheses): the first argument is declared, not evaluated. */
#define WIRES_FOREACH(item, wires)                                                                           \
    for (const Wire *item = (wires) && (wires)->len ? wires_at(wires, 0) : NULL; item;                       \
         item = item == wires_at(wires, (wires)->len - 1) ? NULL : item + 1)
/* NOLINTEND(bugprone-macro-parentheses) */

static inline gboolean wire_is_active(const Wire *wire)
{
    return (wire->flags & WIRE_ACTIVE) != 0;
}

static inline gboolean wire_touches_pad(const Wire *wire, guint32 entity, guint32 pad)
{
    return wire->entity == entity && (wire->sink_pad == pad || wire->source_pad == pad);
}

gboolean wire_touches_stream(const Wire *wire, guint32 entity, guint32 pad, guint32 stream);

/* Whether the two have an end in common. */
gboolean wire_meets(const Wire *wire, const Wire *other);

/* Whether @wires has an active wire with the same two ends. */
gboolean wires_contain(const GArray *wires, const Wire *wire);

/* Appends an active @wire unless it is there already. */
void wires_add(GArray *wires, const Wire *wire);

/* Whether the two have the same active wires, in whatever order. */
gboolean wires_same_active(const GArray *a, const GArray *b);

/* Whether the two are the same in every respect. NULL is empty. */
gboolean wires_equal(const GArray *a, const GArray *b);
