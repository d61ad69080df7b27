/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The least that a process can do with sd-bus, and with no GLib. See bare.h. */
#include <systemd/sd-bus.h>

#include "bare.h"

int main(int argc, char **argv)
{
    Order order = read_order(argc, argv);
    sd_bus *bus;
    sd_bus_message *reply;
    const char *lease;

    require(sd_bus_open_system(&bus) >= 0);
    if (!order.camera) {
        require(sd_bus_call_method(bus, BROKER, order.device, BROKER ".Device", "SetupLinks", NULL, NULL,
                                   "a(susub)a{sv}", 2, "Debayer A", 1, "Scaler", 0, !order.to_b, "Debayer B",
                                   1, "Scaler", 0, order.to_b, 0) >= 0);
        return EXIT_SUCCESS;
    }
    require(sd_bus_call_method(bus, BROKER, order.device, BROKER ".Device", "AcquireRoutes", NULL, &reply,
                               "a(ss)a{sv}", 1, order.camera, "", 1, "format", "a{sv}", 2, "width", "u",
                               order.width, "height", "u", order.height) >= 0);
    require(sd_bus_message_read(reply, "o", &lease) > 0);
    run_true();
    require(sd_bus_call_method(bus, BROKER, lease, BROKER ".Lease", "Release", NULL, NULL, "") >= 0);
    return EXIT_SUCCESS;
}
