/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "apply-dbus.h"
#include "arguments.h"
#include "format-dbus.h"
#include "format-rows.h"
#include "match.h"
#include "objects.h"
#include "wire-rows.h"

PROPERTY(get_id, Device, "s", self->id)
PROPERTY(get_node, Device, "s", self->plug->node)
PROPERTY(get_driver, Device, "s", self->view.graph->info.driver)
PROPERTY(get_model, Device, "s", self->view.graph->info.model)
PROPERTY(get_serial, Device, "s", self->view.graph->info.serial)
PROPERTY(get_bus_info, Device, "s", self->view.graph->info.bus_info)
PROPERTY(get_hardware_revision, Device, "u", self->view.graph->info.hw_revision)
PROPERTY(get_driver_version, Device, "u", self->view.graph->info.driver_version)
PROPERTY(get_media_version, Device, "u", self->view.graph->info.media_version)
PROPERTY(get_topology_version, Device, "t", self->view.graph->topology_version)
PROPERTY(get_generation, Device, "t", self->view.generation)
PROPERTY(get_locked, Device, "b", self->view.outsider.held)
PROPERTY(get_lock_pid, Device, "u", self->view.outsider.pid)

GETTER(get_leases)
{
    return lease_dbus_append_paths(reply, ((Cursor *)data)->device->view.claims);
}

static int append_entity(sd_bus_message *reply, const void *rows, guint i)
{
    const Entity *entity = (const Entity *)rows + i;

    return sd_bus_message_append(reply, "(usuu)", entity->id, entity->name, entity->function, entity->flags);
}

/* Most of a graph's rows. sd_bus_message_append() is slower, since it parses its signature each time. */
static int append_four(sd_bus_message *reply, const guint32 numbers[4])
{
    int result = sd_bus_message_open_container(reply, 'r', "uuuu");

    for (int i = 0; result >= 0 && i < 4; i++)
        result = sd_bus_message_append_basic(reply, 'u', &numbers[i]);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

static int append_pad(sd_bus_message *reply, const void *rows, guint i)
{
    const Pad *pad = (const Pad *)rows + i;

    return append_four(reply, (guint32[]){pad->id, pad->entity_id, pad->index, pad->flags});
}

static int append_link(sd_bus_message *reply, const void *rows, guint i)
{
    const Link *link = (const Link *)rows + i;

    return append_four(reply, (guint32[]){link->id, link->source_id, link->sink_id, link->flags});
}

static int append_interface(sd_bus_message *reply, const void *rows, guint i)
{
    const Interface *interface = (const Interface *)rows + i;

    return sd_bus_message_append(reply, "(uuuuus)", interface->id, interface->type, interface->flags,
                                 interface->major, interface->minor, interface->path);
}

static int append_spec(sd_bus_message *reply, const void *rows, guint i)
{
    const LinkSpec *spec = (const LinkSpec *)rows + i;

    return sd_bus_message_append(reply, "(susu)", spec->source, spec->source_pad, spec->sink, spec->sink_pad);
}

static int append_state(sd_bus_message *reply, const void *rows, guint i)
{
    const LinkState *state = (const LinkState *)rows + i;

    return sd_bus_message_append(reply, "(ub)", state->id, state->enabled);
}

static int append_rows(sd_bus_message *reply, const char *element, const void *rows, guint count,
                       int (*append_row)(sd_bus_message *, const void *, guint))
{
    int result = sd_bus_message_open_container(reply, 'a', element);

    for (guint i = 0; result >= 0 && i < count; i++)
        result = append_row(reply, rows, i);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

static int append_topology(sd_bus_message *reply, const Device *device, const Request *request)
{
    const Graph *graph = device->view.graph;
    int result = sd_bus_message_append(reply, "t", device->view.generation);

    if (result >= 0)
        result = append_rows(reply, "(usuu)", graph->entities, graph->n_entities, append_entity);
    if (result >= 0)
        result = append_rows(reply, "(uuuu)", graph->pads, graph->n_pads, append_pad);
    if (result >= 0)
        result = append_rows(reply, "(uuuu)", graph->links, graph->n_links, append_link);
    if (result >= 0)
        result = append_rows(reply, "(uuuuus)", graph->interfaces, graph->n_interfaces, append_interface);
    return result;
}

static int append_wires(sd_bus_message *reply, const Device *device, const Request *request)
{
    return wire_rows_append_graph(reply, device->view.graph);
}

static int append_formats(sd_bus_message *reply, const Device *device, const Request *request)
{
    return format_rows_append(reply, request->formats);
}

static int append_found(sd_bus_message *reply, const Device *device, const Request *request)
{
    return append_rows(reply, "(susu)", request->found->data, request->found->len, append_spec);
}

static int append_changed(sd_bus_message *reply, const Device *device, const Request *request)
{
    return append_rows(reply, "(ub)", request->changed->data, request->changed->len, append_state);
}

static int append_cameras(sd_bus_message *reply, const Device *device, const Request *request)
{
    return format_dbus_append_cameras(reply, device->view.graph, request->cameras);
}

static int append_lease(sd_bus_message *reply, const Device *device, const Request *request)
{
    return path_append(reply, path_of_lease(request->granted->serial));
}

typedef gboolean (*ReadArguments)(sd_bus_message *message, Request *request, GError **error);

static int handle(sd_bus_message *message, const Cursor *cursor, RequestKind kind, ReadArguments read_list,
                  AppendResults append)
{
    g_autoptr(Request) request = request_new(kind);
    g_autoptr(GError) error = NULL;
    gboolean has_options = kind == REQUEST_SETUP || kind == REQUEST_ACQUIRE;

    if ((read_list && !read_list(message, request, &error)) ||
        (has_options && !arguments_read_options(message, request, &error)))
        return reply_with_error(message, error);
    return gate_enter(cursor->gate, message, cursor->device, g_steal_pointer(&request), append);
}

static int get_topology(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_READ, NULL, append_topology);
}

static int get_wires(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_READ, NULL, append_wires);
}

static int get_formats(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_READ_FORMATS, NULL, append_formats);
}

static int list_cameras(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_LIST_CAMERAS, NULL, append_cameras);
}

static int find_routes(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_FIND_ROUTES, arguments_read_routes, append_found);
}

static int setup_links(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_SETUP, arguments_read_links, append_changed);
}

static int acquire(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_ACQUIRE, arguments_read_links, append_lease);
}

static int acquire_routes(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_ACQUIRE, arguments_read_routes, append_lease);
}

static int lend(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return handle(message, data, REQUEST_ACQUIRE, NULL, append_lease);
}

static const sd_bus_vtable vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Id", "s", get_id, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("DeviceNode", "s", get_node, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Driver", "s", get_driver, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Model", "s", get_model, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Serial", "s", get_serial, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("BusInfo", "s", get_bus_info, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("HardwareRevision", "u", get_hardware_revision, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("DriverVersion", "u", get_driver_version, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("MediaVersion", "u", get_media_version, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("TopologyVersion", "t", get_topology_version, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Generation", "t", get_generation, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Leases", "ao", get_leases, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Locked", "b", get_locked, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("LockPid", "u", get_lock_pid, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_METHOD_WITH_ARGS("GetTopology", SD_BUS_NO_ARGS,
                            SD_BUS_RESULT("t", generation, "a(usuu)", entities, "a(uuuu)", pads, "a(uuuu)",
                                          links, "a(uuuuus)", interfaces),
                            get_topology, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("GetWires", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(usa(uuuuu))", wires), get_wires,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("GetFormats", SD_BUS_NO_ARGS,
                            SD_BUS_RESULT("a(uuua{sv})", pads, "a(ua{sv})", nodes, "a(uua{sv})", timings),
                            get_formats, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("ListCameras", SD_BUS_NO_ARGS, SD_BUS_RESULT("a(usaa{sv})", cameras),
                            list_cameras, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("FindRoutes", SD_BUS_ARGS("a(ss)", routes), SD_BUS_RESULT("a(susu)", links),
                            find_routes, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("SetupLinks", SD_BUS_ARGS("a(susub)", links, "a{sv}", options),
                            SD_BUS_RESULT("a(ub)", changed), setup_links, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("Apply", SD_BUS_ARGS("a{sv}", settings), SD_BUS_RESULT("a{sv}", outcome),
                            apply_dbus_to_device, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("Acquire", SD_BUS_ARGS("a(susu)", links, "a{sv}", options),
                            SD_BUS_RESULT("o", lease), acquire, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("AcquireRoutes", SD_BUS_ARGS("a(ss)", routes, "a{sv}", options),
                            SD_BUS_RESULT("o", lease), acquire_routes, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("Lend", SD_BUS_ARGS("a{sv}", options), SD_BUS_RESULT("o", lease), lend,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

Device *device_dbus_lookup(const Broker *broker, const char *path, const char **rest)
{
    const char *id = path_below(path, DEVICES_PATH);

    if (!id)
        return NULL;
    *rest = strchrnul(id, '/');
    return broker_device(broker, id, (gsize)(*rest - id));
}

static int find(sd_bus *bus, const char *path, const char *interface, void *data, void **found,
                sd_bus_error *error)
{
    Cursor *cursor = *found = data;
    const char *rest;

    cursor->object = cursor->device = device_dbus_lookup(cursor->broker, path, &rest);
    return cursor->device && *rest == '\0';
}

static void list_objects(GPtrArray *paths, const Device *device, ObjectKind kind)
{
    const Graph *graph = device->view.graph;

    for (guint i = 0; i < object_count(graph, kind); i++)
        g_ptr_array_add(paths, path_of_object(device->id, kind, object_id_at(graph, kind, i)));
}

/* Introspection wants only the children of @prefix. GetManagedObjects, at the root, wants everything. */
static int enumerate(sd_bus *bus, const char *prefix, void *data, char ***nodes, sd_bus_error *error)
{
    const Broker *broker = ((Cursor *)data)->broker;
    GPtrArray *paths = g_ptr_array_new();
    const char *rest;
    const Device *parent = device_dbus_lookup(broker, prefix, &rest);

    for (ObjectKind kind = 0; parent && kind < N_OBJECT_KINDS; kind++) {
        if (*rest == '\0' && object_count(parent->view.graph, kind) > 0)
            g_ptr_array_add(paths, g_strconcat(prefix, "/", object_folder(kind), NULL));
        else if (*rest != '\0' && g_str_equal(rest + 1, object_folder(kind)))
            list_objects(paths, parent, kind);
    }

    g_autoptr(GPtrArray) devices = path_below(prefix, DEVICES_PATH) ? NULL : broker_devices(broker);
    for (guint i = 0; devices && i < devices->len; i++) {
        const Device *device = devices->pdata[i];
        g_ptr_array_add(paths, path_of_device(device->id));
        for (ObjectKind kind = 0; !g_str_equal(prefix, DEVICES_PATH) && kind < N_OBJECT_KINDS; kind++)
            list_objects(paths, device, kind);
    }
    g_ptr_array_add(paths, NULL);
    *nodes = (char **)g_ptr_array_free(paths, FALSE);
    return 1;
}

int device_dbus_register(sd_bus *bus, Cursor *cursor)
{
    int result = sd_bus_add_fallback_vtable(bus, NULL, DEVICES_PATH, DEVICE_INTERFACE, vtable, find, cursor);

    return result < 0 ? result : sd_bus_add_node_enumerator(bus, NULL, DEVICES_PATH, enumerate, cursor);
}
