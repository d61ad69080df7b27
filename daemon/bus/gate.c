/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A call goes through these stages: it is charged to its user, authorized, and queued at its device.
 * Its caller or its device can go at any of them. Whatever it refers to is held by reference or by number,
 * and the worker looks everything up afresh, so an answer from polkit never acts on stale state.
 */
#include "gate.h"

#include "audit.h"
#include "backlog.h"
#include "graph-error.h"
#include "names.h"
#include "peer.h"
#include "polkit.h"

#define YES_LASTS_USEC ((gint64)10 * G_USEC_PER_SEC)

typedef struct {
    const char *method;
    const char *action; /* NULL if anyone may */
    gboolean owner_only;
} Rule;

/* A method that is not here is refused. Of two with one name, the one for the owner is a lease's. */
static const Rule rules[] = {
    {"GetTopology", NULL, FALSE},
    {"GetWires", NULL, FALSE},
    {"GetFormats", NULL, FALSE},
    {"FindRoutes", NULL, FALSE},
    {"ListCameras", NULL, FALSE},
    {"SetupLinks", BUS_NAME ".setup-links", FALSE},
    {"Apply", BUS_NAME ".setup-links", FALSE},
    {"Apply", BUS_NAME ".acquire", TRUE},
    {"Acquire", BUS_NAME ".acquire", FALSE},
    {"AcquireRoutes", BUS_NAME ".acquire", FALSE},
    {"Configure", BUS_NAME ".acquire", TRUE},
    {"Lend", BUS_NAME ".acquire", FALSE},
    {"Release", NULL, TRUE},
    {"Revoke", BUS_NAME ".revoke", FALSE},
    {"OpenNode", BUS_NAME ".open-node", TRUE},
    {"AllocateRequest", BUS_NAME ".open-node", TRUE},
};

typedef enum {
    STAGE_NEW,
    STAGE_BEHIND, /* another call of this peer is putting the same question */
    STAGE_AUTHORIZING,
    STAGE_QUEUED, /* the device owns the request */
} Stage;

typedef struct {
    Gate *gate;
    Stage stage;
    sd_bus_message *message;
    Peer *peer;
    Device *device;
    Request *request;
    AppendResults append;
    const char *action;
    char *question; /* the action and the plug */
    PolkitCheck *check;
    gint64 asked_at;
    guint64 replaces_elsewhere; /* a lease on another device, to end once the new one is granted */
    sd_bus_message *reply;      /* held back until it has */
} Call;

struct Gate {
    Broker *broker;
    Peers *peers;
    Backlog *backlog;
    Polkit *polkit;
    GQueue calls;
};

static void call_free(Call *call)
{
    g_queue_remove(&call->gate->calls, call);
    if (call->check)
        polkit_cancel(call->check);
    if (call->request && call->stage == STAGE_QUEUED) {
        call->request->done = NULL;
        queue_withdraw(call->device->queue, call->request);
    } else if (call->request) {
        request_free(call->request);
    }
    sd_bus_message_unref(call->message);
    sd_bus_message_unref(call->reply);
    device_unref(call->device);
    g_free(call->question);
    g_free(call);
}

static void refuse(Call *call, const GError *error)
{
    reply_with_error(call->message, error);
    audit_refusal(call->device->id, call->request, error);
    call_free(call);
}

static void submit(Call *call, RequestDone done)
{
    call->stage = STAGE_QUEUED;
    call->request->done = done;
    call->request->done_data = call;
    device_submit(call->device, call->request);
}

static void send_reply(const Request *request, const GError *error, void *data)
{
    Call *call = data;

    call->request = NULL;
    if (sd_bus_message_get_expect_reply(call->message)) {
        if (request->fd >= 0)
            backlog_add_descriptor(call->gate->backlog, call->peer);

        int result = sd_bus_send(NULL, call->reply, NULL);
        if (result < 0)
            sd_bus_reply_method_errno(call->message, result, NULL);
    }
    call_free(call);
}

static gboolean make_reply(Call *call, const Request *request, GError **error)
{
    int result = sd_bus_message_new_method_return(call->message, &call->reply);

    if (result >= 0 && call->append)
        result = call->append(call->reply, call->device, request);
    return result >= 0 || graph_fail(error, GRAPH_ERROR_FAILED, "Cannot reply: %s", g_strerror(-result));
}

static void on_done(const Request *request, const GError *error, void *data)
{
    Call *call = data;
    g_autoptr(GError) failure = NULL;
    Device *other;

    if (error || !make_reply(call, request, &failure)) {
        reply_with_error(call->message, error ?: failure);
        call->request = NULL;
        call_free(call);
    } else if (call->replaces_elsewhere &&
               broker_lease(call->gate->broker, call->replaces_elsewhere, &other)) {
        device_unref(call->device);
        call->device = device_ref(other);
        call->request = request_new_end(call->replaces_elsewhere, "replaced");
        submit(call, send_reply);
    } else {
        send_reply(request, NULL, call);
    }
}

static gboolean is_interactive(const Call *call)
{
    return sd_bus_message_get_allow_interactive_authorization(call->message) > 0;
}

/* The first call at @stage that puts the same question as @like, or NULL. */
static Call *find_twin(const Call *like, Stage stage)
{
    for (const GList *item = like->gate->calls.head; item; item = item->next) {
        Call *call = item->data;
        if (call != like && call->stage == stage && call->peer == like->peer &&
            g_str_equal(call->question, like->question) && is_interactive(call) == is_interactive(like))
            return call;
    }
    return NULL;
}

static void ask_polkit(Call *call);

/* Moves on the calls that waited behind a check, from @next. */
static void move_up(Call *next)
{
    while (next && peer_recalls(next->peer, next->question)) {
        Call *call = next;
        next = find_twin(call, STAGE_BEHIND);
        submit(call, on_done);
    }
    if (next)
        ask_polkit(next);
}

static void on_answer(const GError *error, gboolean plain, void *data)
{
    Call *call = data;
    Call *next = find_twin(call, STAGE_BEHIND);

    call->check = NULL;
    if (!error && plain)
        peer_remember(call->peer, call->question, call->asked_at + YES_LASTS_USEC);
    if (error)
        refuse(call, error);
    else
        submit(call, on_done);
    move_up(next);
}

static void ask_polkit(Call *call)
{
    const DeviceInfo *info = &call->device->view.graph->info;
    PolkitQuestion question = {.bus_name = call->peer->name,
                               .uid = call->peer->uid,
                               .action = call->action,
                               .device = call->device->id,
                               .driver = info->driver,
                               .model = info->model,
                               .interactive = is_interactive(call)};

    call->stage = STAGE_AUTHORIZING;
    call->asked_at = g_get_monotonic_time();
    call->check = polkit_check(call->gate->polkit, &question, on_answer, call);
}

/* A user at its limit can still let go. */
static gboolean is_first_release(const Call *like)
{
    if (like->request->kind != REQUEST_END || like->action)
        return FALSE;
    for (const GList *item = like->gate->calls.head; item; item = item->next) {
        const Call *call = item->data;
        if (call->stage == STAGE_QUEUED && call->request && call->request->kind == REQUEST_END &&
            call->request->lease == like->request->lease)
            return FALSE;
    }
    return TRUE;
}

static gboolean on_called(Peer *peer, sd_bus_message *message, void *data)
{
    return backlog_admit(((Gate *)data)->backlog, peer, message);
}

static void on_gone(Peer *peer, void *data)
{
    Gate *gate = data;
    g_autoptr(GPtrArray) calls = g_ptr_array_new();

    /* Last first: dropping a waiter would set the next one of the same caller going. */
    for (const GList *item = gate->calls.tail; item; item = item->prev)
        if (((Call *)item->data)->peer == peer)
            g_ptr_array_add(calls, item->data);
    for (guint i = 0; i < calls->len; i++)
        call_free(calls->pdata[i]);
    backlog_forget(gate->backlog, peer);
    broker_owner_gone(gate->broker, peer->name);
}

static void on_polkit_changed(void *data)
{
    peers_forget_grants(((Gate *)data)->peers);
}

/* Checks what can be known at once. On success, a lease to replace on another device is taken out. */
static gboolean screen(Call *call, GError **error)
{
    const char *method = sd_bus_message_get_member(call->message);
    Request *request = call->request;
    const Rule *rule = NULL;

    for (gsize i = 0; i < G_N_ELEMENTS(rules) && !rule; i++)
        if (g_str_equal(rules[i].method, method) &&
            (request->kind != REQUEST_APPLY || rules[i].owner_only == (request->lease != 0)))
            rule = &rules[i];
    if (!rule)
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED, "No rule allows %s", method);
    call->action = request->dry_run ? NULL : rule->action;
    call->question = g_strconcat(call->action ?: "", " ", call->device->plug->stamp, NULL);

    if (!rule->owner_only && (request->kind != REQUEST_ACQUIRE || !request->lease))
        return TRUE;

    Device *device;
    const Claim *claim = broker_lease(call->gate->broker, request->lease, &device);
    if (!claim)
        return graph_fail(error, GRAPH_ERROR_NOT_FOUND, "There is no lease %" G_GUINT64_FORMAT,
                          request->lease);
    if (!g_str_equal(claim->holder.owner, call->peer->name)) {
        g_autofree char *holder = claim_describe(claim);
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED,
                          "Lease %" G_GUINT64_FORMAT " belongs to another connection, that of %s",
                          claim->serial, holder);
    }
    if (device != call->device) {
        call->replaces_elsewhere = request->lease;
        request->lease = 0;
    }
    return TRUE;
}

static void admit(Call *call)
{
    g_autoptr(GError) error = NULL;
    const Peer *peer = call->peer;

    if (!screen(call, &error) ||
        (!is_first_release(call) && !broker_charge(call->gate->broker, call->request, &error)))
        refuse(call, error);
    else if (call->action && find_twin(call, STAGE_AUTHORIZING))
        call->stage = STAGE_BEHIND; /* so that a connection's changes keep their order */
    else if (call->action && peer->uid != 0 && !peer_recalls(peer, call->question))
        ask_polkit(call);
    else
        submit(call, on_done);
}

int gate_enter(Gate *gate, sd_bus_message *message, Device *device, Request *request, AppendResults append)
{
    const char *sender = sd_bus_message_get_sender(message) ?: "";
    Call *call = g_new0(Call, 1);

    *call = (Call){.gate = gate,
                   .message = sd_bus_message_ref(message),
                   .peer = peers_follow(gate->peers, sender),
                   .device = device_ref(device),
                   .request = request,
                   .append = append};
    g_queue_push_tail(&gate->calls, call);
    request->caller.owner = g_strdup(sender);
    request->caller.uid = call->peer->uid;
    request->caller.pid = call->peer->pid;
    admit(call);
    return 1;
}

static gboolean cancel(Call *call)
{
    Call *next = call->stage == STAGE_AUTHORIZING ? find_twin(call, STAGE_BEHIND) : NULL;

    if (call->reply || (call->stage == STAGE_QUEUED && !queue_withdraw(call->device->queue, call->request)))
        return FALSE;
    if (call->stage == STAGE_QUEUED)
        call->request = NULL;

    g_autoptr(GError) error =
        g_error_new_literal(GRAPH_ERROR, GRAPH_ERROR_CANCELLED, "The caller cancelled the call");
    reply_with_error(call->message, error);
    call_free(call);
    move_up(next);
    return TRUE;
}

gboolean gate_cancel(Gate *gate, const char *sender, guint32 serial)
{
    for (const GList *item = gate->calls.head; item; item = item->next) {
        Call *call = item->data;
        uint64_t cookie;
        if (g_strcmp0(call->peer->name, sender) == 0 &&
            sd_bus_message_get_cookie(call->message, &cookie) >= 0 && cookie == serial)
            return cancel(call);
    }
    return FALSE;
}

void gate_follow(Gate *gate, const char *owner)
{
    peers_follow(gate->peers, owner);
}

void gate_device_gone(Gate *gate, const Device *device)
{
    g_autoptr(GError) error = device_gone_error(device);

    for (GList *item = gate->calls.head, *next; item; item = next) {
        Call *call = item->data;
        next = item->next;
        if (call->device == device && call->stage != STAGE_QUEUED)
            refuse(call, error);
    }
}

Gate *gate_new(sd_bus *bus, Broker *broker, GError **error)
{
    static const PeerEvents events = {.called = on_called, .gone = on_gone};
    Gate *gate = g_new0(Gate, 1);

    gate->broker = broker;
    gate->backlog = backlog_new(broker);
    gate->peers = peers_new(bus, &events, gate, error);
    gate->polkit = gate->peers ? polkit_new(bus, on_polkit_changed, gate, error) : NULL;
    if (!gate->polkit)
        g_clear_pointer(&gate, gate_free);
    return gate;
}

Polkit *gate_polkit(const Gate *gate)
{
    return gate->polkit;
}

void gate_free(Gate *gate)
{
    while (gate->calls.tail)
        call_free(gate->calls.tail->data);
    g_clear_pointer(&gate->polkit, polkit_free);
    backlog_free(gate->backlog);
    g_clear_pointer(&gate->peers, peers_free);
    g_free(gate);
}
