/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "arguments.h"
#include "objects.h"
#include "selector.h"

GETTER(get_version)
{
    return sd_bus_message_append(reply, "s", PACKAGE_VERSION);
}

GETTER(get_devices)
{
    g_autoptr(GPtrArray) devices = broker_devices(((Cursor *)data)->broker);
    int result = sd_bus_message_open_container(reply, 'a', "o");

    for (guint i = 0; result >= 0 && i < devices->len; i++)
        result = path_append(reply, path_of_device(((Device *)devices->pdata[i])->id));
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

GETTER(get_leases)
{
    g_autoptr(GPtrArray) leases = broker_leases(((Cursor *)data)->broker);

    return lease_dbus_append_paths(reply, leases);
}

static int find_device(sd_bus_message *message, void *data, sd_bus_error *unused)
{
    g_autoptr(GPtrArray) devices = broker_devices(((Cursor *)data)->broker);
    g_autoptr(GError) error = NULL;
    g_autofree char *selector = NULL;
    const Device *device = NULL;

    if (arguments_read_string(message, "The selector", &selector, &error))
        device = selector_find(devices, selector, &error);
    if (!device)
        return reply_with_error(message, error);

    g_autofree char *path = path_of_device(device->id);
    return sd_bus_reply_method_return(message, "o", path);
}

static int cancel_call(sd_bus_message *message, void *data, sd_bus_error *error)
{
    guint32 serial, own_serial;
    uint64_t seen;
    int result = sd_bus_message_read(message, "uu", &serial, &own_serial);

    if (result >= 0)
        result = sd_bus_message_get_cookie(message, &seen);
    if (result < 0)
        return result;
    if (own_serial)
        serial += (guint32)seen - own_serial;
    return sd_bus_reply_method_return(
        message, "b", gate_cancel(((Cursor *)data)->gate, sd_bus_message_get_sender(message), serial));
}

static const sd_bus_vtable vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Version", "s", get_version, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Devices", "ao", get_devices, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Leases", "ao", get_leases, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_METHOD_WITH_ARGS("FindDevice", SD_BUS_ARGS("s", selector), SD_BUS_RESULT("o", device), find_device,
                            SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_METHOD_WITH_ARGS("CancelCall", SD_BUS_ARGS("u", serial, "u", own_serial),
                            SD_BUS_RESULT("b", cancelled), cancel_call, SD_BUS_VTABLE_UNPRIVILEGED),
    SD_BUS_VTABLE_END,
};

int manager_dbus_register(sd_bus *bus, Cursor *cursor)
{
    int result = sd_bus_add_object_vtable(bus, NULL, ROOT_PATH, MANAGER_INTERFACE, vtable, cursor);

    return result < 0 ? result : sd_bus_add_object_manager(bus, NULL, ROOT_PATH);
}
