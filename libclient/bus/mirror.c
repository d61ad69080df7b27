/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mirror.h"

#include "grants.h"

/* The bus allows a connection only so many calls at once. */
#define MOST_UNANSWERED 16

typedef struct {
    Mirror *mirror;
    gboolean leases;
    GHashTable *unasked; /* paths */
    guint unanswered;
    GError *error;
} Refresh;

Mirror *mirror_new(GDBusConnection *connection)
{
    Mirror *mirror = g_new0(Mirror, 1);

    channel_init(&mirror->channel, connection);
    mirror->manager = remote_new(MANAGER_PATH);
    mirror->remotes = g_hash_table_new_full(g_str_hash, g_str_equal, NULL, (GDestroyNotify)remote_free);
    grants_track(connection);
    return mirror;
}

void mirror_free(Mirror *mirror)
{
    /* Flushing lets a last Release through, so that the lease ends as "released". */
    g_dbus_connection_flush_sync(mirror->channel.connection, NULL, NULL);
    g_dbus_connection_close_sync(mirror->channel.connection, NULL, NULL);
    g_object_unref(mirror->channel.connection);
    g_hash_table_unref(mirror->remotes);
    remote_free(mirror->manager);
    g_free(mirror);
}

RemoteObject *mirror_lookup(Mirror *mirror, const char *path)
{
    return g_hash_table_lookup(mirror->remotes, path);
}

RemoteObject *mirror_ensure(Mirror *mirror, const char *path)
{
    RemoteObject *remote = mirror_lookup(mirror, path);

    if (!remote) {
        remote = remote_new(path);
        g_hash_table_insert(mirror->remotes, remote->path, remote);
    }
    return remote;
}

void mirror_prune(Mirror *mirror, RemoteObject *remote)
{
    if (!remote_is_present(remote) && !remote->view && !remote->announced)
        g_hash_table_remove(mirror->remotes, remote->path);
}

static int path_compare(const void *a, const void *b)
{
    return strverscmp(*(char *const *)a, *(char *const *)b);
}

GStrv mirror_paths(Mirror *mirror, const char *prefix)
{
    GPtrArray *paths = g_ptr_array_new();
    GHashTableIter iter;
    gpointer path;

    g_hash_table_iter_init(&iter, mirror->remotes);
    while (g_hash_table_iter_next(&iter, &path, NULL))
        if (g_str_has_prefix(path, prefix))
            g_ptr_array_add(paths, g_strdup(path));
    g_ptr_array_sort(paths, path_compare);
    g_ptr_array_add(paths, NULL);
    return (GStrv)g_ptr_array_free(paths, FALSE);
}

static gboolean says_gone(const Reply *reply)
{
    return g_error_matches(reply->error, MG_ERROR, MG_ERROR_DEVICE_GONE) ||
           g_error_matches(reply->error, MG_ERROR, MG_ERROR_LEASE_ENDED);
}

RemoteObject *mirror_take_reply(Mirror *mirror, const Reply *reply)
{
    if (reply->error) {
        RemoteObject *known = mirror_lookup(mirror, reply->path);

        if (known && says_gone(reply)) {
            known->gone = TRUE;
            mirror_prune(mirror, known);
        }
        return NULL;
    }

    RemoteObject *remote = mirror_ensure(mirror, reply->path);
    g_autoptr(GVariant) properties = g_variant_get_child_value(reply->value, 0);
    remote_load(remote, properties);
    return remote;
}

gboolean mirror_owns(Mirror *mirror, const RemoteObject *lease)
{
    const char *self = g_dbus_connection_get_unique_name(mirror->channel.connection);

    return g_strcmp0(remote_string(lease, "Owner"), self) == 0;
}

static void refresh_free(gpointer data)
{
    Refresh *refresh = data;

    g_hash_table_unref(refresh->unasked);
    g_clear_error(&refresh->error);
    g_free(refresh);
}

static void on_object(GTask *task, const Reply *reply);

static void refresh_continue(GTask *task)
{
    Refresh *refresh = g_task_get_task_data(task);
    GHashTableIter iter;
    gpointer path;

    g_hash_table_iter_init(&iter, refresh->unasked);
    while (!refresh->error && refresh->unanswered < MOST_UNANSWERED &&
           g_hash_table_iter_next(&iter, &path, NULL)) {
        call_get_all(&refresh->mirror->channel, path, task, on_object);
        g_hash_table_iter_remove(&iter);
        refresh->unanswered++;
    }

    if (refresh->unanswered > 0)
        return;
    if (refresh->error)
        g_task_return_error(task, g_steal_pointer(&refresh->error));
    else
        g_task_return_boolean(task, TRUE);
}

static void on_object(GTask *task, const Reply *reply)
{
    Refresh *refresh = g_task_get_task_data(task);
    GDBusConnection *connection = refresh->mirror->channel.connection;
    const RemoteObject *remote = mirror_take_reply(refresh->mirror, reply);

    if (!remote && !says_gone(reply) && !refresh->error)
        refresh->error = g_error_copy(reply->error);
    if (remote && mirror_owns(refresh->mirror, remote) && (remote->gone || !remote->claimed) &&
        !grants_contain(connection, remote->path))
        call_release(connection, remote->path);
    refresh->unanswered--;
    refresh_continue(task);
}

/* Known objects are asked for as well as listed ones: only an object's own answer proves that it has gone. */
static void refresh_add(Refresh *refresh, const char *property, const char *prefix)
{
    GVariant *list = remote_value(refresh->mirror->manager, property, "ao");
    g_autofree const char **listed = list ? g_variant_get_objv(list, NULL) : NULL;
    g_auto(GStrv) known = mirror_paths(refresh->mirror, prefix);

    for (gsize i = 0; listed && listed[i]; i++)
        g_hash_table_add(refresh->unasked, g_strdup(listed[i]));
    for (gsize i = 0; known[i]; i++)
        g_hash_table_add(refresh->unasked, g_strdup(known[i]));
}

static void on_manager(GTask *task, const Reply *reply)
{
    Refresh *refresh = g_task_get_task_data(task);

    if (reply_failed(reply, task))
        return;

    g_autoptr(GVariant) properties = g_variant_get_child_value(reply->value, 0);
    remote_load(refresh->mirror->manager, properties);
    refresh_add(refresh, "Devices", DEVICES_PATH);
    if (refresh->leases)
        refresh_add(refresh, "Leases", LEASES_PATH);
    refresh_continue(task);
}

void mirror_refresh(Mirror *mirror, gboolean leases, gpointer owner, GCancellable *cancellable,
                    GAsyncReadyCallback callback, gpointer user_data)
{
    g_autoptr(GTask) task = g_task_new(owner, cancellable, callback, user_data);
    Refresh *refresh = g_new0(Refresh, 1);

    refresh->mirror = mirror;
    refresh->leases = leases;
    refresh->unasked = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_task_set_task_data(task, refresh, refresh_free);
    call_get_all(&mirror->channel, MANAGER_PATH, task, on_manager);
}
