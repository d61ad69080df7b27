/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "describe.h"

#include <pwd.h>

#include "graph-builder.h"
#include "link-syntax.h"
#include "safe-text.h"

static void add_objects(GraphBuilder *builder, MgGraph *snapshot)
{
    GPtrArray *entities = mg_graph_get_entities(snapshot), *pads = mg_graph_get_pads(snapshot);
    GPtrArray *links = mg_graph_get_links(snapshot), *interfaces = mg_graph_get_interfaces(snapshot);

    for (guint i = 0; i < entities->len; i++) {
        MgEntity *entity = entities->pdata[i];
        graph_builder_add_entity(builder, mg_entity_get_id(entity), mg_entity_get_name(entity),
                                 mg_entity_get_function(entity), mg_entity_get_flags(entity));
    }
    for (guint i = 0; i < pads->len; i++) {
        MgPad *pad = pads->pdata[i];
        graph_builder_add_pad(builder, mg_pad_get_id(pad), mg_entity_get_id(mg_pad_get_entity(pad)),
                              mg_pad_get_index(pad), mg_pad_get_flags(pad));
    }
    for (guint i = 0; i < links->len; i++) {
        MgLink *link = links->pdata[i];
        graph_builder_add_link(builder, mg_link_get_id(link), mg_link_get_source_id(link),
                               mg_link_get_sink_id(link), mg_link_get_flags(link));
    }
    for (guint i = 0; i < interfaces->len; i++) {
        MgInterface *node = interfaces->pdata[i];
        graph_builder_add_interface(builder, mg_interface_get_id(node), mg_interface_get_interface_type(node),
                                    mg_interface_get_flags(node), mg_interface_get_major(node),
                                    mg_interface_get_minor(node), mg_interface_get_device_node(node));
    }
}

Graph *describe_graph(MgDevice *device, MgGraph *snapshot)
{
    g_autoptr(GraphBuilder) builder = graph_builder_new();
    DeviceInfo info = {
        .driver = (char *)mg_device_get_driver(device),
        .model = (char *)mg_device_get_model(device),
        .serial = (char *)mg_device_get_serial(device),
        .bus_info = (char *)mg_device_get_bus_info(device),
        .hw_revision = mg_device_get_hardware_revision(device),
        .driver_version = mg_device_get_driver_version(device),
        .media_version = mg_device_get_media_version(device),
    };

    graph_builder_set_info(builder, &info, mg_device_get_topology_version(device));
    add_objects(builder, snapshot);
    /* It cannot fail: the library made the snapshot with the same builder. */
    return graph_builder_end(builder, GRAPH_BUILD_DROP_DANGLING, NULL);
}

Graph *describe_read_graph(MgDevice *device, GError **error)
{
    g_autoptr(MgGraph) snapshot = mg_device_read_graph(device, NULL, error);

    return snapshot ? describe_graph(device, snapshot) : NULL;
}

char *describe_user(guint32 uid)
{
    const struct passwd *entry = getpwuid(uid);

    return entry ? text_make_valid(entry->pw_name, G_MAXSSIZE) : g_strdup_printf("%u", uid);
}

char *describe_holder(MgLease *lease)
{
    const char *application = mg_lease_get_application(lease);
    g_autofree char *user = describe_user(mg_lease_get_uid(lease));
    g_autofree char *name = *application ? text_quote(application) : g_strdup(mg_lease_get_owner(lease));

    return g_strdup_printf(_("%s (lease %llu, user %s, pid %u)"), name,
                           (unsigned long long)mg_lease_get_id(lease), user, mg_lease_get_pid(lease));
}

gboolean describe_owns(MgLease *lease, guint32 entity)
{
    gsize n_ids;
    const guint32 *ids = mg_lease_get_entity_ids(lease, &n_ids);

    for (gsize i = 0; i < n_ids; i++)
        if (ids[i] == entity)
            return TRUE;
    return FALSE;
}

static gboolean owns_pad(MgLease *lease, const Pad *pad)
{
    gsize n_ids;
    const guint32 *ids = mg_lease_get_pad_ids(lease, &n_ids);

    for (gsize i = 0; i < n_ids; i++)
        if (ids[i] == pad->id)
            return TRUE;
    return FALSE;
}

/* Nothing for an entity that the lease has to itself. */
static void append_wires(GString *list, MgLease *lease, GPtrArray *wires, const Entity *entity)
{
    gboolean whole = TRUE, any = FALSE;

    for (guint i = 0; i < entity->n_pads; i++)
        whole &= owns_pad(lease, entity->pads[i]);
    for (guint i = 0; !whole && i < wires->len; i++) {
        MgWire *wire = wires->pdata[i];

        if (mg_wire_get_entity_id(wire) != entity->id)
            continue;
        g_string_append_printf(list, "%s%u/%u -> %u/%u", any ? ", " : " [", mg_wire_get_sink_pad(wire),
                               mg_wire_get_sink_stream(wire), mg_wire_get_source_pad(wire),
                               mg_wire_get_source_stream(wire));
        any = TRUE;
    }
    if (any)
        g_string_append_c(list, ']');
}

char *describe_owned(MgLease *lease, const Graph *graph)
{
    if (mg_lease_get_lent(lease))
        return g_strdup(_("the whole device, lent"));

    g_autoptr(GPtrArray) wires = mg_lease_list_wires(lease);
    GString *list = g_string_new("");

    GRAPH_FOREACH_ENTITY(entity, graph) {
        if (!describe_owns(lease, entity->id))
            continue;
        g_autofree char *name = text_quote(entity->name);
        g_string_append_printf(list, "%s%s", list->len ? ", " : "", name);
        append_wires(list, lease, wires, entity);
    }
    return g_string_free(list, FALSE);
}

void describe_print_change(const Graph *graph, guint32 id, gboolean enabled)
{
    const Link *link = graph_link(graph, id);
    g_autofree char *text =
        link && link_is_data(link) ? link_syntax_write(graph, link) : g_strdup_printf(_("link %u"), id);

    output_print(enabled ? STYLE_ENABLED : STYLE_FAINT, "%s [%d]", text, enabled != 0);
}

json_object *describe_device_json(MgDevice *device)
{
    json_object *object = json_object_new_object();

    output_json_put_text(object, "id", mg_device_get_id(device));
    output_json_put_text(object, "path", mg_device_get_object_path(device));
    output_json_put_text(object, "node", mg_device_get_device_node(device));
    output_json_put_text(object, "driver", mg_device_get_driver(device));
    output_json_put_text(object, "model", mg_device_get_model(device));
    output_json_put_text(object, "serial", mg_device_get_serial(device));
    output_json_put_text(object, "bus_info", mg_device_get_bus_info(device));
    output_json_put_number(object, "hw_revision", mg_device_get_hardware_revision(device));
    output_json_put_number(object, "driver_version", mg_device_get_driver_version(device));
    output_json_put_number(object, "media_version", mg_device_get_media_version(device));
    output_json_put(object, "locked", json_object_new_boolean(mg_device_get_locked(device)));
    output_json_put_number(object, "lock_pid", mg_device_get_lock_pid(device));
    return object;
}

json_object *describe_ids_json(const guint32 *ids, gsize n_ids)
{
    json_object *array = json_object_new_array();

    for (gsize i = 0; i < n_ids; i++)
        json_object_array_add(array, json_object_new_uint64(ids[i]));
    return array;
}

static json_object *lease_wires_json(MgLease *lease)
{
    g_autoptr(GPtrArray) wires = mg_lease_list_wires(lease);
    json_object *array = json_object_new_array();

    for (guint i = 0; i < wires->len; i++) {
        MgWire *wire = wires->pdata[i];
        json_object *object = json_object_new_object();

        output_json_put_number(object, "entity", mg_wire_get_entity_id(wire));
        output_json_put_number(object, "sink_pad", mg_wire_get_sink_pad(wire));
        output_json_put_number(object, "sink_stream", mg_wire_get_sink_stream(wire));
        output_json_put_number(object, "source_pad", mg_wire_get_source_pad(wire));
        output_json_put_number(object, "source_stream", mg_wire_get_source_stream(wire));
        json_object_array_add(array, object);
    }
    return array;
}

json_object *describe_lease_json(MgLease *lease, const Graph *graph)
{
    json_object *object = json_object_new_object();
    gsize n_entities, n_links, n_pads;
    const guint32 *entities = mg_lease_get_entity_ids(lease, &n_entities);
    const guint32 *links = mg_lease_get_link_ids(lease, &n_links);
    const guint32 *pads = mg_lease_get_pad_ids(lease, &n_pads);

    output_json_put_number(object, "id", mg_lease_get_id(lease));
    output_json_put_text(object, "path", mg_lease_get_object_path(lease));
    output_json_put_text(object, "device", mg_device_get_id(mg_lease_get_device(lease)));
    output_json_put_text(object, "owner", mg_lease_get_owner(lease));
    output_json_put_number(object, "uid", mg_lease_get_uid(lease));
    output_json_put_number(object, "pid", mg_lease_get_pid(lease));
    output_json_put_text(object, "application", mg_lease_get_application(lease));
    output_json_put_text(object, "reason", mg_lease_get_reason(lease));
    output_json_put_number(object, "since", mg_lease_get_since(lease));
    output_json_put(object, "lent", json_object_new_boolean(mg_lease_get_lent(lease)));
    output_json_put(object, "entities", describe_ids_json(entities, n_entities));
    output_json_put(object, "links", describe_ids_json(links, n_links));
    output_json_put(object, "pads", describe_ids_json(pads, n_pads));
    output_json_put(object, "wires", lease_wires_json(lease));
    if (!graph)
        return object;

    json_object *names = output_json_put(object, "entity_names", json_object_new_array());
    for (gsize i = 0; i < n_entities; i++) {
        const Entity *entity = graph_entity(graph, entities[i]);
        json_object_array_add(names, json_object_new_string(entity ? entity->name : ""));
    }
    return object;
}

static json_object *pad_json(const Pad *pad)
{
    json_object *object = json_object_new_object();

    output_json_put_number(object, "entity", pad->entity->id);
    output_json_put_text(object, "name", pad->entity->name);
    output_json_put_number(object, "pad", pad->index);
    return object;
}

json_object *describe_link_json(const Graph *graph, guint32 id, gboolean enabled)
{
    json_object *object = json_object_new_object();
    const Link *link = graph_link(graph, id);

    output_json_put_number(object, "id", id);
    if (link && link_is_data(link)) {
        output_json_put(object, "source", pad_json(link->source_pad));
        output_json_put(object, "sink", pad_json(link->sink_pad));
    }
    output_json_put(object, "enabled", json_object_new_boolean(enabled));
    return object;
}
