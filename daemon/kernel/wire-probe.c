/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "wire-probe.h"

#include <errno.h>

/* More pads than any crossbar has. The probe's cost grows with their square. */
#define MOST_PADS 128

typedef struct {
    Driver *driver;
    const Entity *entity;
    BusFormat *formats; /* by pad index; empty for a pad that is on no wire */
    GArray *wires;
} Probe;

static int exchange(const Probe *probe, unsigned long request, guint32 which, guint32 pad, BusFormat *format)
{
    return driver_exchange_format(probe->driver, probe->entity, request, which, pad, 0, format);
}

static gboolean is_wired(const Probe *probe, guint32 pad, guint32 direction)
{
    return probe->formats[pad].width && (probe->entity->pads[pad]->flags & direction);
}

static gboolean same_size(const BusFormat *a, const BusFormat *b)
{
    return a->width == b->width && a->height == b->height;
}

static gboolean leads_to_metadata(const Pad *pad)
{
    ENTITY_FOREACH_LINK(link, pad->entity)
        if ((link->source_pad == pad && entity_is_metadata_node(link->sink)) ||
            (link->sink_pad == pad && entity_is_metadata_node(link->source)))
            return TRUE;
    return FALSE;
}

/* Returns FALSE if the entity has no table to hide. *@gap tells that a pad for pictures is on no wire. */
static gboolean read_pads(const Probe *probe, gboolean *gap)
{
    for (guint32 pad = 0; pad < probe->entity->n_pads; pad++) {
        BusFormat active = {0};
        int code = exchange(probe, VIDIOC_SUBDEV_G_FMT, V4L2_SUBDEV_FORMAT_TRY, pad, &probe->formats[pad]);

        /* Pads of no size are for metadata, and would seem to follow each other. */
        if (code == 0 && probe->formats[pad].width)
            continue;
        if (code != EINVAL ||
            exchange(probe, VIDIOC_SUBDEV_G_FMT, V4L2_SUBDEV_FORMAT_ACTIVE, pad, &active) != EINVAL)
            return FALSE;

        /* Some drivers that know nothing of wires have no format for their statistics either. */
        *gap |= !leads_to_metadata(probe->entity->pads[pad]);
    }
    return TRUE;
}

static gboolean change_size(const Probe *probe, guint32 sink)
{
    static const guint32 sizes[][2] = {{800, 600}, {1280, 720}};
    BusFormat *format = &probe->formats[sink];

    for (gsize i = 0; i < G_N_ELEMENTS(sizes); i++) {
        BusFormat before = *format, wanted = before;
        wanted.width = sizes[i][0] + 32 * sink;
        wanted.height = sizes[i][1];
        if (exchange(probe, VIDIOC_SUBDEV_S_FMT, V4L2_SUBDEV_FORMAT_TRY, sink, &wanted) != 0)
            return FALSE;
        *format = wanted;
        if (!same_size(&before, format))
            return TRUE;
    }
    return FALSE;
}

static void add_wire(const Probe *probe, guint32 sink, guint32 source)
{
    wires_add(probe->wires, &(Wire){probe->entity->id, sink, 0, source, 0, WIRE_ACTIVE});
}

static void follow_sink(const Probe *probe, guint32 sink)
{
    if (!change_size(probe, sink))
        return;
    for (guint32 source = 0; source < probe->entity->n_pads; source++) {
        BusFormat *format = &probe->formats[source], before = *format;
        if (is_wired(probe, source, MEDIA_PAD_FL_SOURCE) &&
            exchange(probe, VIDIOC_SUBDEV_G_FMT, V4L2_SUBDEV_FORMAT_TRY, source, format) == 0 &&
            !same_size(format, &before) && same_size(format, &probe->formats[sink]))
            add_wire(probe, sink, source);
    }
}

/* A multiplexer's idle input leads nowhere, and a composer's output follows several. Neither has a table. */
static gboolean explains_every_pad(const Probe *probe)
{
    for (guint32 pad = 0; pad < probe->entity->n_pads; pad++) {
        guint count = 0;
        WIRES_FOREACH(wire, probe->wires)
            count += wire_touches_pad(wire, probe->entity->id, pad);
        if ((probe->formats[pad].width && count == 0) ||
            (is_wired(probe, pad, MEDIA_PAD_FL_SOURCE) && count > 1))
            return FALSE;
    }
    return probe->wires->len > 0 && probe->wires->len <= WIRE_MAX_PER_ENTITY;
}

GArray *wire_probe(Driver *driver, const Entity *entity)
{
    if (entity->n_pads < 3 || entity->n_pads > MOST_PADS)
        return NULL;

    g_autofree BusFormat *formats = g_new0(BusFormat, entity->n_pads);
    g_autoptr(GArray) wires = wires_new();
    Probe probe = {driver, entity, formats, wires};
    gboolean gap = FALSE;
    guint n_sinks = 0, only_sink = 0;

    if (!read_pads(&probe, &gap))
        return NULL;
    for (guint32 pad = 0; pad < entity->n_pads; pad++) {
        n_sinks += is_wired(&probe, pad, MEDIA_PAD_FL_SINK);
        only_sink = is_wired(&probe, pad, MEDIA_PAD_FL_SINK) ? pad : only_sink;
    }
    for (guint32 pad = 0; pad < entity->n_pads; pad++) {
        /* With one input there is no doubt where an output comes from, even if it is scaled. */
        if (n_sinks == 1 && gap && is_wired(&probe, pad, MEDIA_PAD_FL_SOURCE))
            add_wire(&probe, only_sink, pad);
        else if (n_sinks > 1 && is_wired(&probe, pad, MEDIA_PAD_FL_SINK))
            follow_sink(&probe, pad);
    }
    return explains_every_pad(&probe) ? g_steal_pointer(&wires) : NULL;
}
