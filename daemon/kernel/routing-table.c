/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "routing-table.h"

#include <errno.h>
#include <stdint.h>

/* Enough for most tables. The kernel copies all the room that it is given, both ways. */
#define FIRST_ROOM 16

/* *@count is how many of @routes are filled in, before and after. */
static int exchange(Driver *driver, const Entity *entity, gboolean write, guint32 which, SubdevRoute *routes,
                    guint32 room, guint32 *count)
{
    SubdevRouting routing = {which, room, (uintptr_t)routes, *count};
    OldSubdevRouting old = {which, write ? *count : room, (uintptr_t)routes};
    int code = driver_ioctl(driver, entity, write ? SUBDEV_S_ROUTING : SUBDEV_G_ROUTING, &routing);

    *count = routing.num_routes;
    if (code != ENOTTY)
        return code == 0 && *count > room && !write ? ENOSPC : code;
    code = driver_ioctl(driver, entity, write ? SUBDEV_OLD_S_ROUTING : SUBDEV_OLD_G_ROUTING, &old);
    *count = old.num_routes;
    return code == 0 && *count > room && !write ? ENOSPC : code;
}

static int read_into(Driver *driver, const Entity *entity, guint32 which, guint32 room, GArray **table)
{
    g_autofree SubdevRoute *routes = g_new0(SubdevRoute, room);
    g_autoptr(GArray) wires = wires_new();
    guint32 count = 0;
    int code = exchange(driver, entity, FALSE, which, routes, room, &count);

    for (guint32 i = 0; code == 0 && i < count; i++) {
        const SubdevRoute *route = &routes[i];
        Wire wire = {entity->id,        route->sink_pad,      route->sink_stream,
                     route->source_pad, route->source_stream, route->flags};
        if (!entity_can_have_wire(entity, &wire))
            return EPROTO;
        g_array_append_val(wires, wire);
    }
    if (code == 0)
        *table = g_steal_pointer(&wires);
    return code;
}

static int read_table(Driver *driver, const Entity *entity, guint32 which, GArray **table)
{
    int code = read_into(driver, entity, which, FIRST_ROOM, table);

    if (code == ENOSPC)
        code = read_into(driver, entity, which, WIRE_MAX_PER_ENTITY, table);
    return code == ENOSPC ? EPROTO : code == EINVAL ? ENOTTY : code;
}

int routing_table_read(Driver *driver, const Entity *entity, GArray **table)
{
    return read_table(driver, entity, V4L2_SUBDEV_FORMAT_ACTIVE, table);
}

int routing_table_read_default(Driver *driver, const Entity *entity, GArray **table)
{
    return read_table(driver, entity, V4L2_SUBDEV_FORMAT_TRY, table);
}

static int write_table(Driver *driver, const Entity *entity, const GArray *table)
{
    g_autofree SubdevRoute *routes = g_new0(SubdevRoute, table->len + 1);
    guint32 count = 0;

    WIRES_FOREACH(wire, table)
        routes[count++] = (SubdevRoute){wire->sink_pad, wire->sink_stream, wire->source_pad,
                                        wire->source_stream, wire->flags};
    return exchange(driver, entity, TRUE, V4L2_SUBDEV_FORMAT_ACTIVE, routes, count, &count);
}

int routing_table_write(Driver *driver, const Entity *entity, const GArray *table)
{
    g_autoptr(GArray) result = NULL;
    int code = write_table(driver, entity, table);

    if (code != 0 || routing_table_read(driver, entity, &result) != 0 || wires_same_active(result, table))
        return code;
    write_table(driver, entity, entity->wires);
    return EINVAL;
}
