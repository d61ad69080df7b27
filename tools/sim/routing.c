/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* G_ROUTING and S_ROUTING, in the layout that the device's kernel version has. */
#include <errno.h>

#include "stream.h"
#include "subdev.h"

/* V4L2_FRAME_DESC_ENTRY_MAX, which some vendors raise. */
#define MAX_ACTIVE 8

static guint count_active(const GArray *wires)
{
    guint count = 0;

    WIRES_FOREACH(wire, wires)
        count += wire_is_active(wire);
    return count;
}

/* The kernel's helper looks at inactive routes too. */
static gboolean merges_streams(const GArray *wires)
{
    WIRES_FOREACH(wire, wires)
        WIRES_FOREACH(other, wires)
            if (wire != other && wire->source_pad == other->source_pad &&
                wire->source_stream == other->source_stream)
                return TRUE;
    return FALSE;
}

static int set_table(V4l2Call *call, guint32 which, guint count)
{
    const Model *model = device_model(call->device, call->entity);
    g_autoptr(GArray) wires = wires_new();

    for (const SubdevRoute *route = call->array; wires->len < count; route++) {
        Wire wire = {call->entity->id,  route->sink_pad,      route->sink_stream,
                     route->source_pad, route->source_stream, route->flags};
        if (!entity_can_have_wire(call->entity, &wire))
            return EINVAL;
        g_array_append_val(wires, wire);
    }
    if (count_active(wires) > MAX(MAX_ACTIVE, count_active(model->wires)))
        return E2BIG;
    if (which != V4L2_SUBDEV_FORMAT_TRY && !model->lax && stream_holds_entity(call->device, call->entity))
        return EBUSY;
    if (merges_streams(wires) && !merges_streams(model->wires))
        return ENXIO;
    if (subdev_for_call(call, which).is_trial) {
        g_clear_pointer(&call->file->trial_wires, g_array_unref);
        call->file->trial_wires = g_steal_pointer(&wires);
    } else {
        entity_set_wires(call->entity, WIRING_TABLE, g_steal_pointer(&wires));
    }

    Subdev subdev = subdev_for_call(call, which);
    subdev_reset_streams(&subdev);
    return 0;
}

/* Fills what fits, and returns how many there are. */
static guint get_table(V4l2Call *call, guint32 which, guint room)
{
    Subdev subdev = subdev_for_call(call, which);
    SubdevRoute *routes = call->array;
    guint count = 0;

    WIRES_FOREACH(wire, subdev.wires)
        if (count++ < room)
            *routes++ = (SubdevRoute){wire->sink_pad, wire->sink_stream, wire->source_pad,
                                      wire->source_stream, wire->flags};
    return count;
}

static int answer_old(V4l2Call *call, guint room)
{
    OldSubdevRouting *routing = call->argument;

    if (call->request == SUBDEV_OLD_S_ROUTING)
        return set_table(call, routing->which, room);
    routing->num_routes = get_table(call, routing->which, 0);
    if (routing->num_routes > room)
        return ENOSPC;
    get_table(call, routing->which, room);
    return 0;
}

int routing_answer(V4l2Call *call)
{
    SubdevRouting *routing = call->argument;
    gboolean is_old = _IOC_SIZE(call->request) == sizeof(OldSubdevRouting);
    guint room = (guint)(call->array_size / sizeof(SubdevRoute));
    int result = 0;

    if (call->entity->wiring != WIRING_TABLE ||
        is_old != (call->device->info.media_version < MEDIA_VERSION(6, 10)))
        return ENOTTY;
    if (is_old)
        return answer_old(call, room);
    if (call->device->info.media_version >= MEDIA_VERSION(7, 3) &&
        !(call->file->client_caps & SUBDEV_CLIENT_CAP_STREAMS))
        return EINVAL;
    if (call->request == SUBDEV_S_ROUTING)
        result = routing->num_routes > room ? EINVAL : set_table(call, routing->which, routing->num_routes);
    if (result == 0)
        routing->num_routes = get_table(call, routing->which, room);
    return result;
}
