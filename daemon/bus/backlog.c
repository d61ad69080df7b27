/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * dbus-daemon counts a message against its sender until the receiver has read it, and stops listening to a
 * sender at 127 MiB or 64 descriptors. So a client that calls and never reads could silence the daemon.
 *
 * Each call is therefore charged to its user, at a generous guess of its reply's size. When the charges reach
 * a mark, the user's calls wait while the bus says how much is truly unread, and that replaces the guesses.
 * Only that figure gets a call refused. dbus-broker charges the receiver, and does not say, which counts as
 * 0. So does any other failure to say, but that one leaves the daemon unguarded.
 */
#include "backlog.h"

#include "graph-error.h"
#include "log.h"
#include "messages.h"
#include "names.h"

#define KIB ((guint64)1024)
#define MIB (1024 * KIB)

#define ASK_ABOVE (8 * MIB)
#define REFUSE_ABOVE (4 * MIB)
/* Refusals are replies too. */
#define IGNORE_ABOVE (12 * MIB)

#define CALL_COST (4 * KIB)
#define COST_PER_OBJECT 32
#define COST_PER_LISTED_OBJECT 512
/* 16 unread and a user's 32 requests in flight stay below the bus's 64. */
#define DESCRIPTOR_COST (ASK_ABOVE / 16)

typedef struct {
    guint32 uid; /* the key */
    guint64 total;
    GHashTable *debts; /* by Peer */
    guint queries;
    gboolean refused; /* after the last answer, so guesses no longer do */
    GQueue held;
} Account;

typedef struct {
    Account *account;
    guint64 bytes;
    sd_bus_slot *query;
} Debt;

struct Backlog {
    const Broker *broker;
    GHashTable *accounts;
};

static void debt_free(void *data)
{
    Debt *debt = data;

    debt->account->total -= debt->bytes;
    debt->account->queries -= debt->query != NULL;
    sd_bus_slot_unref(debt->query);
    g_free(debt);
}

static void account_free(void *data)
{
    Account *account = data;

    g_hash_table_unref(account->debts);
    calls_drop(&account->held);
    g_free(account);
}

static Debt *debt_of(Backlog *backlog, const Peer *peer)
{
    Account *account = g_hash_table_lookup(backlog->accounts, &peer->uid);

    if (!account) {
        account = g_new0(Account, 1);
        account->uid = peer->uid;
        account->debts = g_hash_table_new_full(NULL, NULL, NULL, debt_free);
        g_hash_table_add(backlog->accounts, account);
    }

    Debt *debt = g_hash_table_lookup(account->debts, peer);
    if (!debt) {
        debt = g_new0(Debt, 1);
        debt->account = account;
        g_hash_table_insert(account->debts, (void *)peer, debt);
    }
    return debt;
}

static void charge(Debt *debt, guint64 bytes)
{
    debt->bytes += bytes;
    debt->account->total += bytes;
}

static void decide_held(Account *account)
{
    g_autoptr(GError) error = NULL;
    LogSubject subject = {.uid = &account->uid};

    if (account->queries > 0 || account->held.length == 0)
        return;
    account->refused = account->total > REFUSE_ABOVE;
    if (!account->refused) {
        calls_resume(&account->held);
        return;
    }
    graph_fail(&error, GRAPH_ERROR_LIMITS_EXCEEDED,
               "The programs of user %u have left too many replies unread", account->uid);
    if (log_allow(&subject))
        log_write(LOG_NOTICE, &subject, error->message);
    if (account->total > IGNORE_ABOVE)
        calls_drop(&account->held);
    else
        calls_refuse(&account->held, error);
}

/* A dbus-daemon can be built without statistics, or have a policy that hides them. */
static void warn_if_unguarded(sd_bus_message *reply)
{
    static gboolean warned;
    const sd_bus_error *failure = sd_bus_message_get_error(reply);

    /* The first is dbus-broker's answer, and the second is for a caller that has just left. */
    if (warned || !failure ||
        sd_bus_error_has_names(failure, SD_BUS_ERROR_FAILED, SD_BUS_ERROR_NAME_HAS_NO_OWNER))
        return;
    warned = TRUE;

    g_autofree char *text =
        g_strdup_printf("The bus answers GetConnectionStats with %s, so the daemon cannot tell which "
                        "callers leave replies unread. On dbus-daemon, one of them can stall it",
                        failure->name);
    log_write(LOG_WARNING, &(LogSubject){0}, text);
}

static int on_statistics(sd_bus_message *reply, void *data, sd_bus_error *error)
{
    Debt *debt = data;
    guint32 bytes = 0, descriptors = 0;

    warn_if_unguarded(reply);
    reply_read_number(reply, "OutgoingBytes", &bytes);
    reply_read_number(reply, "OutgoingFDs", &descriptors);
    charge(debt, bytes + descriptors * DESCRIPTOR_COST);
    debt->query = sd_bus_slot_unref(debt->query);
    debt->account->queries--;
    decide_held(debt->account);
    return 0;
}

static void ask_bus(void *peer, void *data, void *unused)
{
    Debt *debt = data;

    if (peer_ask_bus(peer, &debt->query, DRIVER_NAME ".Debug.Stats", "GetConnectionStats", on_statistics,
                     debt) < 0)
        return;
    debt->account->queries++;
    debt->account->total -= debt->bytes;
    debt->bytes = 0;
}

static guint64 guess_reply(const Backlog *backlog, sd_bus_message *call)
{
    gboolean listing = sd_bus_message_is_method_call(call, NULL, "GetManagedObjects") > 0;

    return CALL_COST +
           broker_count_objects(backlog->broker) * (listing ? COST_PER_LISTED_OBJECT : COST_PER_OBJECT);
}

gboolean backlog_admit(Backlog *backlog, const Peer *peer, sd_bus_message *call)
{
    Debt *debt = debt_of(backlog, peer);
    Account *account = debt->account;

    if (account->queries == 0 && !account->refused && account->total <= ASK_ABOVE) {
        charge(debt, guess_reply(backlog, call));
        return TRUE;
    }
    if (account->queries == 0)
        g_hash_table_foreach(account->debts, ask_bus, NULL);
    g_queue_push_tail(&account->held, sd_bus_message_ref(call));
    decide_held(account);
    return FALSE;
}

void backlog_add_descriptor(Backlog *backlog, const Peer *peer)
{
    charge(debt_of(backlog, peer), DESCRIPTOR_COST);
}

void backlog_forget(Backlog *backlog, const Peer *peer)
{
    Account *account = g_hash_table_lookup(backlog->accounts, &peer->uid);

    if (!account || !g_hash_table_remove(account->debts, peer))
        return;
    decide_held(account);
    if (g_hash_table_size(account->debts) == 0)
        g_hash_table_remove(backlog->accounts, account);
}

Backlog *backlog_new(const Broker *broker)
{
    Backlog *backlog = g_new0(Backlog, 1);

    backlog->broker = broker;
    backlog->accounts = g_hash_table_new_full(g_int_hash, g_int_equal, account_free, NULL);
    return backlog;
}

void backlog_free(Backlog *backlog)
{
    g_hash_table_unref(backlog->accounts);
    g_free(backlog);
}
