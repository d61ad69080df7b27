/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What a driver returns. The input is dealt out, a byte to a field, as the answers to the daemon's ioctls,
 * with numbers kept small so that objects often refer to each other. The graph then goes to the planner.
 */
#include <errno.h>
#include <stdint.h>

#include "match.h"
#include "plan-acquire.h"
#include "route.h"
#include "topology.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);
int __wrap_ioctl(int fd, unsigned long request, void *argument);

static const uint8_t *input, *input_end;

/* The input's position at the last G_TOPOLOGY, so that the driver can repeat itself. */
static const uint8_t *last_answer;

static guint32 next(void)
{
    guint32 byte = input < input_end ? *input++ : 0;

    return byte == 0xff ? G_MAXUINT32 : byte;
}

static guint32 next_link_flags(void)
{
    guint32 byte = next();

    return (byte & 7) | (byte >> 6 & 3) << LINK_TYPE_SHIFT;
}

static guint32 next_function(void)
{
    static const guint32 functions[] = {0, MEDIA_ENT_F_IO_V4L, MEDIA_ENT_F_VID_MUX, MEDIA_ENT_F_CAM_SENSOR};

    return functions[next() % G_N_ELEMENTS(functions)];
}

/* Often with no NUL at all. */
static void fill_text(char *text, gsize size)
{
    memset(text, (int)next(), size);
    text[next() % size] = (char)next();
}

static int answer_topology(struct media_v2_topology *topology)
{
    const uint8_t *resume = next() % 2 && last_answer ? input : NULL;

    input = last_answer = resume ? last_answer : input;

    struct media_v2_topology room = *topology;
    topology->topology_version = next();
    topology->num_entities = next();
    topology->num_pads = next();
    topology->num_links = next();
    topology->num_interfaces = next() % 3;
    for (guint i = 0; i < MIN(room.num_entities, topology->num_entities); i++) {
        struct media_v2_entity *row = (struct media_v2_entity *)(uintptr_t)room.ptr_entities + i;
        row->id = next();
        row->function = next_function();
        fill_text(row->name, sizeof(row->name));
    }
    for (guint i = 0; i < MIN(room.num_pads, topology->num_pads); i++) {
        struct media_v2_pad *row = (struct media_v2_pad *)(uintptr_t)room.ptr_pads + i;
        row->id = next();
        row->entity_id = next();
        row->index = next();
        row->flags = next();
    }
    for (guint i = 0; i < MIN(room.num_links, topology->num_links); i++) {
        struct media_v2_link *row = (struct media_v2_link *)(uintptr_t)room.ptr_links + i;
        row->id = next();
        row->source_id = next();
        row->sink_id = next();
        row->flags = next_link_flags();
    }
    for (guint i = 0; i < MIN(room.num_interfaces, topology->num_interfaces); i++) {
        struct media_v2_interface *row = (struct media_v2_interface *)(uintptr_t)room.ptr_interfaces + i;
        row->id = next();
        row->intf_type = MEDIA_INTF_T_V4L_BASE + next();
    }
    input = resume ?: input;
    return 0;
}

static int answer_old(unsigned long request, void *argument)
{
    static struct media_entity_desc entity;

    if (request == MEDIA_IOC_ENUM_ENTITIES) {
        entity.id = next();
        entity.type = next_function();
        entity.pads = next();
        entity.links = next();
        entity.dev.major = next() % 2 ? 4000 : 0; /* no real device has this number */
        fill_text(entity.name, sizeof(entity.name));
        *(struct media_entity_desc *)argument = entity;
        return entity.id ? 0 : EINVAL;
    }

    /* Links may have been added since they were counted. */
    const struct media_links_enum *links = argument;
    for (guint i = 0; i < entity.pads; i++)
        links->pads[i].flags = next();
    for (guint i = 0, count = entity.links + next() % 4; i < count; i++) {
        links->links[i].source.entity = next();
        links->links[i].source.index = next();
        links->links[i].sink.entity = next();
        links->links[i].sink.index = next();
        links->links[i].flags = next_link_flags();
    }
    return 0;
}

static int answer(unsigned long request, void *argument)
{
    static const int failures[] = {ENOSPC, ENOTTY, EIO, ENOMEM};
    guint32 choice = next();

    if (choice >= 0xf0)
        return failures[choice % G_N_ELEMENTS(failures)];
    if (request == MEDIA_IOC_G_TOPOLOGY)
        return answer_topology(argument);
    if (request != MEDIA_IOC_DEVICE_INFO)
        return answer_old(request, argument);

    struct media_device_info *info = argument;
    info->media_version = choice % 2 ? 4 << 16 : 6 << 16;
    fill_text(info->driver, sizeof(info->driver));
    fill_text(info->bus_info, sizeof(info->bus_info));
    return 0;
}

int __wrap_ioctl(int fd, unsigned long request, void *argument)
{
    errno = answer(request, argument);
    return errno ? -1 : 0;
}

static void try_routes(Graph *graph)
{
    g_autoptr(Ledger) ledger = ledger_new(graph);

    g_assert(g_utf8_validate(graph->info.driver, -1, NULL));
    GRAPH_FOREACH_ENTITY(entity, graph) {
        g_autoptr(GError) error = NULL;
        g_autoptr(GArray) routes = route_specs_new();
        RouteSpec route = {match_name_for(graph, entity), g_strdup("")};

        g_array_append_val(routes, route);
        g_autoptr(Plan) plan = plan_acquire(ledger, &(AcquireRequest){.routes = routes}, NULL, &error);
        g_assert(g_utf8_validate(plan ? entity->name : error->message, -1, NULL));
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    g_autoptr(Topology) topology = topology_new();
    g_autoptr(Graph) graph = NULL;
    const MediaNode node = {.path = "/dev/media0", .fd = -1};

    input = data;
    input_end = data + size;
    last_answer = NULL;
    for (guint i = 0; i < 3; i++) {
        g_autofree guint8 *enabled = g_new(guint8, graph ? graph->n_links : 0);
        g_autoptr(GError) error = NULL;
        Graph *fresh;

        gboolean read = topology_read(topology, &node, graph, enabled, &fresh, &error);
        g_assert(read == !error);
        if (fresh) {
            graph_free(graph);
            graph = fresh;
            try_routes(graph);
        }
    }
    return 0;
}
