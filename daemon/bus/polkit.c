/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Every question is first put without a prompt. That gives a plain yes, or says that a password would do;
 * only then is it put again, to prompt.
 *
 * The bus lets the daemon have 128 calls pending. The two kinds of call therefore have a lane each, so that
 * open prompts cannot hold up quick questions, and half of each lane is kept for users who have nothing in
 * it, so that no user can fill it. What does not fit waits here.
 */
#include "polkit.h"

#include "graph-error.h"
#include "names.h"
#include "safe-text.h"

#define POLKIT_NAME "org.freedesktop.PolicyKit1"
#define POLKIT_PATH "/org/freedesktop/PolicyKit1/Authority"
#define POLKIT_INTERFACE POLKIT_NAME ".Authority"
#define NEW_POLKIT                                                                                           \
    "type='signal',sender='" DRIVER_NAME "',path='" DRIVER_PATH "',interface='" DRIVER_NAME "',"             \
    "member='NameOwnerChanged',arg0='" POLKIT_NAME "'"

#define LANE_SIZE 56

typedef struct {
    guint per_user;
    GQueue waiting;
    GQueue asking;
} Lane;

struct Polkit {
    sd_bus *bus;
    void (*changed)(void *data);
    void *data;
    sd_bus_slot *matches[2];
    Lane quick;
    Lane prompts;
    guint64 changes;
    guint64 checks;
    guint retry;
};

struct PolkitCheck {
    Polkit *polkit;
    Lane *lane;
    char *bus_name, *action, *device, *driver, *model;
    guint32 uid;
    gboolean interactive;
    PolkitAnswer answer; /* NULL once cancelled */
    void *data;
    char *id;
    guint64 changes; /* Polkit.changes when it was put */
    sd_bus_slot *slot;
};

static void advance(Polkit *polkit);

static void check_free(void *data)
{
    PolkitCheck *check = data;

    sd_bus_slot_unref(check->slot);
    g_free(check->bus_name);
    g_free(check->action);
    g_free(check->device);
    g_free(check->driver);
    g_free(check->model);
    g_free(check->id);
    g_free(check);
}

typedef struct {
    int authorized;
    int challenge;
    gboolean temporary;
    gboolean dismissed;
} Verdict;

static gboolean read_verdict(sd_bus_message *reply, Verdict *verdict, GError **error)
{
    const sd_bus_error *failure = sd_bus_message_get_error(reply);
    const char *key, *value;

    if (failure &&
        sd_bus_error_has_names(failure, SD_BUS_ERROR_SERVICE_UNKNOWN, SD_BUS_ERROR_NAME_HAS_NO_OWNER))
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED, "polkit is not running, so only root is allowed");
    if (failure) {
        g_autofree char *cause = text_escape(failure->message ?: failure->name);
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED, "polkit gave no answer: %s", cause);
    }
    if (sd_bus_message_enter_container(reply, 'r', "bba{ss}") <= 0 ||
        sd_bus_message_read(reply, "bb", &verdict->authorized, &verdict->challenge) <= 0 ||
        sd_bus_message_enter_container(reply, 'a', "{ss}") <= 0)
        return graph_fail(error, GRAPH_ERROR_ACCESS_DENIED, "polkit's answer is malformed");
    while (sd_bus_message_read(reply, "{ss}", &key, &value) > 0) {
        verdict->temporary |= g_str_equal(key, "polkit.temporary_authorization_id");
        verdict->dismissed |= g_str_equal(key, "polkit.dismissed");
    }
    return TRUE;
}

static void explain_refusal(const PolkitCheck *check, const Verdict *verdict, GError **error)
{
    const char *cause = "polkit said no";
    GraphError code = GRAPH_ERROR_ACCESS_DENIED;

    if (verdict->dismissed) {
        cause = "the password prompt was dismissed";
    } else if (verdict->challenge) {
        cause = check->interactive ? "it needs a password, and there is no polkit agent to ask for one"
                                   : "it needs a password, and the caller allowed no prompt";
        code = check->interactive ? GRAPH_ERROR_ACCESS_DENIED : GRAPH_ERROR_INTERACTION_REQUIRED;
    }
    graph_fail(error, code, "User %u is not authorized for %s on %s: %s", check->uid, check->action,
               check->device, cause);
}

static int on_reply(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
    PolkitCheck *check = data;
    Polkit *polkit = check->polkit;
    gboolean quick = check->lane == &polkit->quick;
    g_autoptr(GError) error = NULL;
    Verdict verdict = {0};

    g_queue_remove(&check->lane->asking, check);
    check->slot = sd_bus_slot_unref(check->slot);
    if (read_verdict(reply, &verdict, &error) && !verdict.authorized)
        explain_refusal(check, &verdict, &error);

    if (check->answer && quick && check->interactive && verdict.challenge && !verdict.authorized) {
        check->lane = &polkit->prompts;
        g_queue_push_tail(&check->lane->waiting, check);
    } else {
        if (check->answer)
            check->answer(error, quick && !verdict.temporary && check->changes == polkit->changes,
                          check->data);
        check_free(check);
    }
    advance(polkit);
    return 0;
}

static int ask(Polkit *polkit, PolkitCheck *check)
{
    g_autoptr(sd_bus_message) call = NULL;
    guint32 flags = check->lane == &polkit->prompts;

    g_free(check->id);
    check->id = g_strdup_printf("%" G_GUINT64_FORMAT, ++polkit->checks);
    check->changes = polkit->changes;

    int result = sd_bus_message_new_method_call(polkit->bus, &call, POLKIT_NAME, POLKIT_PATH,
                                                POLKIT_INTERFACE, "CheckAuthorization");
    if (result >= 0)
        result = sd_bus_message_append(call, "(sa{sv})sa{ss}us", "system-bus-name", 1, "name", "s",
                                       check->bus_name, check->action, 3, "device", check->device, "driver",
                                       check->driver, "model", check->model, flags, check->id);
    /* With a timeout, the bus would go on counting a call that we had given up on. */
    if (result >= 0)
        result = sd_bus_call_async(polkit->bus, &check->slot, call, on_reply, check, UINT64_MAX);
    return result;
}

static gboolean has_room(const Lane *lane, guint32 uid)
{
    guint own = 0;

    for (const GList *item = lane->asking.head; item; item = item->next)
        own += ((const PolkitCheck *)item->data)->uid == uid;
    return own < lane->per_user && lane->asking.length < (own ? LANE_SIZE / 2 : LANE_SIZE);
}

/* Returns FALSE if the bus would not take a call. */
static gboolean fill_lane(Polkit *polkit, Lane *lane)
{
    for (GList *item = lane->waiting.head, *next; item; item = next) {
        PolkitCheck *check = item->data;
        next = item->next;
        if (!has_room(lane, check->uid))
            continue;
        if (ask(polkit, check) < 0)
            return FALSE;
        g_queue_delete_link(&lane->waiting, item);
        g_queue_push_tail(&lane->asking, check);
    }
    return TRUE;
}

static gboolean on_retry(void *data)
{
    Polkit *polkit = data;

    polkit->retry = 0;
    advance(polkit);
    return G_SOURCE_REMOVE;
}

static void advance(Polkit *polkit)
{
    if ((!fill_lane(polkit, &polkit->quick) || !fill_lane(polkit, &polkit->prompts)) && !polkit->retry)
        polkit->retry = g_timeout_add_seconds(1, on_retry, polkit);
}

PolkitCheck *polkit_check(Polkit *polkit, const PolkitQuestion *question, PolkitAnswer answer, void *data)
{
    PolkitCheck *check = g_new0(PolkitCheck, 1);

    /* A driver's words can end up in a prompt at a terminal. */
    *check = (PolkitCheck){.polkit = polkit,
                           .lane = &polkit->quick,
                           .bus_name = g_strdup(question->bus_name),
                           .action = g_strdup(question->action),
                           .device = g_strdup(question->device),
                           .driver = text_escape(question->driver),
                           .model = text_escape(question->model),
                           .uid = question->uid,
                           .interactive = question->interactive,
                           .answer = answer,
                           .data = data};
    g_queue_push_tail(&polkit->quick.waiting, check);
    advance(polkit);
    return check;
}

void polkit_cancel(PolkitCheck *check)
{
    if (!check->slot) {
        g_queue_remove(&check->lane->waiting, check);
        check_free(check);
        return;
    }
    /* The bus counts the call until polkit replies, so it keeps its place in the lane. */
    check->answer = NULL;
    sd_bus_call_method_async(check->polkit->bus, NULL, POLKIT_NAME, POLKIT_PATH, POLKIT_INTERFACE,
                             "CancelCheckAuthorization", NULL, NULL, "s", check->id);
}

static int on_changed(sd_bus_message *signal, void *data, sd_bus_error *error)
{
    Polkit *polkit = data;

    polkit->changes++;
    polkit->changed(polkit->data);
    return 0;
}

Polkit *polkit_new(sd_bus *bus, void (*changed)(void *data), void *data, GError **error)
{
    Polkit *polkit = g_new0(Polkit, 1);

    *polkit =
        (Polkit){.bus = bus, .changed = changed, .data = data, .quick.per_user = 2, .prompts.per_user = 8};

    int result = sd_bus_match_signal(bus, &polkit->matches[0], POLKIT_NAME, POLKIT_PATH, POLKIT_INTERFACE,
                                     "Changed", on_changed, polkit);
    if (result >= 0)
        result = sd_bus_add_match(bus, &polkit->matches[1], NEW_POLKIT, on_changed, polkit);
    if (result < 0) {
        graph_fail(error, GRAPH_ERROR_FAILED, "Cannot listen to polkit: %s", g_strerror(-result));
        g_clear_pointer(&polkit, polkit_free);
    }
    return polkit;
}

void polkit_free(Polkit *polkit)
{
    Lane *lanes[] = {&polkit->quick, &polkit->prompts};

    for (gsize i = 0; i < G_N_ELEMENTS(lanes); i++) {
        g_queue_clear_full(&lanes[i]->waiting, check_free);
        g_queue_clear_full(&lanes[i]->asking, check_free);
    }
    sd_bus_slot_unref(polkit->matches[0]);
    sd_bus_slot_unref(polkit->matches[1]);
    g_clear_handle_id(&polkit->retry, g_source_remove);
    g_free(polkit);
}
