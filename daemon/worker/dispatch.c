/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "dispatch.h"

#include "acquire.h"
#include "apply.h"
#include "cameras.h"
#include "configure.h"
#include "graph-error.h"
#include "ids.h"
#include "interface.h"
#include "lend.h"
#include "match.h"
#include "read-formats.h"
#include "safe-text.h"
#include "tidy.h"
#include "transaction.h"

static Claim *find_lease(const DeviceState *state, const Request *request, GError **error)
{
    Claim *claim = claims_find(state->ledger->claims, request->lease);

    if (!claim)
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, "Lease %" G_GUINT64_FORMAT " has ended", request->lease);
    return claim;
}

static void set_up(DeviceState *state, Request *request, const GError *locked, GError **error)
{
    SetupRequest asked = {.links = request->links, .reset = request->reset, .on_rival = request->on_rival};
    g_autoptr(Plan) plan = plan_setup(state->ledger, &asked, error);

    /* A mistake in the request comes first, but rivals are the lock holder's business. */
    if (locked && (plan || (*error)->code == GRAPH_ERROR_CONFLICT)) {
        g_clear_error(error);
        *error = g_error_copy(locked);
    }
    if (!plan || locked)
        return;

    request->changed = g_array_sized_new(FALSE, FALSE, sizeof(LinkState), plan->changes->len);
    for (guint i = 0; i < plan->changes->len; i++) {
        const Change *change = &g_array_index(plan->changes, Change, i);
        LinkState link = {.id = change->link->id, .enabled = change->enable};
        g_array_append_val(request->changed, link);
    }
    if (!request->dry_run && !transaction_apply(state, plan, error))
        tidy_after_failure(state, error);
}

static void apply(DeviceState *state, Request *request, const GError *locked, GError **error)
{
    const Claim *lease = request->lease ? find_lease(state, request, error) : NULL;

    if (locked && !*error)
        *error = g_error_copy(locked);
    if (!*error && !(request->applied = apply_settings(state, request->settings, lease, error)))
        tidy_after_failure(state, error);
}

/* What immutable links tie to a lease may be opened, though its block ends sooner, unless it is another's. */
static gboolean is_within_reach(const Ledger *ledger, const Claim *claim, const Entity *entity)
{
    if (claims_owner(ledger->claims, entity->id))
        return ids_contain(claim->entities, entity->id);
    for (guint i = 0; i < claim->entities->len; i++)
        if (graph_entity(ledger->graph, ids_at(claim->entities, i))->block == entity->block)
            return TRUE;
    return FALSE;
}

static gboolean may_open(const Ledger *ledger, const Claim *claim, const Entity *entity)
{
    if (is_within_reach(ledger, claim, entity))
        return TRUE;
    if (entity->function != MEDIA_ENT_F_LENS && entity->function != MEDIA_ENT_F_FLASH)
        return FALSE;
    ENTITY_FOREACH_LINK(link, entity)
        if (link_type(link) == LINK_TYPE_ANCILLARY && is_within_reach(ledger, claim, link->source))
            return TRUE;
    return FALSE;
}

static void open_node(const DeviceState *state, Request *request, GError **error)
{
    const Claim *claim = find_lease(state, request, error);
    const Entity *entity = claim ? match_entity(state->graph, request->entity, error) : NULL;

    if (!entity)
        return;

    g_autofree char *name = text_quote(entity->name);
    const Interface *interface = entity_v4l2_interface(entity);
    if (!may_open(state->ledger, claim, entity))
        graph_fail(error, GRAPH_ERROR_ACCESS_DENIED, "%s is not part of lease %" G_GUINT64_FORMAT, name,
                   claim->serial);
    else if (!interface || !*interface->path)
        graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED, "%s has no V4L2 node", name);
    else
        request->fd = interface_open(interface, error);
}

/* A lease ends whatever the state of the device, and is not repaired first. */
static void end(DeviceState *state, const Request *request, GError **error)
{
    gboolean fresh = device_state_read(state, NULL);
    Claim *claim = state->gone ? NULL : find_lease(state, request, error);

    if (claim)
        device_state_end(state, claim, request->end_reason);
    if (fresh)
        tidy(state);
}

void dispatch_request(DeviceState *state, Request *request)
{
    GError **error = &request->error;
    g_autoptr(GError) locked = NULL;

    if (request->kind == REQUEST_END) {
        end(state, request, error);
        return;
    }

    lend_allow_lock(state, request);

    /* Lock before reading, so that libcamera cannot come between the read and the change. */
    if (request->kind == REQUEST_ACQUIRE || request->kind == REQUEST_APPLY ||
        (request->kind == REQUEST_SETUP && !request->dry_run))
        media_node_lock(state->node, &locked);
    if (!device_state_read(state, error))
        return;
    tidy(state);

    if (request->has_generation && request->generation != state->generation) {
        graph_fail(error, GRAPH_ERROR_STALE,
                   "The graph has changed: it is at generation %" G_GUINT64_FORMAT ", not %" G_GUINT64_FORMAT,
                   state->generation, request->generation);
        return;
    }

    if (!lend_check_settable(state, request, error))
        return;

    if (request->kind == REQUEST_FIND_ROUTES)
        acquire_find_routes(state, request, error);
    else if (request->kind == REQUEST_SETUP)
        set_up(state, request, locked, error);
    else if (request->kind == REQUEST_APPLY)
        apply(state, request, locked, error);
    else if (lend_is_asked(request))
        lend_device(state, request, locked, error);
    else if (request->kind == REQUEST_ACQUIRE)
        acquire_lease(state, request, locked, error);
    else if (request->kind == REQUEST_CONFIGURE && find_lease(state, request, error))
        configure_lease(state, claims_find(state->ledger->claims, request->lease), request, error);
    else if (request->kind == REQUEST_LIST_CAMERAS)
        cameras_list(state, request);
    else if (request->kind == REQUEST_READ_FORMATS)
        request->formats = read_formats(state->graph);
    else if (request->kind == REQUEST_OPEN_NODE)
        open_node(state, request, error);
    else if (request->kind == REQUEST_ALLOCATE && find_lease(state, request, error))
        request->fd = media_node_allocate_request(state->node, error);
}
