/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "validate.h"

#include <errno.h>

#include "codes.h"
#include "video-node.h"
#include "window.h"

static gboolean validate_video(Calls *calls, const Port *node, const Port *pad, Mismatch *mismatch)
{
    Flow flow = {.exact = TRUE};
    VideoFormat video;

    /* Another lease's node is checked only when that starts, if at all, and may well be unset until then. */
    return node->tenure == TENURE_OTHER || !port_read_active(calls, pad, &flow.format) ||
           bus_code_is_metadata(flow.format.code) || !port_read_active_video(calls, node, &video) ||
           video_node_agrees(calls, node, &flow, &video) ||
           mismatch_at_video(mismatch, node, &flow.format, &video);
}

static gboolean validate_link(Calls *calls, const Port *source, const Port *sink, Mismatch *mismatch)
{
    BusFormat sent, needed;

    if (port_is_video(sink))
        return validate_video(calls, sink, source, mismatch);
    if (port_is_video(source))
        return validate_video(calls, source, sink, mismatch);
    return !port_read_active(calls, source, &sent) || !port_read_active(calls, sink, &needed) ||
           bus_formats_agree(&sent, &needed) || mismatch_at_pad(mismatch, sink, &sent, &needed);
}

const Port *validate_ports(Calls *calls, const Ports *ports, Mismatch *mismatch)
{
    PORTS_FOREACH(port, ports->all) {
        if (!port->is_sink)
            continue;
        PORTS_FOREACH(source, port->from)
            if (!validate_link(calls, source, port, mismatch))
                return port;
    }
    return NULL;
}

Delivery output_read(Calls *calls, const Output *output)
{
    Delivery delivery = {output->camera};
    BusFormat sent;

    if (!output->end)
        return delivery;
    port_read_active(calls, port_source(output->end), &sent);
    delivery.bus_code = sent.code;
    delivery.crop = window_read(calls, output->end);
    if (!port_is_video(output->end))
        delivery.video = (VideoFormat){.width = sent.width, .height = sent.height};
    else if (!port_read_active_video(calls, output->end, &delivery.video))
        delivery.video = (VideoFormat){0};
    return delivery;
}

const Entity *ports_find_busy_node(Calls *calls, const Ports *ports, gboolean own)
{
    for (guint i = 0; i < ports->stages->len; i++) {
        const Stage *stage = ports->stages->pdata[i];
        struct v4l2_requestbuffers none = {.type = stage->buffer_type, .memory = V4L2_MEMORY_MMAP};

        if (stage->buffer_type &&
            (!own || ports->holding->tenure(stage->entity->pads[0], 0, ports->holding->data) == TENURE_OWN) &&
            driver_ioctl(calls->driver, stage->entity, VIDIOC_REQBUFS, &none) == EBUSY)
            return stage->entity;
    }
    return NULL;
}
