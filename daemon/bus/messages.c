/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "messages.h"

#include "names.h"

void calls_resume(GQueue *held)
{
    while (held->length > 0) {
        g_autoptr(sd_bus_message) call = g_queue_pop_head(held);
        int result = sd_bus_enqueue_for_read(sd_bus_message_get_bus(call), call);
        if (result < 0)
            sd_bus_reply_method_errno(call, result, NULL);
    }
}

void calls_refuse(GQueue *held, const GError *error)
{
    while (held->length > 0) {
        g_autoptr(sd_bus_message) call = g_queue_pop_head(held);
        reply_with_error(call, error);
    }
}

void calls_drop(GQueue *held)
{
    while (held->length > 0)
        sd_bus_message_unref(g_queue_pop_head(held));
}

gboolean reply_find(sd_bus_message *reply, const char *key)
{
    const char *name;

    if (sd_bus_message_rewind(reply, TRUE) < 0 || sd_bus_message_enter_container(reply, 'a', "{sv}") <= 0)
        return FALSE;
    while (sd_bus_message_enter_container(reply, 'e', "sv") > 0 &&
           sd_bus_message_read_basic(reply, 's', &name) > 0) {
        if (g_str_equal(name, key))
            return TRUE;
        if (sd_bus_message_skip(reply, "v") < 0 || sd_bus_message_exit_container(reply) < 0)
            break;
    }
    return FALSE;
}

gboolean reply_read_number(sd_bus_message *reply, const char *key, guint32 *number)
{
    return reply_find(reply, key) && sd_bus_message_read(reply, "v", "u", number) > 0;
}
