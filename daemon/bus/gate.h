/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The one way from a method call to a device: who is calling, within which limits, and with whose leave. */
#pragma once

#include "broker.h"
#include "polkit.h"

typedef struct Gate Gate;

/* Appends the results of @request to @reply. Returns a negative errno on failure. */
typedef int (*AppendResults)(sd_bus_message *reply, const Device *device, const Request *request);

Gate *gate_new(sd_bus *bus, Broker *broker, GError **error);
void gate_free(Gate *gate);

/* All questions go through one, which keeps them within the bus's limits. */
Polkit *gate_polkit(const Gate *gate);

/* Takes @request and replies to @message in due course. @append may be NULL. Returns as a handler should. */
int gate_enter(Gate *gate, sd_bus_message *message, Device *device, Request *request, AppendResults append);

/* Fails a call of @sender's with CANCELLED. Returns FALSE if it is answered, or being carried out. */
gboolean gate_cancel(Gate *gate, const char *sender, guint32 serial);

/* Sees to it that the leases of @owner end when it leaves the bus, or now if it has. */
void gate_follow(Gate *gate, const char *owner);

/* Fails the calls to @device that have not got through yet. */
void gate_device_gone(Gate *gate, const Device *device);
