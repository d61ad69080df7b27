/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "call.h"

#include "errors.h"
#include "safe-text.h"

#define CANCEL_METHOD "CancelCall"

typedef struct {
    GDBusConnection *connection;
    GDBusMessage *message;
    const char *reply_type;
    GTask *task;
    ReplyHandler handler;
    guint attempts_left;
    guint32 serial;
} Pending;

GVariant *call_string(const char *text)
{
    return g_variant_new_take_string(text ? text_make_valid(text, strlen(text)) : g_strdup(""));
}

static void on_answer(GObject *source, GAsyncResult *result, gpointer data);

static void pending_send(Pending *pending)
{
    /* Sending locks a message and gives it a serial, so each attempt needs a copy. */
    g_autoptr(GDBusMessage) message = g_dbus_message_copy(pending->message, NULL);

    pending->attempts_left--;
    pending->serial = 0;
    g_dbus_connection_send_message_with_reply(pending->connection, message, G_DBUS_SEND_MESSAGE_FLAGS_NONE,
                                              G_MAXINT, &pending->serial,
                                              g_task_get_cancellable(pending->task), on_answer, pending);
}

static void reply_read(Reply *reply, GDBusMessage *answer, const char *type)
{
    GVariant *body = g_dbus_message_get_body(answer);

    if (!g_str_equal(body ? g_variant_get_type_string(body) : "()", type)) {
        g_set_error_literal(&reply->error, MG_ERROR, MG_ERROR_FAILED, _("The service's answer is malformed"));
        return;
    }
    reply->value = body;
    reply->descriptors = g_dbus_message_get_unix_fd_list(answer);
}

/* Not g_dbus_connection_call(), which needs a main context even with no callback. Frees @message. */
static void send_and_forget(GDBusConnection *connection, GDBusMessage *message)
{
    g_dbus_message_set_flags(message, G_DBUS_MESSAGE_FLAGS_NO_REPLY_EXPECTED);
    g_dbus_connection_send_message(connection, message, G_DBUS_SEND_MESSAGE_FLAGS_NONE, NULL, NULL);
    g_object_unref(message);
}

/* Takes a request out of the queue, or closes its prompt. complete_cancel() adds the second number. */
static void pending_withdraw(const Pending *pending)
{
    GDBusMessage *message =
        g_dbus_message_new_method_call(BUS_NAME, MANAGER_PATH, MANAGER_INTERFACE, CANCEL_METHOD);

    g_dbus_message_set_body(message, g_variant_new("(uu)", pending->serial, 0));
    send_and_forget(pending->connection, message);
}

/*
 * xdg-dbus-proxy shifts the serials of a client's messages. The daemon works out by how much from the serial
 * that CancelCall itself had here, which is known only on the way out.
 */
static GDBusMessage *complete_cancel(GDBusConnection *connection, GDBusMessage *message, gboolean incoming,
                                     gpointer unused)
{
    guint32 serial;

    if (incoming || g_strcmp0(g_dbus_message_get_member(message), CANCEL_METHOD) != 0)
        return message;

    GDBusMessage *complete = g_dbus_message_copy(message, NULL);
    g_variant_get_child(g_dbus_message_get_body(message), 0, "u", &serial);
    g_dbus_message_set_body(complete, g_variant_new("(uu)", serial, g_dbus_message_get_serial(message)));
    g_object_unref(message);
    return complete;
}

void channel_init(Channel *channel, GDBusConnection *connection)
{
    *channel = (Channel){connection};
    g_dbus_connection_add_filter(connection, complete_cancel, NULL, NULL);
}

static void on_answer(GObject *source, GAsyncResult *result, gpointer data)
{
    Pending *pending = data;
    Reply reply = {.path = g_dbus_message_get_path(pending->message), .serial = pending->serial};
    g_autoptr(GDBusMessage) answer =
        g_dbus_connection_send_message_with_reply_finish(pending->connection, result, &reply.error);

    if (answer && !g_dbus_message_to_gerror(answer, &reply.error))
        reply_read(&reply, answer, pending->reply_type);
    reply.unanswered = g_error_matches(reply.error, G_DBUS_ERROR, G_DBUS_ERROR_NO_REPLY);
    if (reply.unanswered && pending->attempts_left > 0) {
        g_error_free(reply.error);
        pending_send(pending);
        return;
    }

    if (pending->serial && g_error_matches(reply.error, G_IO_ERROR, G_IO_ERROR_CANCELLED))
        pending_withdraw(pending);
    if (reply.error)
        reply.error = error_translate(reply.error, reply.path);
    pending->handler(pending->task, &reply);

    g_clear_error(&reply.error);
    g_object_unref(pending->task);
    g_object_unref(pending->message);
    g_object_unref(pending->connection);
    g_free(pending);
}

void call_start(const Channel *channel, const Call *call, GTask *task, ReplyHandler handler)
{
    Pending *pending = g_new(Pending, 1);

    *pending = (Pending){
        .connection = g_object_ref(channel->connection),
        .message = g_dbus_message_new_method_call(BUS_NAME, call->path, call->interface, call->method),
        .reply_type = call->reply_type,
        .task = g_object_ref(task),
        .handler = handler,
        .attempts_left = call->once ? 1 : MOST_ATTEMPTS,
    };
    g_dbus_message_set_body(pending->message, call->arguments);
    if (channel->interactive)
        g_dbus_message_set_flags(pending->message, G_DBUS_MESSAGE_FLAGS_ALLOW_INTERACTIVE_AUTHORIZATION);
    pending_send(pending);
}

void call_get_all(const Channel *channel, const char *path, GTask *task, ReplyHandler handler)
{
    const char *interface = MANAGER_INTERFACE;

    if (g_str_has_prefix(path, DEVICES_PATH))
        interface = DEVICE_INTERFACE;
    else if (g_str_has_prefix(path, LEASES_PATH))
        interface = LEASE_INTERFACE;

    Call call = {path, PROPERTIES_INTERFACE, "GetAll", g_variant_new("(s)", interface), "(a{sv})"};
    call_start(channel, &call, task, handler);
}

void call_release(GDBusConnection *connection, const char *path)
{
    send_and_forget(connection, g_dbus_message_new_method_call(BUS_NAME, path, LEASE_INTERFACE, "Release"));
}

gboolean reply_failed(const Reply *reply, GTask *task)
{
    if (reply->error)
        g_task_return_error(task, g_error_copy(reply->error));
    return reply->error != NULL;
}

void reply_return_value(GTask *task, const Reply *reply)
{
    if (!reply_failed(reply, task))
        g_task_return_pointer(task, g_variant_ref(reply->value), (GDestroyNotify)g_variant_unref);
}

/* The list goes through the task, since it closes the descriptor if nobody collects it. */
void reply_return_descriptor(GTask *task, const Reply *reply)
{
    if (reply_failed(reply, task))
        return;
    if (reply->descriptors && g_unix_fd_list_get_length(reply->descriptors) == 1)
        g_task_return_pointer(task, g_object_ref(reply->descriptors), g_object_unref);
    else
        g_task_return_new_error(task, MG_ERROR, MG_ERROR_FAILED, _("The service's answer is malformed"));
}

int call_finish_descriptor(GAsyncResult *result, GError **error)
{
    g_autoptr(GUnixFDList) list = g_task_propagate_pointer(G_TASK(result), error);

    if (!list)
        return -1;

    g_autofree int *descriptors = g_unix_fd_list_steal_fds(list, NULL);
    return descriptors[0];
}
