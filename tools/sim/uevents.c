/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "uevents.h"

#include <errno.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

#define RETRY_MS 5

struct Uevents {
    char *root;
    int socket;
    guint64 sequence;
    GHashTable *backlogs; /* a monitor's socket -> GQueue of GBytes */
    guint retry;
};

static void free_backlog(void *queue)
{
    g_queue_free_full(queue, (GDestroyNotify)g_bytes_unref);
}

Uevents *uevents_new(const char *root)
{
    Uevents *uevents = g_new0(Uevents, 1);

    uevents->root = g_strdup(root);
    uevents->socket = socket(AF_UNIX, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);
    uevents->backlogs = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, free_backlog);
    return uevents;
}

void uevents_free(Uevents *uevents)
{
    g_clear_handle_id(&uevents->retry, g_source_remove);
    g_hash_table_unref(uevents->backlogs);
    close(uevents->socket);
    g_free(uevents->root);
    g_free(uevents);
}

/* Returns whether the backlog is done with: sent, or its monitor gone. */
static gboolean flush_backlog(void *path, void *queue, void *data)
{
    const Uevents *uevents = data;
    struct sockaddr_un address = {.sun_family = AF_UNIX};

    g_strlcpy(address.sun_path, path, sizeof(address.sun_path));
    while (!g_queue_is_empty(queue)) {
        gsize size;
        const void *message = g_bytes_get_data(g_queue_peek_head(queue), &size);
        if (sendto(uevents->socket, message, size, 0, (struct sockaddr *)&address, sizeof(address)) < 0)
            return errno != EAGAIN;
        g_bytes_unref(g_queue_pop_head(queue));
    }
    return TRUE;
}

static gboolean flush(void *data)
{
    Uevents *uevents = data;

    g_clear_handle_id(&uevents->retry, g_source_remove);
    g_hash_table_foreach_remove(uevents->backlogs, flush_backlog, uevents);
    if (g_hash_table_size(uevents->backlogs) > 0)
        uevents->retry = g_timeout_add(RETRY_MS, flush, uevents);
    return G_SOURCE_REMOVE;
}

void uevents_send(Uevents *uevents, const char *action, const char *devpath, const char *properties)
{
    char *text = g_strdup_printf("%s@%s\nACTION=%s\nDEVPATH=%s\nSEQNUM=%" G_GUINT64_FORMAT "\n%s", action,
                                 devpath, action, devpath, ++uevents->sequence, properties);
    gsize size = strlen(text);
    g_autoptr(GBytes) message = g_bytes_new_take(g_strdelimit(text, "\n", '\0'), size);
    g_autoptr(GDir) folder = g_dir_open(uevents->root, 0, NULL);

    for (const char *name; folder && (name = g_dir_read_name(folder));) {
        if (!g_str_has_prefix(name, "event"))
            continue;

        g_autofree char *path = g_build_filename(uevents->root, name, NULL);
        GQueue *queue = g_hash_table_lookup(uevents->backlogs, path);
        if (!queue) {
            queue = g_queue_new();
            g_hash_table_insert(uevents->backlogs, g_steal_pointer(&path), queue);
        }
        g_queue_push_tail(queue, g_bytes_ref(message));
    }
    flush(uevents);
}
