/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A process in a session's scope belongs to that session. Desktop apps run under user@.service instead, in no
 * session. As in polkit, these are local if their user's display session is, and active if the user is; but
 * only local sessions count for that, since logind calls every remote one active.
 *
 * logind is asked, rather than /proc, which the unit hides. The pid is that of the process that connected,
 * which may have left the connection to a child and its number to a stranger. So a login counts only if it is
 * of the connection's own user.
 *
 * polkit has most of the calls that the bus lets the daemon have pending, so these go one at a time.
 */
#include "logins.h"

#include "messages.h"

#define LOGIND_NAME "org.freedesktop.login1"
#define LOGIND_PATH "/org/freedesktop/login1"
#define MOST_SESSIONS 64

struct Logins {
    sd_bus *bus;
    GQueue queries; /* The first is being asked. */
    sd_bus_slot *slot;
    guint start;
};

struct LoginQuery {
    guint32 pid;
    guint32 uid;
    LoginAnswer answer; /* NULL once cancelled */
    void *data;
    GQueue sessions; /* paths that have yet to be read; the one that it belongs to comes first */
    gboolean local;
};

static void query_free(void *data)
{
    LoginQuery *query = data;

    g_queue_clear_full(&query->sessions, g_free);
    g_free(query);
}

static void schedule(Logins *logins);

static int conclude(Logins *logins, LoginState state)
{
    LoginQuery *query = g_queue_pop_head(&logins->queries);

    logins->slot = sd_bus_slot_unref(logins->slot);
    if (query->answer)
        query->answer(state, query->data);
    query_free(query);
    schedule(logins);
    return 0;
}

/* @text is the one argument, or else the pid is. */
static int ask(Logins *logins, const char *path, const char *interface, const char *method, const char *text,
               sd_bus_message_handler_t callback)
{
    const LoginQuery *query = g_queue_peek_head(&logins->queries);
    g_autoptr(sd_bus_message) call = NULL;

    /* To logind, pid 0 is the caller. */
    if (!query->answer || query->pid == 0)
        return conclude(logins, LOGIN_OTHER);

    int result = sd_bus_message_new_method_call(logins->bus, &call, LOGIND_NAME, path, interface, method);
    if (result >= 0)
        result = text ? sd_bus_message_append(call, "s", text) : sd_bus_message_append(call, "u", query->pid);
    logins->slot = sd_bus_slot_unref(logins->slot);

    /* With a timeout, the bus would go on counting a call that we had given up on. */
    if (result >= 0)
        result = sd_bus_call_async(logins->bus, &logins->slot, call, callback, logins, UINT64_MAX);
    return result < 0 ? conclude(logins, LOGIN_OTHER) : 0;
}

static int ask_properties(Logins *logins, const char *path, const char *interface,
                          sd_bus_message_handler_t callback)
{
    return ask(logins, path, "org.freedesktop.DBus.Properties", "GetAll", interface, callback);
}

static gboolean is_local_session_of(sd_bus_message *reply, guint32 uid)
{
    const char *seat, *path;
    guint32 owner;
    int remote;

    return reply_find(reply, "User") && sd_bus_message_read(reply, "v", "(uo)", &owner, &path) > 0 &&
           owner == uid && reply_find(reply, "Seat") &&
           sd_bus_message_read(reply, "v", "(so)", &seat, &path) > 0 && *seat &&
           reply_find(reply, "Remote") && sd_bus_message_read(reply, "v", "b", &remote) > 0 && !remote;
}

static int ask_next_session(Logins *logins);

static int on_session(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
    Logins *logins = data;
    LoginQuery *query = g_queue_peek_head(&logins->queries);
    int active;

    if (is_local_session_of(reply, query->uid) && reply_find(reply, "Active") &&
        sd_bus_message_read(reply, "v", "b", &active) > 0) {
        if (active)
            return conclude(logins, LOGIN_ACTIVE);
        query->local = TRUE;
    }
    return query->local ? ask_next_session(logins) : conclude(logins, LOGIN_OTHER);
}

static int ask_next_session(Logins *logins)
{
    LoginQuery *query = g_queue_peek_head(&logins->queries);
    g_autofree char *path = g_queue_pop_head(&query->sessions);

    return path ? ask_properties(logins, path, LOGIND_NAME ".Session", on_session)
                : conclude(logins, LOGIN_INACTIVE);
}

static int on_user(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
    Logins *logins = data;
    LoginQuery *query = g_queue_peek_head(&logins->queries);
    const char *id, *display, *path;

    if (!reply_find(reply, "Display") || sd_bus_message_read(reply, "v", "(so)", &id, &display) <= 0 ||
        !*id || !reply_find(reply, "Sessions") || sd_bus_message_enter_container(reply, 'v', "a(so)") <= 0 ||
        sd_bus_message_enter_container(reply, 'a', "(so)") <= 0)
        return conclude(logins, LOGIN_OTHER);

    g_queue_push_tail(&query->sessions, g_strdup(display));
    while (query->sessions.length < MOST_SESSIONS && sd_bus_message_read(reply, "(so)", &id, &path) > 0)
        if (!g_str_equal(path, display))
            g_queue_push_tail(&query->sessions, g_strdup(path));
    return ask_next_session(logins);
}

static const char *read_path(sd_bus_message *reply)
{
    const char *path;

    return sd_bus_message_read_basic(reply, 'o', &path) > 0 ? path : NULL;
}

static int on_user_found(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
    const char *path = read_path(reply);

    return path ? ask_properties(data, path, LOGIND_NAME ".User", on_user) : conclude(data, LOGIN_OTHER);
}

static int on_session_found(sd_bus_message *reply, void *data, sd_bus_error *unused)
{
    const char *path = read_path(reply);

    if (sd_bus_message_is_method_error(reply, LOGIND_NAME ".NoSessionForPID"))
        return ask(data, LOGIND_PATH, LOGIND_NAME ".Manager", "GetUserByPID", NULL, on_user_found);
    return path ? ask_properties(data, path, LOGIND_NAME ".Session", on_session)
                : conclude(data, LOGIN_OTHER);
}

static gboolean on_start(void *data)
{
    Logins *logins = data;

    logins->start = 0;
    ask(logins, LOGIND_PATH, LOGIND_NAME ".Manager", "GetSessionByPID", NULL, on_session_found);
    return G_SOURCE_REMOVE;
}

static void schedule(Logins *logins)
{
    if (logins->queries.length > 0 && !logins->slot && !logins->start)
        logins->start = g_idle_add_full(G_PRIORITY_DEFAULT, on_start, logins, NULL);
}

LoginQuery *logins_query(Logins *logins, guint32 pid, guint32 uid, LoginAnswer answer, void *data)
{
    LoginQuery *query = g_new0(LoginQuery, 1);

    *query = (LoginQuery){.pid = pid, .uid = uid, .answer = answer, .data = data};
    g_queue_push_tail(&logins->queries, query);
    schedule(logins);
    return query;
}

void logins_cancel(Logins *logins, LoginQuery *query)
{
    /* The bus counts a call until logind replies, so the first keeps its place. */
    query->answer = NULL;
    if (query != g_queue_peek_head(&logins->queries) && g_queue_remove(&logins->queries, query))
        query_free(query);
}

Logins *logins_new(sd_bus *bus)
{
    Logins *logins = g_new0(Logins, 1);

    logins->bus = bus;
    return logins;
}

void logins_free(Logins *logins)
{
    g_clear_handle_id(&logins->start, g_source_remove);
    sd_bus_slot_unref(logins->slot);
    g_queue_clear_full(&logins->queries, query_free);
    g_free(logins);
}
