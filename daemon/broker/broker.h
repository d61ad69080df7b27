/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* All devices: their arrival and departure, and the leases across them. Main thread only. */
#pragma once

#include "device.h"

typedef struct Broker Broker;

/* @directory holds the state files, and @bus_id tells this run of the bus from earlier ones. */
Broker *broker_new(const char *directory, const char *bus_id);

/* Starts finding devices. @observer must outlive the broker. */
gboolean broker_start(Broker *broker, const DeviceObserver *observer, GError **error);

/* Whether any device has yet to finish its first attempt at being published. */
gboolean broker_is_starting(const Broker *broker);

/* Asks every worker to stop. Leases stay, for the next daemon. */
void broker_shut_down(Broker *broker);
gboolean broker_has_workers(const Broker *broker);

/* Only once it has no workers. */
void broker_free(Broker *broker);

/* The published devices, by id. The caller frees the array. */
GPtrArray *broker_devices(const Broker *broker);

/* The published device whose id is the first @length bytes of @id, or NULL. */
Device *broker_device(const Broker *broker, const char *id, gsize length);

/* The lease with this serial, or NULL. */
Claim *broker_lease(const Broker *broker, guint64 serial, Device **device);

/* Every lease, oldest first. The caller frees the array. */
GPtrArray *broker_leases(const Broker *broker);

/* The devices, their parts and their leases. */
guint64 broker_count_objects(const Broker *broker);

/* Charges @request to its caller's user until it is freed, or fails with LIMITS_EXCEEDED. */
gboolean broker_charge(const Broker *broker, Request *request, GError **error);

/* Ends the leases of a name that has left the bus. */
void broker_owner_gone(const Broker *broker, const char *owner);
