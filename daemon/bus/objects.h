/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The objects on the bus. None is stored: sd-bus asks for each by its path, and it is found in the broker.
 * So a graph of any size costs nothing here, and an object cannot outlive what it shows.
 */
#pragma once

#include "gate.h"
#include "names.h"

/* The data of one vtable: what its handlers need, and the object that it found last. */
typedef struct {
    Broker *broker;
    Gate *gate;
    ObjectKind kind;
    Device *device;
    void *object; /* an Entity, Pad, Link, Interface or Claim */
} Cursor;

/* Declares the getter of a property, with its Cursor as `data`. */
#define GETTER(name)                                                                                         \
    static int name(sd_bus *bus, const char *path, const char *interface, const char *property,              \
                    sd_bus_message *reply, void *data, sd_bus_error *error)

/* Defines the getter of a basic property. `self` is the object that was found, as a @Type. */
#define PROPERTY(name, Type, signature, value)                                                               \
    GETTER(name)                                                                                             \
    {                                                                                                        \
        const Cursor *cursor = data;                                                                         \
        const Type *self = cursor->object;                                                                   \
        return sd_bus_message_append(reply, signature, value);                                               \
    }

/* Each returns a negative errno on failure. A cursor must live as long as the bus. */
int manager_dbus_register(sd_bus *bus, Cursor *cursor);
int device_dbus_register(sd_bus *bus, Cursor *cursor);
int graph_dbus_register(sd_bus *bus, Cursor *cursor);
int lease_dbus_register(sd_bus *bus, Cursor *cursor);

/* The published device that @path is at or below, or NULL. *@rest is what follows its id. */
Device *device_dbus_lookup(const Broker *broker, const char *path, const char **rest);

/* Appends the paths of @claims as an array. */
int lease_dbus_append_paths(sd_bus_message *message, const GPtrArray *claims);
int append_ids(sd_bus_message *message, const GArray *ids);
