/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-json.h"

#include <glib/gi18n-lib.h>

#include "graph-builder.h"
#include "graph-error.h"
#include "kind.h"

#define FORMAT_NAME "mediagraph-graph"

static void put_number(json_object *object, const char *key, guint64 value)
{
    json_object_object_add(object, key, json_object_new_uint64(value));
}

static void put_text(json_object *object, const char *key, const char *value)
{
    json_object_object_add(object, key, json_object_new_string(value));
}

static json_object *put_child(json_object *object, const char *key, json_object *child)
{
    json_object_object_add(object, key, child);
    return child;
}

static json_object *append_row(json_object *array, guint32 id)
{
    json_object *row = json_object_new_object();

    put_number(row, "id", id);
    json_object_array_add(array, row);
    return row;
}

static void write_device(json_object *device, const DeviceInfo *info)
{
    put_text(device, "driver", info->driver);
    put_text(device, "model", info->model);
    put_text(device, "serial", info->serial);
    put_text(device, "bus_info", info->bus_info);
    put_number(device, "hw_revision", info->hw_revision);
    put_number(device, "driver_version", info->driver_version);
    put_number(device, "media_version", info->media_version);
}

json_object *graph_to_json(const Graph *graph)
{
    json_object *root = json_object_new_object();

    put_text(root, "format", FORMAT_NAME);
    put_number(root, "version", GRAPH_JSON_VERSION);
    write_device(put_child(root, "device", json_object_new_object()), &graph->info);
    put_number(root, "topology_version", graph->topology_version);

    json_object *rows = put_child(root, "entities", json_object_new_array());
    GRAPH_FOREACH_ENTITY(entity, graph) {
        json_object *row = append_row(rows, entity->id);
        put_text(row, "name", entity->name);
        put_number(row, "function", entity->function);
        put_text(row, "function_name", kind_function_name(entity->function));
        put_number(row, "flags", entity->flags);
    }
    rows = put_child(root, "pads", json_object_new_array());
    GRAPH_FOREACH_PAD(pad, graph) {
        json_object *row = append_row(rows, pad->id);
        put_number(row, "entity", pad->entity_id);
        put_number(row, "index", pad->index);
        put_number(row, "flags", pad->flags);
        put_text(row, "direction", kind_pad_direction(pad->flags));
    }
    rows = put_child(root, "links", json_object_new_array());
    GRAPH_FOREACH_LINK(link, graph) {
        json_object *row = append_row(rows, link->id);
        put_text(row, "type", kind_link_name(link->flags));
        put_number(row, "source", link->source_id);
        put_number(row, "sink", link->sink_id);
        put_number(row, "flags", link->flags);
        put_child(row, "enabled", json_object_new_boolean(link_is_enabled(link)));
    }
    rows = put_child(root, "interfaces", json_object_new_array());
    GRAPH_FOREACH_INTERFACE(interface, graph) {
        json_object *row = append_row(rows, interface->id);
        put_number(row, "type", interface->type);
        put_text(row, "type_name", kind_interface_name(interface->type));
        put_number(row, "flags", interface->flags);
        put_number(row, "major", interface->major);
        put_number(row, "minor", interface->minor);
        put_text(row, "path", interface->path);
    }
    return root;
}

/* Reads the members of one object. After a fault the getters return zeroes, and the first fault is kept. */
typedef struct {
    json_object *object;
    char place[48]; /* such as "links[3]." */
    GError *error;
} Reader;

typedef enum {
    OPTIONAL,
    REQUIRED,
} Need;

/* Some programs write 1 as 1.0. */
static gboolean is_whole(json_object *value)
{
    double number = json_object_is_type(value, json_type_double) ? json_object_get_double(value) : -1;

    return number >= 0 && number <= G_MAXUINT32 && number == (guint32)number;
}

static json_object *get(Reader *reader, const char *key, json_type type, Need need)
{
    json_object *value = NULL;

    if (reader->error)
        return NULL;
    json_object_object_get_ex(reader->object, key, &value);
    if (json_object_is_type(value, type) || (type == json_type_int && is_whole(value)))
        return value;
    if (value)
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("\"%s%s\" must have the JSON type %s, not %s"),
                   reader->place, key, json_type_to_name(type),
                   json_type_to_name(json_object_get_type(value)));
    else if (need == REQUIRED)
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("\"%s%s\" is missing"), reader->place, key);
    return NULL;
}

static guint64 get_up_to(Reader *reader, const char *key, guint64 most, Need need)
{
    json_object *value = get(reader, key, json_type_int, need);

    if (!value)
        return 0;
    if (json_object_get_int64(value) >= 0 && json_object_get_uint64(value) <= most)
        return json_object_get_uint64(value);
    graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("\"%s%s\" is out of range: %s"), reader->place, key,
               json_object_get_string(value));
    return 0;
}

static guint32 get_number(Reader *reader, const char *key, Need need)
{
    return (guint32)get_up_to(reader, key, G_MAXUINT32, need);
}

static char *get_text(Reader *reader, const char *key, Need need)
{
    return (char *)json_object_get_string(get(reader, key, json_type_string, need));
}

static void read_entity(Reader *reader, GraphBuilder *builder, guint32 id, guint32 flags)
{
    const char *name = get_text(reader, "name", REQUIRED);

    graph_builder_add_entity(builder, id, name, get_number(reader, "function", REQUIRED), flags);
}

static void read_pad(Reader *reader, GraphBuilder *builder, guint32 id, guint32 flags)
{
    guint32 entity = get_number(reader, "entity", REQUIRED);

    graph_builder_add_pad(builder, id, entity, get_number(reader, "index", REQUIRED), flags);
}

static void read_link(Reader *reader, GraphBuilder *builder, guint32 id, guint32 flags)
{
    json_object *enabled = get(reader, "enabled", json_type_boolean, OPTIONAL);
    guint32 source = get_number(reader, "source", REQUIRED);
    Link link = {.flags = flags};

    if (enabled)
        link_set_enabled(&link, json_object_get_boolean(enabled));
    graph_builder_add_link(builder, id, source, get_number(reader, "sink", REQUIRED), link.flags);
}

static void read_interface(Reader *reader, GraphBuilder *builder, guint32 id, guint32 flags)
{
    guint32 type = get_number(reader, "type", REQUIRED);
    guint32 major = get_number(reader, "major", OPTIONAL);
    guint32 minor = get_number(reader, "minor", OPTIONAL);

    graph_builder_add_interface(builder, id, type, flags, major, minor, get_text(reader, "path", OPTIONAL));
}

static void read_rows(Reader *reader, const char *key, GraphBuilder *builder,
                      void (*read_row)(Reader *, GraphBuilder *, guint32 id, guint32 flags))
{
    json_object *rows = get(reader, key, json_type_array, REQUIRED);

    for (size_t i = 0; rows && !reader->error && i < json_object_array_length(rows); i++) {
        Reader row = {.object = json_object_array_get_idx(rows, i)};
        g_snprintf(row.place, sizeof(row.place), "%s[%zu].", key, i);
        guint32 id = get_number(&row, "id", REQUIRED);
        read_row(&row, builder, id, get_number(&row, "flags", REQUIRED));
        reader->error = row.error;
    }
}

static void read_device(Reader *reader, GraphBuilder *builder)
{
    guint64 topology_version = get_up_to(reader, "topology_version", G_MAXUINT64, OPTIONAL);
    Reader device = {.object = get(reader, "device", json_type_object, REQUIRED), .place = "device."};
    DeviceInfo info;

    if (reader->error)
        return;
    info.driver = get_text(&device, "driver", OPTIONAL);
    info.model = get_text(&device, "model", OPTIONAL);
    info.serial = get_text(&device, "serial", OPTIONAL);
    info.bus_info = get_text(&device, "bus_info", OPTIONAL);
    info.hw_revision = get_number(&device, "hw_revision", OPTIONAL);
    info.driver_version = get_number(&device, "driver_version", OPTIONAL);
    info.media_version = get_number(&device, "media_version", OPTIONAL);
    graph_builder_set_info(builder, &info, topology_version);
    reader->error = device.error;
}

static void read_version(Reader *reader)
{
    json_object *format = NULL;

    json_object_object_get_ex(reader->object, "format", &format);
    if (g_strcmp0(json_object_get_string(format), FORMAT_NAME) != 0)
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED,
                   _("This JSON is not a graph from \"mediagraphctl show --json\": \"format\" is not \"%s\""),
                   FORMAT_NAME);

    guint32 version = get_number(reader, "version", REQUIRED);
    if (version > GRAPH_JSON_VERSION)
        graph_fail(&reader->error, GRAPH_ERROR_NOT_SUPPORTED,
                   _("The graph has format version %u, and this mediagraph reads up to %u: use a newer one"),
                   version, GRAPH_JSON_VERSION);
}

Graph *graph_from_json(json_object *root, GError **error)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Reader reader = {.object = root};

    read_version(&reader);
    read_device(&reader, builder);
    read_rows(&reader, "entities", builder, read_entity);
    read_rows(&reader, "pads", builder, read_pad);
    read_rows(&reader, "links", builder, read_link);
    read_rows(&reader, "interfaces", builder, read_interface);
    if (reader.error) {
        g_propagate_error(error, reader.error);
        return NULL;
    }
    return graph_builder_end(builder, GRAPH_BUILD_STRICT, error);
}
