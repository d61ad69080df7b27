/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "store.h"

#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <unistd.h>

#include "graph-error.h"
#include "ledger-json.h"
#include "log.h"

struct Store {
    pthread_mutex_t lock;
    char *path;
    char *note_paths[N_NOTES];
    char *device_id;
    char *bus;
    char *stamp;
    gboolean abandoned;
    gboolean failing;
};

Store *store_new(const char *directory, const char *device_id, const char *bus, const char *stamp)
{
    Store *store = g_new0(Store, 1);

    pthread_mutex_init(&store->lock, NULL);
    store->path = g_strconcat(directory, "/devices/", device_id, ".json", NULL);
    store->note_paths[NOTE_ORIGINS] = g_strconcat(directory, "/origins/", device_id, ".json", NULL);
    store->note_paths[NOTE_PROFILES] = g_strconcat(directory, "/profiles/", device_id, ".json", NULL);
    store->device_id = g_strdup(device_id);
    store->bus = g_strdup(bus);
    store->stamp = g_strdup(stamp);
    return store;
}

void store_free(Store *store)
{
    pthread_mutex_destroy(&store->lock);
    g_free(store->path);
    for (Note note = 0; note < N_NOTES; note++)
        g_free(store->note_paths[note]);
    g_free(store->device_id);
    g_free(store->bus);
    g_free(store->stamp);
    g_free(store);
}

static gboolean check_origin(json_object *state, const char *name, const char *own, GError **error)
{
    json_object *member = state_member(state, name, json_type_string, error);

    if (member && !g_str_equal(json_object_get_string(member), own))
        return graph_fail(error, GRAPH_ERROR_STALE, "it is from an earlier %s", name);
    return member != NULL;
}

static SavedLedger *load(const Store *store)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_object) state = state_file_read(store->path, &error);
    SavedLedger *saved = NULL;

    if (state && check_origin(state, "bus", store->bus, &error) &&
        check_origin(state, "plug", store->stamp, &error))
        saved = saved_ledger_from_json(state, &error);
    if (saved || g_error_matches(error, GRAPH_ERROR, GRAPH_ERROR_NOT_FOUND))
        return saved;

    g_autofree char *aside = g_strconcat(store->path, ".rejected", NULL);
    log_device(LOG_WARNING, store->device_id, "Ignoring the state file %s: %s", store->path, error->message);
    (void)rename(store->path, aside);
    return NULL;
}

SavedLedger *store_load(Store *store)
{
    pthread_mutex_lock(&store->lock);
    SavedLedger *saved = store->abandoned ? NULL : load(store);
    pthread_mutex_unlock(&store->lock);
    return saved;
}

static void forget(const Store *store)
{
    /* A file in a folder that cannot be changed can still be emptied. */
    if (unlink(store->path) < 0 && errno != ENOENT && truncate(store->path, 0) < 0 && errno != ENOENT &&
        !store->failing)
        log_device(LOG_WARNING, store->device_id, "Cannot remove the state file %s: %s", store->path,
                   g_strerror(errno));
}

static void save(Store *store, const SavedLedger *saved)
{
    g_autoptr(GError) error = NULL;
    g_autoptr(json_object) state = state_new();

    json_object_object_add(state, "bus", json_object_new_string(store->bus));
    json_object_object_add(state, "plug", json_object_new_string(store->stamp));
    saved_ledger_to_json(saved, state);

    gboolean was_failing = store->failing;
    store->failing = !state_file_write(store->path, state, &error);
    if (!store->failing)
        return;
    if (!was_failing)
        log_device(LOG_WARNING, store->device_id, "%s; leases will not survive a restart", error->message);
    /* No state is better than old state, which would bring back leases that have ended. */
    forget(store);
}

void store_save(Store *store, const SavedLedger *saved)
{
    pthread_mutex_lock(&store->lock);
    if (!store->abandoned && saved)
        save(store, saved);
    else if (!store->abandoned)
        forget(store);
    pthread_mutex_unlock(&store->lock);
}

json_object *store_load_note(Store *store, Note note)
{
    g_autoptr(json_object) state = state_file_read(store->note_paths[note], NULL);

    return state && check_origin(state, "plug", store->stamp, NULL) ? g_steal_pointer(&state) : NULL;
}

void store_save_note(Store *store, Note note, json_object *state)
{
    g_autofree char *folder = g_path_get_dirname(store->note_paths[note]);

    json_object_object_add(state, "plug", json_object_new_string(store->stamp));
    pthread_mutex_lock(&store->lock);
    if (!store->abandoned &&
        (g_mkdir_with_parents(folder, 0700) < 0 || !state_file_write(store->note_paths[note], state, NULL)))
        (void)unlink(store->note_paths[note]);
    pthread_mutex_unlock(&store->lock);
}

void store_abandon(Store *store)
{
    pthread_mutex_lock(&store->lock);
    store->abandoned = TRUE;
    for (Note note = 0; note < N_NOTES; note++)
        (void)unlink(store->note_paths[note]);
    forget(store);
    pthread_mutex_unlock(&store->lock);
}
