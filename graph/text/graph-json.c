/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-json.h"

#include <glib/gi18n-lib.h>

#include "format-json.h"
#include "graph-error.h"
#include "kind.h"

#define FORMAT_NAME "mediagraph-graph"

static json_object *append_row(json_object *array, guint32 id)
{
    json_object *row = member_append_row(array);

    member_put_number(row, "id", id);
    return row;
}

static void write_device(json_object *device, const DeviceInfo *info)
{
    member_put_text(device, "driver", info->driver);
    member_put_text(device, "model", info->model);
    member_put_text(device, "serial", info->serial);
    member_put_text(device, "bus_info", info->bus_info);
    member_put_number(device, "hw_revision", info->hw_revision);
    member_put_number(device, "driver_version", info->driver_version);
    member_put_number(device, "media_version", info->media_version);
}

void graph_json_append_wire(json_object *rows, const Wire *wire)
{
    json_object *row = member_append_row(rows);

    member_put_number(row, "entity", wire->entity);
    member_put_number(row, "sink_pad", wire->sink_pad);
    member_put_number(row, "sink_stream", wire->sink_stream);
    member_put_number(row, "source_pad", wire->source_pad);
    member_put_number(row, "source_stream", wire->source_stream);
    member_put_number(row, "flags", wire->flags);
}

static void write_wires(json_object *row, const Entity *entity)
{
    member_put_text(row, "wiring", wiring_name(entity->wiring));

    json_object *rows = member_put_child(row, "wires", json_object_new_array());
    WIRES_FOREACH(wire, entity->wires)
        graph_json_append_wire(rows, wire);
}

json_object *graph_to_json(const Graph *graph)
{
    json_object *root = json_object_new_object();

    member_put_text(root, "format", FORMAT_NAME);
    member_put_number(root, "version", GRAPH_JSON_VERSION);
    write_device(member_put_child(root, "device", json_object_new_object()), &graph->info);
    member_put_number(root, "topology_version", graph->topology_version);

    json_object *rows = member_put_child(root, "entities", json_object_new_array());
    GRAPH_FOREACH_ENTITY(entity, graph) {
        json_object *row = append_row(rows, entity->id);
        member_put_text(row, "name", entity->name);
        member_put_number(row, "function", entity->function);
        member_put_text(row, "function_name", kind_function_name(entity->function));
        member_put_number(row, "flags", entity->flags);
        if (entity->wiring != WIRING_UNKNOWN)
            write_wires(row, entity);
    }
    rows = member_put_child(root, "pads", json_object_new_array());
    GRAPH_FOREACH_PAD(pad, graph) {
        json_object *row = append_row(rows, pad->id);
        member_put_number(row, "entity", pad->entity_id);
        member_put_number(row, "index", pad->index);
        member_put_number(row, "flags", pad->flags);
        member_put_text(row, "direction", kind_pad_direction(pad->flags));
    }
    rows = member_put_child(root, "links", json_object_new_array());
    GRAPH_FOREACH_LINK(link, graph) {
        json_object *row = append_row(rows, link->id);
        member_put_text(row, "type", kind_link_name(link->flags));
        member_put_number(row, "source", link->source_id);
        member_put_number(row, "sink", link->sink_id);
        member_put_number(row, "flags", link->flags);
        member_put_child(row, "enabled", json_object_new_boolean(link_is_enabled(link)));
    }
    rows = member_put_child(root, "interfaces", json_object_new_array());
    GRAPH_FOREACH_INTERFACE(interface, graph) {
        json_object *row = append_row(rows, interface->id);
        member_put_number(row, "type", interface->type);
        member_put_text(row, "type_name", kind_interface_name(interface->type));
        member_put_number(row, "flags", interface->flags);
        member_put_number(row, "major", interface->major);
        member_put_number(row, "minor", interface->minor);
        member_put_text(row, "path", interface->path);
    }
    if (graph->formats)
        format_json_write(root, graph->formats);
    return root;
}

static void read_wire(Reader *reader, void *wires)
{
    Wire wire = {.sink_pad = member_get_number(reader, "sink_pad", REQUIRED)};

    wire.sink_stream = member_get_number(reader, "sink_stream", OPTIONAL);
    wire.source_pad = member_get_number(reader, "source_pad", REQUIRED);
    wire.source_stream = member_get_number(reader, "source_stream", OPTIONAL);
    wire.flags = member_get_number(reader, "flags", REQUIRED);
    g_array_append_val(wires, wire);
}

static void read_wires(Reader *reader, GraphBuilder *builder, guint32 entity)
{
    Wiring wiring = wiring_from_name(member_get_text(reader, "wiring", OPTIONAL));
    g_autoptr(GArray) wires = wires_new();

    if (wiring == WIRING_UNKNOWN)
        return;
    graph_builder_set_wiring(builder, entity, wiring);
    member_read_rows(reader, "wires", REQUIRED, read_wire, wires);
    WIRES_FOREACH(wire, wires) {
        Wire own = *wire;
        own.entity = entity;
        graph_builder_add_wire(builder, &own);
    }
}

static void read_entity(Reader *reader, void *builder)
{
    guint32 id = member_get_number(reader, "id", REQUIRED);
    guint32 flags = member_get_number(reader, "flags", REQUIRED);
    const char *name = member_get_text(reader, "name", REQUIRED);

    graph_builder_add_entity(builder, id, name, member_get_number(reader, "function", REQUIRED), flags);
    read_wires(reader, builder, id);
}

static void read_pad(Reader *reader, void *builder)
{
    guint32 id = member_get_number(reader, "id", REQUIRED);
    guint32 flags = member_get_number(reader, "flags", REQUIRED);
    guint32 entity = member_get_number(reader, "entity", REQUIRED);

    graph_builder_add_pad(builder, id, entity, member_get_number(reader, "index", REQUIRED), flags);
}

static void read_link(Reader *reader, void *builder)
{
    guint32 id = member_get_number(reader, "id", REQUIRED);
    guint32 flags = member_get_number(reader, "flags", REQUIRED);
    json_object *enabled = member_get(reader, "enabled", json_type_boolean, OPTIONAL);
    guint32 source = member_get_number(reader, "source", REQUIRED);
    Link link = {.flags = flags};

    if (enabled)
        link_set_enabled(&link, json_object_get_boolean(enabled));
    graph_builder_add_link(builder, id, source, member_get_number(reader, "sink", REQUIRED), link.flags);
}

static void read_interface(Reader *reader, void *builder)
{
    guint32 id = member_get_number(reader, "id", REQUIRED);
    guint32 flags = member_get_number(reader, "flags", REQUIRED);
    guint32 type = member_get_number(reader, "type", REQUIRED);
    guint32 major = member_get_number(reader, "major", OPTIONAL);
    guint32 minor = member_get_number(reader, "minor", OPTIONAL);

    graph_builder_add_interface(builder, id, type, flags, major, minor,
                                member_get_text(reader, "path", OPTIONAL));
}

static void read_device(Reader *reader, void *data)
{
    DeviceInfo *info = data;

    info->driver = member_get_text(reader, "driver", OPTIONAL);
    info->model = member_get_text(reader, "model", OPTIONAL);
    info->serial = member_get_text(reader, "serial", OPTIONAL);
    info->bus_info = member_get_text(reader, "bus_info", OPTIONAL);
    info->hw_revision = member_get_number(reader, "hw_revision", OPTIONAL);
    info->driver_version = member_get_number(reader, "driver_version", OPTIONAL);
    info->media_version = member_get_number(reader, "media_version", OPTIONAL);
}

static void read_version(Reader *reader)
{
    json_object *format = NULL;

    json_object_object_get_ex(reader->object, "format", &format);
    if (g_strcmp0(json_object_get_string(format), FORMAT_NAME) != 0)
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED,
                   _("This JSON is not a graph from \"mediagraphctl show --json\": \"format\" is not \"%s\""),
                   FORMAT_NAME);

    guint32 version = member_get_number(reader, "version", REQUIRED);
    if (version > GRAPH_JSON_VERSION)
        graph_fail(&reader->error, GRAPH_ERROR_NOT_SUPPORTED,
                   _("The graph has format version %u, and this mediagraph reads up to %u: use a newer one"),
                   version, GRAPH_JSON_VERSION);
}

Graph *graph_from_json(json_object *root, GError **error)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Reader reader = {.object = root};
    DeviceInfo info = {0};

    read_version(&reader);
    member_read_object(&reader, "device", REQUIRED, read_device, &info);
    graph_builder_set_info(builder, &info,
                           member_get_up_to(&reader, "topology_version", G_MAXUINT64, OPTIONAL));
    member_read_rows(&reader, "entities", REQUIRED, read_entity, builder);
    member_read_rows(&reader, "pads", REQUIRED, read_pad, builder);
    member_read_rows(&reader, "links", REQUIRED, read_link, builder);
    member_read_rows(&reader, "interfaces", REQUIRED, read_interface, builder);
    format_json_read(&reader, builder);
    if (reader.error) {
        g_propagate_error(error, reader.error);
        return NULL;
    }
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, error);
}
