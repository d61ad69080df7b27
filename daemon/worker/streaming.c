/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "streaming.h"

#include <errno.h>

#include "pipeline.h"

static int request_no_buffers(Driver *driver, const Entity *entity, guint32 type)
{
    /* Asking for none changes nothing on a queue that has none, and is refused on one that is another's. */
    struct v4l2_requestbuffers none = {.type = type, .memory = V4L2_MEMORY_MMAP};

    return type ? driver_ioctl(driver, entity, VIDIOC_REQBUFS, &none) : EINVAL;
}

gboolean streaming_on_node(Driver *driver, const Entity *entity)
{
    struct v4l2_capability capability = {0};

    if (!entity_is_io(entity))
        return FALSE;

    int code = driver_ioctl(driver, entity, VIDIOC_QUERYCAP, &capability);
    if (code != 0)
        return code == EBUSY;

    /* A node that takes both kinds becomes the one last asked for, and its link is validated as that. */
    code = request_no_buffers(driver, entity, entity_buffer_type(entity, &capability));
    if (code == EINVAL && capability.device_caps & V4L2_CAP_META_CAPTURE)
        code = request_no_buffers(driver, entity, V4L2_BUF_TYPE_META_CAPTURE);
    else if (code == EINVAL && capability.device_caps & V4L2_CAP_META_OUTPUT)
        code = request_no_buffers(driver, entity, V4L2_BUF_TYPE_META_OUTPUT);
    return code == EBUSY;
}

const Entity *streaming_through(Driver *driver, const Graph *graph, const Entity *entity)
{
    g_autofree guint8 *pads = g_new0(guint8, graph->n_pads + 1);

    for (guint i = 0; i < entity->n_pads; i++)
        if (!pads[pad_position(graph, entity->pads[i])])
            pipeline_add_pads(graph, entity->pads[i], NULL, NULL, pads);
    GRAPH_FOREACH_PAD(pad, graph)
        if (pads[pad_position(graph, pad)] && streaming_on_node(driver, pad->entity))
            return pad->entity;
    return NULL;
}
