/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "lock-holder.h"

#include <sys/stat.h>

#include "describe.h"
#include "safe-text.h"

#define PATIENCE_MS 250

static void on_read(GObject *device, GAsyncResult *result, gpointer unanswered)
{
    (*(guint *)unanswered)--;
}

static gboolean give_up(gpointer cancellable)
{
    g_cancellable_cancel(cancellable);
    return G_SOURCE_CONTINUE;
}

void lock_holder_prompt(GPtrArray *devices)
{
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    guint timer = g_timeout_add(PATIENCE_MS, give_up, cancellable);
    guint unanswered = devices->len;

    for (guint i = 0; i < devices->len; i++)
        mg_device_read_graph_async(devices->pdata[i], cancellable, on_read, &unanswered);
    while (unanswered > 0)
        g_main_context_iteration(NULL, TRUE);
    g_source_remove(timer);
}

char *lock_holder_program(MgDevice *device)
{
    g_autofree char *path = g_strdup_printf("/proc/%u/comm", mg_device_get_lock_pid(device));
    g_autofree char *name = NULL;

    return g_file_get_contents(path, &name, NULL, NULL) ? text_make_valid(g_strchomp(name), G_MAXSSIZE)
                                                        : g_strdup("");
}

char *lock_holder_user(MgDevice *device)
{
    g_autofree char *path = g_strdup_printf("/proc/%u", mg_device_get_lock_pid(device));
    struct stat status;

    return stat(path, &status) == 0 ? describe_user(status.st_uid) : g_strdup("");
}

char *lock_holder_describe(MgDevice *device)
{
    guint32 pid = mg_device_get_lock_pid(device);
    g_autofree char *program = lock_holder_program(device);
    g_autofree char *name = *program ? text_quote(program) : g_strdup(_("an unknown program"));

    return pid ? g_strdup_printf(_("%s (pid %u), without a lease, as libcamera does"), name, pid)
               : g_steal_pointer(&name);
}

json_object *lock_holder_json(MgDevice *device)
{
    json_object *object = json_object_new_object();
    g_autofree char *program = lock_holder_program(device);

    output_json_put_text(object, "device", mg_device_get_id(device));
    output_json_put_number(object, "pid", mg_device_get_lock_pid(device));
    output_json_put_text(object, "program", program);
    return object;
}
