/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "signals.h"

#include "ids.h"
#include "log.h"
#include "objects.h"

/* The names of an object's properties that have changed. */
typedef struct {
    const char *names[12];
    guint count;
} Changed;

static void note(Changed *changed, gboolean differs, const char *name)
{
    if (differs)
        changed->names[changed->count++] = name;
}

/* Each of these frees @path. */
static void check_sent(int result, char *path)
{
    if (result < 0)
        log_device(LOG_WARNING, NULL, "Cannot send a signal for %s: %s", path, g_strerror(-result));
    g_free(path);
}

static void emit_added(sd_bus *bus, char *path)
{
    check_sent(sd_bus_emit_object_added(bus, path), path);
}

static void emit_removed(sd_bus *bus, char *path)
{
    check_sent(sd_bus_emit_object_removed(bus, path), path);
}

static void emit_changed(sd_bus *bus, char *path, const char *interface, const Changed *changed)
{
    check_sent(sd_bus_emit_properties_changed_strv(bus, path, interface, (char **)changed->names), path);
}

static void emit_lease_signal(sd_bus *bus, const Claim *claim, const char *member, const char *text,
                              const GArray *ids)
{
    g_autoptr(sd_bus_message) signal = NULL;
    char *path = path_of_lease(claim->serial);
    int result = sd_bus_message_new_signal(bus, &signal, path, LEASE_INTERFACE, member);

    if (result >= 0)
        result = text ? sd_bus_message_append(signal, "s", text) : append_ids(signal, ids);
    check_sent(result < 0 ? result : sd_bus_send(bus, signal, NULL), path);
}

void signals_lease_event(sd_bus *bus, const LeaseEvent *event)
{
    emit_lease_signal(bus, event->claim, event->end_reason ? "Ended" : "Disturbed", event->end_reason,
                      event->links);
}

/* Whether @graph has the same object as the one at @position in @own, and not merely its id. */
static gboolean has_object(const Graph *graph, ObjectKind kind, const Graph *own, guint position)
{
    const void *other = object_lookup(graph, kind, object_id_at(own, kind, position));

    if (!other || kind == OBJECT_ENTITY)
        return other != NULL;
    if (kind == OBJECT_PAD) {
        const Pad *a = &own->pads[position], *b = other;
        return a->entity_id == b->entity_id && a->index == b->index && a->flags == b->flags;
    }
    if (kind == OBJECT_LINK) {
        const Link *a = &own->links[position], *b = other;
        return a->source_id == b->source_id && a->sink_id == b->sink_id && link_type(a) == link_type(b);
    }

    const Interface *a = &own->interfaces[position], *b = other;
    return a->type == b->type && a->major == b->major && a->minor == b->minor;
}

static void emit_missing_objects(sd_bus *bus, const Device *device, const Graph *other, ObjectKind kind,
                                 void (*emit)(sd_bus *, char *))
{
    const Graph *graph = device->view.graph;

    for (guint i = 0; graph && i < object_count(graph, kind); i++)
        if (!has_object(other, kind, graph, i))
            emit(bus, path_of_object(device->id, kind, object_id_at(graph, kind, i)));
}

/* Each kind refers only to those before it, but for an entity's lists of pads and interfaces. */
static const ObjectKind object_order[] = {OBJECT_INTERFACE, OBJECT_ENTITY, OBJECT_PAD, OBJECT_LINK};

void signals_before(sd_bus *bus, const Device *device, const View *next, const GArray *events)
{
    for (guint i = 0; i < events->len; i++) {
        const LeaseEvent *event = &g_array_index(events, LeaseEvent, i);
        if (event->end_reason)
            signals_lease_event(bus, event);
    }
    for (guint i = 0; i < device->view.claims->len; i++) {
        const Claim *claim = device->view.claims->pdata[i];
        if (!claims_find(next->claims, claim->serial))
            emit_removed(bus, path_of_lease(claim->serial));
    }
    if (next->graph == device->view.graph)
        return;
    for (gsize i = G_N_ELEMENTS(object_order); i-- > 0;)
        emit_missing_objects(bus, device, next->graph, object_order[i], emit_removed);
    if (!next->graph)
        emit_removed(bus, path_of_device(device->id));
}

static gboolean has_same_pads(const Entity *a, const Entity *b)
{
    gboolean same = a->n_pads == b->n_pads;

    for (guint i = 0; same && i < a->n_pads; i++)
        same = a->pads[i]->id == b->pads[i]->id;
    return same;
}

static GArray *interface_ids(const Entity *entity)
{
    GArray *ids = ids_new();

    ENTITY_FOREACH_LINK(link, entity)
        if (link->interface)
            ids_add(ids, link->interface->id);
    return ids;
}

static void emit_entity_changes(sd_bus *bus, const Device *device, const Entity *entity, const Entity *old)
{
    g_autoptr(GArray) interfaces = interface_ids(entity);
    g_autoptr(GArray) old_interfaces = interface_ids(old);
    Changed changed = {0};

    note(&changed, !g_str_equal(entity->name, old->name), "Name");
    note(&changed, entity->function != old->function, "Function");
    note(&changed, entity->function != old->function, "FunctionName");
    note(&changed, entity->flags != old->flags, "Flags");
    note(&changed, !has_same_pads(entity, old), "Pads");
    note(&changed, !ids_equal(interfaces, old_interfaces), "Interfaces");
    note(&changed, entity->wiring != old->wiring, "Wiring");
    note(&changed, !wires_equal(entity->wires, old->wires), "Wires");
    if (changed.count > 0)
        emit_changed(bus, path_of_object(device->id, OBJECT_ENTITY, entity->id),
                     object_interface(OBJECT_ENTITY), &changed);
}

static void emit_link_changes(sd_bus *bus, const Device *device, const Link *link)
{
    emit_changed(bus, path_of_object(device->id, OBJECT_LINK, link->id), object_interface(OBJECT_LINK),
                 &(Changed){.names = {"Flags", "Enabled"}});
}

/* For the objects that stay when the shape changes. */
static void emit_object_changes(sd_bus *bus, const Device *device, const Graph *old)
{
    const Graph *graph = device->view.graph;

    GRAPH_FOREACH_ENTITY(entity, graph)
        if (graph_entity(old, entity->id))
            emit_entity_changes(bus, device, entity, graph_entity(old, entity->id));
    for (int enabled = FALSE; enabled <= TRUE; enabled++)
        GRAPH_FOREACH_LINK(link, graph)
            if (link_is_enabled(link) == enabled &&
                has_object(old, OBJECT_LINK, graph, link_position(graph, link)) &&
                graph_link(old, link->id)->flags != link->flags)
                emit_link_changes(bus, device, link);
    for (guint i = 0; i < graph->n_interfaces; i++) {
        const Interface *interface = &graph->interfaces[i];
        if (has_object(old, OBJECT_INTERFACE, graph, i) &&
            !g_str_equal(graph_interface(old, interface->id)->path, interface->path))
            emit_changed(bus, path_of_object(device->id, OBJECT_INTERFACE, interface->id),
                         object_interface(OBJECT_INTERFACE), &(Changed){.names = {"DeviceNode"}});
    }
}

static guint64 owner_serial(const View *view, guint32 entity)
{
    const Claim *claim = claims_owner(view->claims, entity);

    return claim ? claim->serial : 0;
}

static gboolean are_same_claims(const GPtrArray *a, const GPtrArray *b, gboolean by_serial)
{
    gboolean same = a->len == b->len;

    for (guint i = 0; same && i < a->len; i++) {
        const Claim *x = a->pdata[i], *y = b->pdata[i];
        same = by_serial ? x->serial == y->serial : x == y;
    }
    return same;
}

static gboolean have_same_deliveries(const Claim *a, const Claim *b)
{
    guint count = a->deliveries->len;

    return count == b->deliveries->len &&
           (count == 0 || memcmp(a->deliveries->data, b->deliveries->data, count * sizeof(Delivery)) == 0);
}

static void emit_claim_changes(sd_bus *bus, const Claim *claim, const Claim *old)
{
    Changed changed = {0};

    note(&changed, !ids_equal(old->entities, claim->entities), "Entities");
    note(&changed, !ids_equal(old->pads, claim->pads), "Pads");
    note(&changed, !wires_same_active(old->wires, claim->wires), "Wires");
    note(&changed, old->routes->len != claim->routes->len, "Routes");
    note(&changed, !have_same_deliveries(old, claim), "Format");
    if (changed.count > 0)
        emit_changed(bus, path_of_lease(claim->serial), LEASE_INTERFACE, &changed);
}

static void emit_owner_changes(sd_bus *bus, const Device *device, const View *previous, guint32 entity)
{
    if (!claims_owner(device->view.claims, entity) && !claims_owner(previous->claims, entity))
        return;

    g_autoptr(GPtrArray) now = claims_in_entity(device->view.claims, entity);
    g_autoptr(GPtrArray) before = claims_in_entity(previous->claims, entity);
    Changed changed = {0};
    note(&changed, owner_serial(&device->view, entity) != owner_serial(previous, entity), "Lease");
    note(&changed, !are_same_claims(now, before, TRUE), "Leases");
    if (changed.count > 0)
        emit_changed(bus, path_of_object(device->id, OBJECT_ENTITY, entity), object_interface(OBJECT_ENTITY),
                     &changed);
}

static void emit_lease_changes(sd_bus *bus, const Device *device, const View *previous)
{
    const View *view = &device->view;

    for (guint i = 0; i < view->claims->len; i++) {
        const Claim *claim = view->claims->pdata[i];
        const Claim *old = claims_find(previous->claims, claim->serial);
        if (!old)
            emit_added(bus, path_of_lease(claim->serial));
        else if (old != claim)
            emit_claim_changes(bus, claim, old);
    }
    if (!view->graph || !previous->graph)
        return;
    GRAPH_FOREACH_ENTITY(entity, view->graph)
        if (graph_entity(previous->graph, entity->id))
            emit_owner_changes(bus, device, previous, entity->id);
}

/* These come last, so that whoever follows them finds everything that they name. */
static void emit_summaries(sd_bus *bus, const Device *device, const View *previous)
{
    const View *view = &device->view;
    gboolean leases = !are_same_claims(view->claims, previous->claims, TRUE);
    Changed own = {0}, manager = {0};

    if (view->graph && previous->graph) {
        note(&own, view->graph->topology_version != previous->graph->topology_version, "TopologyVersion");
        note(&own, view->generation != previous->generation, "Generation");
        note(&own, leases, "Leases");
        note(&own, view->outsider.held != previous->outsider.held, "Locked");
        note(&own, view->outsider.pid != previous->outsider.pid, "LockPid");
    }
    note(&manager, !view->graph || !previous->graph, "Devices");
    note(&manager, leases, "Leases");
    if (own.count > 0)
        emit_changed(bus, path_of_device(device->id), DEVICE_INTERFACE, &own);
    if (manager.count > 0)
        emit_changed(bus, g_strdup(ROOT_PATH), MANAGER_INTERFACE, &manager);
}

void signals_after(sd_bus *bus, const Device *device, const View *previous, const GArray *events,
                   const GPtrArray *flipped)
{
    const Graph *graph = device->view.graph;

    if (graph && !previous->graph)
        emit_added(bus, path_of_device(device->id));
    for (gsize i = 0; graph != previous->graph && i < G_N_ELEMENTS(object_order); i++)
        emit_missing_objects(bus, device, previous->graph, object_order[i], emit_added);
    if (graph && previous->graph && graph != previous->graph)
        emit_object_changes(bus, device, previous->graph);

    /* In the order in which they were made, so that no listener sees two feeds at once. */
    for (int enabled = FALSE; enabled <= TRUE; enabled++)
        for (guint i = 0; i < flipped->len; i++)
            if (link_is_enabled(flipped->pdata[i]) == enabled)
                emit_link_changes(bus, device, flipped->pdata[i]);

    if (!are_same_claims(device->view.claims, previous->claims, FALSE))
        emit_lease_changes(bus, device, previous);
    emit_summaries(bus, device, previous);

    for (guint i = 0; i < events->len; i++) {
        const LeaseEvent *event = &g_array_index(events, LeaseEvent, i);
        if (!event->end_reason && claims_find(device->view.claims, event->claim->serial))
            signals_lease_event(bus, event);
    }
}

void signals_release_requested(sd_bus *bus, const Claim *claim, const char *application)
{
    emit_lease_signal(bus, claim, "ReleaseRequested", application, NULL);
}
