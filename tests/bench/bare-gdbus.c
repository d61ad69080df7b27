/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The least that a process can do with GDBus, and so with libmediagraph. See bare.h. */
#include <gio/gio.h>

#include "bare.h"

static GVariant *call(GDBusConnection *bus, const char *path, const char *interface, const char *member,
                      GVariant *arguments)
{
    GVariant *reply = g_dbus_connection_call_sync(bus, BROKER, path, interface, member, arguments, NULL,
                                                  G_DBUS_CALL_FLAGS_NONE, -1, NULL, NULL);

    require(reply != NULL);
    return reply;
}

int main(int argc, char **argv)
{
    Order order = read_order(argc, argv);
    GDBusConnection *bus = g_dbus_connection_new_for_address_sync(
        "unix:path=/run/dbus/system_bus_socket",
        G_DBUS_CONNECTION_FLAGS_AUTHENTICATION_CLIENT | G_DBUS_CONNECTION_FLAGS_MESSAGE_BUS_CONNECTION, NULL,
        NULL, NULL);
    const char *lease;

    require(bus != NULL);
    if (!order.camera) {
        GVariantBuilder links;

        g_variant_builder_init(&links, G_VARIANT_TYPE("a(susub)"));
        g_variant_builder_add(&links, "(susub)", "Debayer A", 1, "Scaler", 0, !order.to_b);
        g_variant_builder_add(&links, "(susub)", "Debayer B", 1, "Scaler", 0, order.to_b);
        call(bus, order.device, BROKER ".Device", "SetupLinks",
             g_variant_new("(a(susub)a{sv})", &links, NULL));
        return EXIT_SUCCESS;
    }

    GVariantBuilder routes, format, options;
    g_variant_builder_init(&routes, G_VARIANT_TYPE("a(ss)"));
    g_variant_builder_add(&routes, "(ss)", order.camera, "");
    g_variant_builder_init(&format, G_VARIANT_TYPE_VARDICT);
    g_variant_builder_add(&format, "{sv}", "width", g_variant_new_uint32(order.width));
    g_variant_builder_add(&format, "{sv}", "height", g_variant_new_uint32(order.height));
    g_variant_builder_init(&options, G_VARIANT_TYPE_VARDICT);
    g_variant_builder_add(&options, "{sv}", "format", g_variant_builder_end(&format));
    g_variant_get(call(bus, order.device, BROKER ".Device", "AcquireRoutes",
                       g_variant_new("(a(ss)a{sv})", &routes, &options)),
                  "(&o)", &lease);
    run_true();
    call(bus, lease, BROKER ".Lease", "Release", NULL);
    return EXIT_SUCCESS;
}
