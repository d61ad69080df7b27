/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "apply-dbus.h"
#include "arguments.h"
#include "format-dbus.h"
#include "objects.h"
#include "wire-rows.h"

int lease_dbus_append_paths(sd_bus_message *message, const GPtrArray *claims)
{
    int result = sd_bus_message_open_container(message, 'a', "o");

    for (guint i = 0; result >= 0 && i < claims->len; i++)
        result = path_append(message, path_of_lease(((Claim *)claims->pdata[i])->serial));
    return result < 0 ? result : sd_bus_message_close_container(message);
}

int append_ids(sd_bus_message *message, const GArray *ids)
{
    return sd_bus_message_append_array(message, 'u', ids->data, ids->len * sizeof(guint32));
}

PROPERTY(get_owner, Claim, "s", self->holder.owner)
PROPERTY(get_uid, Claim, "u", self->holder.uid)
PROPERTY(get_pid, Claim, "u", self->holder.pid)
PROPERTY(get_application, Claim, "s", self->holder.application)
PROPERTY(get_reason, Claim, "s", self->holder.reason)
PROPERTY(get_since, Claim, "t", self->since)
PROPERTY(get_lent, Claim, "b", self->lent)

GETTER(get_device)
{
    return path_append(reply, path_of_device(((Cursor *)data)->device->id));
}

GETTER(get_entities)
{
    return append_ids(reply, ((Claim *)((Cursor *)data)->object)->entities);
}

GETTER(get_links)
{
    return append_ids(reply, ((Claim *)((Cursor *)data)->object)->links);
}

GETTER(get_pads)
{
    return append_ids(reply, ((Claim *)((Cursor *)data)->object)->pads);
}

GETTER(get_wires)
{
    return wire_rows_append(reply, ((Claim *)((Cursor *)data)->object)->wires, TRUE);
}

GETTER(get_routes)
{
    const GArray *routes = ((Claim *)((Cursor *)data)->object)->routes;
    int result = sd_bus_message_open_container(reply, 'a', "(uu)");

    for (guint i = 0; result >= 0 && i < routes->len; i++) {
        const RouteEnds *ends = &g_array_index(routes, RouteEnds, i);
        result = sd_bus_message_append(reply, "(uu)", ends->source, ends->sink);
    }
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

GETTER(get_format)
{
    const Cursor *cursor = data;

    return format_dbus_append_deliveries(reply, cursor->device->view.graph,
                                         ((Claim *)cursor->object)->deliveries);
}

static int append_format(sd_bus_message *reply, const Device *device, const Request *request)
{
    return format_dbus_append_deliveries(reply, device->view.graph, request->configured->deliveries);
}

static int append_fd(sd_bus_message *reply, const Device *device, const Request *request)
{
    return sd_bus_message_append_basic(reply, 'h', &request->fd);
}

static int enter(sd_bus_message *message, const Cursor *cursor, Request *request, AppendResults append)
{
    request->lease = ((Claim *)cursor->object)->serial;
    return gate_enter(cursor->gate, message, cursor->device, request, append);
}

static int release(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return enter(message, data, request_new_end(0, "released"), NULL);
}

static int revoke_lease(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return enter(message, data, request_new_end(0, "revoked"), NULL);
}

static int configure(sd_bus_message *message, void *data, sd_bus_error *unused)
{
    g_autoptr(Request) request = request_new(REQUEST_CONFIGURE);
    g_autoptr(GError) error = NULL;

    if (!format_dbus_read_wish(message, &request->wish, &error))
        return reply_with_error(message, error);
    return enter(message, data, g_steal_pointer(&request), append_format);
}

static int open_node(sd_bus_message *message, void *data, sd_bus_error *unused)
{
    g_autoptr(Request) request = request_new(REQUEST_OPEN_NODE);
    g_autoptr(GError) error = NULL;

    if (!arguments_read_string(message, "The entity's name", &request->entity, &error))
        return reply_with_error(message, error);
    return enter(message, data, g_steal_pointer(&request), append_fd);
}

static int allocate_request(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return enter(message, data, request_new(REQUEST_ALLOCATE), append_fd);
}

static const sd_bus_vtable vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Device", "o", get_device, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Owner", "s", get_owner, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Uid", "u", get_uid, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Pid", "u", get_pid, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Application", "s", get_application, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Reason", "s", get_reason, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Since", "t", get_since, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Lent", "b", get_lent, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Entities", "au", get_entities, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Links", "au", get_links, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Pads", "au", get_pads, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Wires", "a(uuuuu)", get_wires, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Routes", "a(uu)", get_routes, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Format", "a{sv}", get_format, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_METHOD_WITH_ARGS("Configure", SD_BUS_ARGS("a{sv}", format), SD_BUS_RESULT("a{sv}", result),
                            configure, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD("Release", "", "", release, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD("Revoke", "", "", revoke_lease, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("Apply", SD_BUS_ARGS("a{sv}", settings), SD_BUS_RESULT("a{sv}", outcome),
                            apply_dbus_to_lease, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("OpenNode", SD_BUS_ARGS("s", entity), SD_BUS_RESULT("h", fd), open_node,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("AllocateRequest", SD_BUS_NO_ARGS, SD_BUS_RESULT("h", fd), allocate_request,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_SIGNAL_WITH_ARGS("ReleaseRequested", SD_BUS_ARGS("s", application), 0),
    SD_BUS_SIGNAL_WITH_ARGS("Disturbed", SD_BUS_ARGS("au", links), 0),
    SD_BUS_SIGNAL_WITH_ARGS("Ended", SD_BUS_ARGS("s", reason), 0),
    SD_BUS_VTABLE_END,
};

static int find(sd_bus *bus, const char *path, const char *interface, void *data, void **found,
                sd_bus_error *error)
{
    Cursor *cursor = *found = data;
    guint64 serial;

    if (!path_parse_number(path_below(path, LEASES_PATH), G_MAXUINT64, &serial))
        return 0;
    cursor->object = broker_lease(cursor->broker, serial, &cursor->device);
    return cursor->object != NULL;
}

static int enumerate(sd_bus *bus, const char *prefix, void *data, char ***nodes, sd_bus_error *error)
{
    g_autoptr(GPtrArray) leases = broker_leases(((Cursor *)data)->broker);

    *nodes = g_new0(char *, leases->len + 1);
    for (guint i = 0; !path_below(prefix, LEASES_PATH) && i < leases->len; i++)
        (*nodes)[i] = path_of_lease(((Claim *)leases->pdata[i])->serial);
    return 1;
}

int lease_dbus_register(sd_bus *bus, Cursor *cursor)
{
    int result = sd_bus_add_fallback_vtable(bus, NULL, LEASES_PATH, LEASE_INTERFACE, vtable, find, cursor);

    return result < 0 ? result : sd_bus_add_node_enumerator(bus, NULL, LEASES_PATH, enumerate, cursor);
}
