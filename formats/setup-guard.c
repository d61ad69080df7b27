/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps a set-up from writing under a stream, and takes back what it has written. */
#include "graph-error.h"
#include "safe-text.h"
#include "setup-private.h"
#include "snapshot.h"
#include "validate.h"
#include "video-node.h"

static void append_standing(Setup *setup, GString *text)
{
    Delivery standing = output_read(&setup->calls, setup_first_output(setup));
    Port *end = setup_first_output(setup)->end;
    const Port *feeder = end ? port_feeder(end) : NULL;

    /* The node itself can still be set, to whatever holds the data on its link. */
    if (!setup->own_busy && feeder && feeder->settable && port_is_video(end)) {
        g_autoptr(GArray) choices =
            video_node_list_choices(&setup->calls, end, &(Flow){feeder->present, TRUE});
        standing.video = (VideoFormat){.pixel_format = choices->len > 0 ? codes_at(choices, 0) : 0,
                                       .width = feeder->present.width,
                                       .height = feeder->present.height};
    }

    g_autofree char *format = video_format_describe(&standing.video);
    if (standing.video.pixel_format)
        g_string_append_printf(text, "; until it stops, only %s can be had", format);
}

gboolean setup_fail_busy(Setup *setup, const Port *port)
{
    const Holding *holding = setup->job->holding;
    const Entity *node = setup->own_busy ?: setup->busy;
    g_autofree char *name = text_quote(port_entity(port)->name);
    g_autofree char *node_name = text_quote(node->name);
    g_autofree char *holder = holding->tenure(node->pads[0], 0, holding->data) == TENURE_OTHER
                                  ? holding->describe_holder(node->pads[0], 0, holding->data)
                                  : g_strdup("a program");
    g_autoptr(GString) text = g_string_new("");

    g_clear_error(&setup->calls.failure);
    setup_lift_budget(setup);
    g_string_printf(text, "Cannot set the format of %s: %s has buffers on %s", name, holder, node_name);
    append_standing(setup, text);
    g_clear_error(&setup->calls.failure);
    return graph_fail(&setup->calls.failure, GRAPH_ERROR_BUSY, "%s", text->str);
}

static gboolean is_writable(const Setup *setup, guint32 entity, guint32 pad, guint32 stream)
{
    const Holding *holding = setup->job->holding;

    return holding->tenure(graph_entity(holding->graph, entity)->pads[pad], stream, holding->data) !=
           TENURE_OTHER;
}

static void take_snapshot(Setup *setup)
{
    Formats *before = setup->before = formats_new();

    for (guint i = 0; i < setup->ports->stages->len; i++) {
        const Stage *stage = setup->ports->stages->pdata[i];
        if (stage->role == ROLE_SUBDEV ||
            (stage->role == ROLE_VIDEO && is_writable(setup, stage->entity->id, 0, 0)))
            snapshot_read(setup->job->driver, stage->entity, before);
    }
    for (guint i = before->pads->len; i-- > 0;) {
        const PadFormat *row = &g_array_index(before->pads, PadFormat, i);
        if (!is_writable(setup, row->entity, row->pad, row->stream))
            g_array_remove_index(before->pads, i);
    }
    CAMERAS_FOREACH(camera, setup->cameras) {
        if (camera->signal.state == SIGNAL_NEW)
            snapshot_read_timings(setup->job->driver, port_entity(camera->search.source), before);
        camera_remember(camera, setup->job->origins, FALSE);
    }
    if (setup->job->announce)
        setup->job->announce(before, setup->job->data);
}

gboolean setup_begin_write(Setup *setup, const Port *port, gboolean is_private)
{
    if (setup->own_busy || (setup->busy && !is_private))
        return setup_fail_busy(setup, port);
    if (!setup->before)
        take_snapshot(setup);
    return TRUE;
}

void setup_put_back(Setup *setup)
{
    GError *failure = g_steal_pointer(&setup->calls.failure);

    setup_lift_budget(setup);
    for (guint i = 0; i < setup->ports->stages->len; i++)
        snapshot_restore(setup->job->driver, ((Stage *)setup->ports->stages->pdata[i])->entity,
                         setup->before);
    CAMERAS_FOREACH(camera, setup->cameras) {
        if (camera->head)
            pace_restore(&setup->calls, camera->head, &camera->pace);
        camera->search.crops = camera->cropped;
        g_clear_error(&setup->calls.failure);
    }
    setup->calls.failure = failure;
}
