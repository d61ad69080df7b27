/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "kind.h"
#include "objects.h"
#include "wire-rows.h"

static int append_object(sd_bus_message *reply, const Cursor *cursor, ObjectKind kind, guint32 id)
{
    return path_append(reply, path_of_object(cursor->device->id, kind, id));
}

PROPERTY(get_entity_id, Entity, "u", self->id)
PROPERTY(get_entity_name, Entity, "s", self->name)
PROPERTY(get_entity_function, Entity, "u", self->function)
PROPERTY(get_entity_function_name, Entity, "s", kind_function_name(self->function))
PROPERTY(get_entity_flags, Entity, "u", self->flags)

GETTER(get_entity_pads)
{
    const Entity *entity = ((Cursor *)data)->object;
    int result = sd_bus_message_open_container(reply, 'a', "o");

    for (guint i = 0; result >= 0 && i < entity->n_pads; i++)
        result = append_object(reply, data, OBJECT_PAD, entity->pads[i]->id);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

GETTER(get_entity_interfaces)
{
    const Entity *entity = ((Cursor *)data)->object;
    int result = sd_bus_message_open_container(reply, 'a', "o");

    ENTITY_FOREACH_LINK(link, entity)
        if (result >= 0 && link->interface)
            result = append_object(reply, data, OBJECT_INTERFACE, link->interface->id);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

GETTER(get_entity_lease)
{
    const Cursor *cursor = data;
    const Claim *claim = claims_owner(cursor->device->view.claims, ((Entity *)cursor->object)->id);

    return path_append(reply, claim ? path_of_lease(claim->serial) : g_strdup("/"));
}

GETTER(get_entity_leases)
{
    const Cursor *cursor = data;
    g_autoptr(GPtrArray) claims =
        claims_in_entity(cursor->device->view.claims, ((Entity *)cursor->object)->id);

    return lease_dbus_append_paths(reply, claims);
}

PROPERTY(get_entity_wiring, Entity, "s", wiring_name(self->wiring))

GETTER(get_entity_wires)
{
    return wire_rows_append(reply, ((Entity *)((Cursor *)data)->object)->wires, FALSE);
}

static const sd_bus_vtable entity_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Id", "u", get_entity_id, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Name", "s", get_entity_name, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Function", "u", get_entity_function, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("FunctionName", "s", get_entity_function_name, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Flags", "u", get_entity_flags, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Pads", "ao", get_entity_pads, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Interfaces", "ao", get_entity_interfaces, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Lease", "o", get_entity_lease, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Leases", "ao", get_entity_leases, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Wiring", "s", get_entity_wiring, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Wires", "a(uuuuu)", get_entity_wires, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_VTABLE_END,
};

PROPERTY(get_pad_id, Pad, "u", self->id)
PROPERTY(get_pad_index, Pad, "u", self->index)
PROPERTY(get_pad_flags, Pad, "u", self->flags)
PROPERTY(get_pad_direction, Pad, "s", kind_pad_direction(self->flags))

GETTER(get_pad_entity)
{
    return append_object(reply, data, OBJECT_ENTITY, ((Pad *)((Cursor *)data)->object)->entity_id);
}

static const sd_bus_vtable pad_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Id", "u", get_pad_id, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Entity", "o", get_pad_entity, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Index", "u", get_pad_index, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Flags", "u", get_pad_flags, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Direction", "s", get_pad_direction, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_VTABLE_END,
};

PROPERTY(get_link_id, Link, "u", self->id)
PROPERTY(get_link_type, Link, "s", kind_link_name(self->flags))
PROPERTY(get_link_flags, Link, "u", self->flags)
PROPERTY(get_link_enabled, Link, "b", link_is_enabled(self))

static int append_end(sd_bus_message *reply, const Cursor *cursor, gboolean source)
{
    const Link *link = cursor->object;
    guint32 id = source ? link->source_id : link->sink_id;

    if (!link->sink)
        return sd_bus_message_append(reply, "o", "/");
    if (link_is_data(link))
        return append_object(reply, cursor, OBJECT_PAD, id);
    return append_object(reply, cursor, source && link->interface ? OBJECT_INTERFACE : OBJECT_ENTITY, id);
}

GETTER(get_link_source)
{
    return append_end(reply, data, TRUE);
}

GETTER(get_link_sink)
{
    return append_end(reply, data, FALSE);
}

static const sd_bus_vtable link_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Id", "u", get_link_id, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Type", "s", get_link_type, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Source", "o", get_link_source, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Sink", "o", get_link_sink, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Flags", "u", get_link_flags, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_PROPERTY("Enabled", "b", get_link_enabled, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_VTABLE_END,
};

PROPERTY(get_interface_id, Interface, "u", self->id)
PROPERTY(get_interface_type, Interface, "u", self->type)
PROPERTY(get_interface_type_name, Interface, "s", kind_interface_name(self->type))
PROPERTY(get_interface_major, Interface, "u", self->major)
PROPERTY(get_interface_minor, Interface, "u", self->minor)
PROPERTY(get_interface_node, Interface, "s", self->path)

static const sd_bus_vtable interface_vtable[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("Id", "u", get_interface_id, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Type", "u", get_interface_type, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("TypeName", "s", get_interface_type_name, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Major", "u", get_interface_major, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("Minor", "u", get_interface_minor, 0, SD_BUS_VTABLE_PROPERTY_CONST),
    SD_BUS_PROPERTY("DeviceNode", "s", get_interface_node, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_VTABLE_END,
};

static int find(sd_bus *bus, const char *path, const char *interface, void *data, void **found,
                sd_bus_error *error)
{
    Cursor *cursor = *found = data;
    const char *rest;
    guint64 id;

    cursor->device = device_dbus_lookup(cursor->broker, path, &rest);
    if (!cursor->device || *rest == '\0' ||
        !path_parse_number(path_below(rest + 1, object_folder(cursor->kind)), G_MAXUINT32, &id))
        return 0;
    cursor->object = object_lookup(cursor->device->view.graph, cursor->kind, (guint32)id);
    return cursor->object != NULL;
}

int graph_dbus_register(sd_bus *bus, Cursor *cursor)
{
    static const sd_bus_vtable *const vtables[N_OBJECT_KINDS] = {[OBJECT_ENTITY] = entity_vtable,
                                                                 [OBJECT_PAD] = pad_vtable,
                                                                 [OBJECT_LINK] = link_vtable,
                                                                 [OBJECT_INTERFACE] = interface_vtable};

    return sd_bus_add_fallback_vtable(bus, NULL, DEVICES_PATH, object_interface(cursor->kind),
                                      vtables[cursor->kind], find, cursor);
}
