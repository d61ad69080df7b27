/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Each route is planned and made on a copy of the graph, so the device's own links and leases do not matter.
 */
#include "cameras.h"

#include "configure.h"
#include "graph-builder.h"
#include "ids.h"
#include "match.h"
#include "modes.h"
#include "plan-acquire.h"
#include "route.h"
#include "v4l2-nodes.h"

#define MOST_CAMERAS 64
#define MOST_SINKS 16

static gboolean is_camera(const Entity *entity)
{
    gboolean sends = FALSE, receives = FALSE;

    ENTITY_FOREACH_LINK(link, entity)
        sends |= link_is_data(link) && link->source == entity;
    for (guint i = 0; i < entity->n_pads; i++)
        receives |= (entity->pads[i]->flags & MEDIA_PAD_FL_SINK) != 0;
    switch (entity->function) {
    case MEDIA_ENT_F_CAM_SENSOR:
    case MEDIA_ENT_F_ATV_DECODER:
    case MEDIA_ENT_F_DV_DECODER:
        return sends;
    default:
        /* Many a sensor and bridge does not say what it is. */
        return sends && !receives && entity_format_interface(entity) && !entity_is_io(entity);
    }
}

static int pretend_link(const Link *link, gboolean enable, void *data)
{
    return 0;
}

static int pretend_table(const Rewiring *rewiring, const GArray *table, void *data)
{
    return 0;
}

static gboolean list_route(Ledger **ledger, Plan *plan, GArray *modes)
{
    static const PlanCalls pretence = {pretend_link, pretend_table};
    g_autoptr(Driver) driver = v4l2_nodes_new();
    ClaimHolding view;

    /* Such a route gives no frames to a program that only reads its capture node. */
    if (claim_needs_parameters((*ledger)->graph, plan->claim) || !plan_apply(plan, ledger, &pretence, NULL))
        return TRUE;
    claim_holding_init(&view, *ledger, plan->claim);

    gboolean lasts = modes_list(&view.holding, driver, modes);
    plan_undo(plan, ledger, &pretence);
    return lasts;
}

static guint count_cameras(const Graph *graph)
{
    guint count = 0;

    GRAPH_FOREACH_ENTITY(entity, graph)
        count += is_camera(entity);
    return count;
}

/* Returns whether the list may be kept. */
static gboolean list_modes(const Graph *graph, const Entity *camera, GArray *modes)
{
    g_autoptr(Graph) copy = graph_copy(graph);
    g_autoptr(Ledger) ledger = ledger_new(copy);
    g_autoptr(GArray) routes = route_specs_new();
    g_autoptr(GArray) listed = ids_new();
    AcquireRequest request = {.routes = routes, .excluded_sinks = listed, .alone = TRUE};
    gboolean lasts = TRUE;

    g_array_append_vals(routes, &(RouteSpec){match_name_for(graph, camera), g_strdup("")}, 1);
    for (guint i = 0; i < MOST_SINKS; i++) {
        g_autoptr(Plan) plan = plan_acquire(ledger, &request, NULL, NULL);
        if (!plan)
            break;
        ids_add(listed, g_array_index(plan->claim->routes, RouteEnds, 0).sink);
        lasts &= list_route(&ledger, plan, modes);

        /* Of a row of interchangeable nodes, an app has use for no more than one for each camera. */
        modes_drop_repeat(modes, count_cameras(graph));
    }
    return lasts;
}

void cameras_forget(DeviceState *state)
{
    g_clear_pointer(&state->listed_modes, g_hash_table_unref);
    g_clear_pointer(&state->listed_graph, graph_free);
}

/* Routing tables change with every lease, and the modes do not. Wires that come to light change them. */
static gboolean is_listed_graph(const Graph *listed, const Graph *graph)
{
    gboolean same = listed && graph_same_shape(listed, graph);

    for (guint i = 0; same && i < graph->n_entities; i++)
        same = listed->entities[i].wiring == graph->entities[i].wiring;
    return same;
}

void cameras_list(DeviceState *state, Request *request)
{
    if (!is_listed_graph(state->listed_graph, state->graph)) {
        cameras_forget(state);
        state->listed_graph = graph_copy(state->graph);
        state->listed_modes = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)g_array_unref);
    }

    request->cameras = camera_modes_new();
    GRAPH_FOREACH_ENTITY(entity, state->graph) {
        if (!is_camera(entity) || request->cameras->len == MOST_CAMERAS)
            continue;

        GArray *kept = g_hash_table_lookup(state->listed_modes, GUINT_TO_POINTER(entity->id));
        CameraModes camera = {entity->id, kept ? g_array_ref(kept) : modes_new()};
        if (!kept && list_modes(state->graph, entity, camera.modes))
            g_hash_table_insert(state->listed_modes, GUINT_TO_POINTER(entity->id), g_array_ref(camera.modes));
        g_array_append_val(request->cameras, camera);
    }
}
