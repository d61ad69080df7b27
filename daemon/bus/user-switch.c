/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A waiter that has leases in its way gets a round of questions each second: whether its own login is active,
 * which of the holders' are inactive, and whether polkit agrees. A lease ends when every round for two
 * seconds has said so, and the last of them began after that time. Any other answer starts its time afresh.
 */
#include "user-switch.h"

#include "logins.h"
#include "names.h"

#define ACTION BUS_NAME ".switch-user"
#define ROUND_MS 1000
#define GRACE_USEC ((gint64)2 * G_USEC_PER_SEC)

typedef struct {
    guint64 serial;
    gint64 ends_at;
} Notice;

typedef struct {
    UserSwitch *owner;
    Device *device; /* which outlives the requests in its queue */
    Holder caller;
    GPtrArray *leases; /* of Claim: in its way when it last tried */
    GArray *notices;   /* of Notice: from the last round */

    /* The round in hand, or the timer for the next. */
    gint64 began_at;
    GPtrArray *unasked;  /* of Claim; the last is being asked about */
    GPtrArray *inactive; /* of Claim */
    LoginQuery *query;
    PolkitCheck *check;
    guint timer;
} Waiter;

struct UserSwitch {
    Polkit *polkit;
    Logins *logins;
    GHashTable *waiters; /* by Request */
};

static void waiter_free(void *data)
{
    Waiter *waiter = data;

    if (waiter->query)
        logins_cancel(waiter->owner->logins, waiter->query);
    g_clear_pointer(&waiter->check, polkit_cancel);
    g_clear_handle_id(&waiter->timer, g_source_remove);
    holder_clear(&waiter->caller);
    g_ptr_array_unref(waiter->leases);
    g_array_unref(waiter->notices);
    g_ptr_array_unref(waiter->unasked);
    g_ptr_array_unref(waiter->inactive);
    g_free(waiter);
}

static Notice notice_for(const Waiter *waiter, const Claim *lease)
{
    for (guint i = 0; i < waiter->notices->len; i++)
        if (g_array_index(waiter->notices, Notice, i).serial == lease->serial)
            return g_array_index(waiter->notices, Notice, i);
    return (Notice){lease->serial, g_get_monotonic_time() + GRACE_USEC};
}

static gboolean begin_round(void *data);

static void end_round(Waiter *waiter, gboolean allowed)
{
    GArray *notices = g_array_new(FALSE, FALSE, sizeof(Notice));

    for (guint i = 0; allowed && i < waiter->inactive->len; i++) {
        Notice notice = notice_for(waiter, waiter->inactive->pdata[i]);
        if (!claims_find(waiter->leases, notice.serial))
            continue;
        if (notice.ends_at <= waiter->began_at)
            device_submit(waiter->device, request_new_end(notice.serial, "user-switched"));
        else
            g_array_append_val(notices, notice);
    }
    g_array_unref(waiter->notices);
    waiter->notices = notices;
    g_ptr_array_set_size(waiter->inactive, 0);
    waiter->timer = g_timeout_add(ROUND_MS, begin_round, waiter);
}

static void on_polkit_answer(const GError *error, gboolean plain, void *data)
{
    Waiter *waiter = data;

    waiter->check = NULL;
    end_round(waiter, !error);
}

/* It never prompts, since the waiter has asked only to wait. */
static void ask_polkit(Waiter *waiter)
{
    const DeviceInfo *info = &waiter->device->view.graph->info;
    PolkitQuestion question = {.bus_name = waiter->caller.owner,
                               .uid = waiter->caller.uid,
                               .action = ACTION,
                               .device = waiter->device->id,
                               .driver = info->driver,
                               .model = info->model};

    waiter->check = polkit_check(waiter->owner->polkit, &question, on_polkit_answer, waiter);
}

static void ask_login(Waiter *waiter, const Holder *holder, LoginAnswer answer)
{
    waiter->query = logins_query(waiter->owner->logins, holder->pid, holder->uid, answer, waiter);
}

static void on_holder_login(LoginState state, void *data);

static void ask_next_holder(Waiter *waiter)
{
    const GPtrArray *unasked = waiter->unasked;

    if (unasked->len > 0)
        ask_login(waiter, &((Claim *)unasked->pdata[unasked->len - 1])->holder, on_holder_login);
    else if (waiter->inactive->len > 0)
        ask_polkit(waiter);
    else
        end_round(waiter, FALSE);
}

static void on_holder_login(LoginState state, void *data)
{
    Waiter *waiter = data;
    g_autoptr(Claim) lease = g_ptr_array_steal_index(waiter->unasked, waiter->unasked->len - 1);

    waiter->query = NULL;
    if (state == LOGIN_INACTIVE)
        g_ptr_array_add(waiter->inactive, claim_ref(lease));
    ask_next_holder(waiter);
}

static void on_waiter_login(LoginState state, void *data)
{
    Waiter *waiter = data;

    waiter->query = NULL;
    if (state == LOGIN_ACTIVE)
        g_ptr_array_extend_and_steal(waiter->unasked, claims_copy(waiter->leases));
    ask_next_holder(waiter);
}

static gboolean begin_round(void *data)
{
    Waiter *waiter = data;

    waiter->timer = 0;
    waiter->began_at = g_get_monotonic_time();
    ask_login(waiter, &waiter->caller, on_waiter_login);
    return G_SOURCE_REMOVE;
}

static Waiter *waiter_new(UserSwitch *user_switch, Device *device, const Holder *caller)
{
    Waiter *waiter = g_new0(Waiter, 1);

    *waiter = (Waiter){.owner = user_switch,
                       .device = device,
                       .leases = claims_new(),
                       .notices = g_array_new(FALSE, FALSE, sizeof(Notice)),
                       .unasked = claims_new(),
                       .inactive = claims_new()};
    holder_copy(&waiter->caller, caller);
    begin_round(waiter);
    return waiter;
}

void user_switch_waiting(UserSwitch *user_switch, Device *device, const Request *request, GPtrArray *leases)
{
    if (leases->len == 0) {
        user_switch_left(user_switch, request);
        return;
    }

    Waiter *waiter = g_hash_table_lookup(user_switch->waiters, request);
    if (!waiter) {
        waiter = waiter_new(user_switch, device, &request->caller);
        g_hash_table_insert(user_switch->waiters, (void *)request, waiter);
    }
    g_ptr_array_unref(waiter->leases);
    waiter->leases = g_ptr_array_ref(leases);
}

void user_switch_left(UserSwitch *user_switch, const Request *request)
{
    g_hash_table_remove(user_switch->waiters, request);
}

UserSwitch *user_switch_new(sd_bus *bus, Polkit *polkit)
{
    UserSwitch *user_switch = g_new0(UserSwitch, 1);

    user_switch->polkit = polkit;
    user_switch->logins = logins_new(bus);
    user_switch->waiters = g_hash_table_new_full(NULL, NULL, NULL, waiter_free);
    return user_switch;
}

void user_switch_free(UserSwitch *user_switch)
{
    g_hash_table_unref(user_switch->waiters);
    logins_free(user_switch->logins);
    g_free(user_switch);
}
