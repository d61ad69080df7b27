/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "at-plug.h"

#include <errno.h>
#include <unistd.h>

#include "apply.h"
#include "graph-error.h"
#include "log.h"
#include "profile-file.h"
#include "safe-text.h"
#include "state-file.h"
#include "tidy.h"

/* The kernel announces no late entity, so for this long after the plug the graph is read more often. */
#define EXPECTANT_USEC ((gint64)120 * G_USEC_PER_SEC)

typedef struct {
    char *path;
    Profile *profile;
    char *obstacle; /* the last one that was logged */
} Pending;

struct AtPlug {
    DeviceState *state;
    GPtrArray *pending;
    GPtrArray *applied; /* names */
    gint64 since;
};

static void pending_free(void *data)
{
    Pending *pending = data;

    profile_free(pending->profile);
    g_free(pending->path);
    g_free(pending->obstacle);
    g_free(pending);
}

gboolean at_plug_is_wanted(void)
{
    g_autoptr(GPtrArray) paths = profile_file_list();

    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(Profile) profile = profile_file_read(paths->pdata[i], NULL);
        if (!profile || profile->at_plug)
            return TRUE;
    }
    return FALSE;
}

static GPtrArray *load_applied(Store *store)
{
    g_autoptr(json_object) note = store_load_note(store, NOTE_PROFILES);
    json_object *list = note ? state_member(note, "applied", json_type_array, NULL) : NULL;
    GPtrArray *names = g_ptr_array_new_with_free_func(g_free);

    for (size_t i = 0; list && i < json_object_array_length(list); i++)
        g_ptr_array_add(names, g_strdup(json_object_get_string(json_object_array_get_idx(list, i)) ?: ""));
    return names;
}

static void save_applied(Store *store, const GPtrArray *names)
{
    g_autoptr(json_object) note = state_new();
    json_object *list = json_object_new_array();

    for (guint i = 0; i < names->len; i++)
        json_object_array_add(list, json_object_new_string(names->pdata[i]));
    json_object_object_add(note, "applied", list);
    store_save_note(store, NOTE_PROFILES, note);
}

static void log_refusal(const DeviceState *state, const GError *error)
{
    /* After a syntax error come the text and a caret, which need lines of their own. */
    g_autofree char *cause = g_strndup(error->message, strcspn(error->message, "\n"));

    log_device(LOG_WARNING, state->id, "Ignoring the profile %s", cause);
}

AtPlug *at_plug_new(DeviceState *state)
{
    g_autoptr(GPtrArray) paths = profile_file_list();
    AtPlug *at_plug = g_new(AtPlug, 1);

    *at_plug = (AtPlug){state, g_ptr_array_new_with_free_func(pending_free), load_applied(state->store),
                        g_get_monotonic_time()};
    for (guint i = 0; i < paths->len; i++) {
        g_autoptr(GError) error = NULL;
        g_autoptr(Profile) profile = profile_file_read(paths->pdata[i], &error);
        g_autofree char *name = profile_file_name(paths->pdata[i]);

        if (!profile) {
            log_refusal(state, error);
        } else if (profile->at_plug && profile_check_device(profile, &state->graph->info, NULL) &&
                   !g_ptr_array_find_with_equal_func(at_plug->applied, name, g_str_equal, NULL)) {
            Pending *pending = g_new(Pending, 1);
            *pending = (Pending){g_strdup(paths->pdata[i]), g_steal_pointer(&profile)};
            g_ptr_array_add(at_plug->pending, pending);
        }
    }
    return at_plug;
}

void at_plug_free(AtPlug *at_plug)
{
    g_ptr_array_unref(at_plug->pending);
    g_ptr_array_unref(at_plug->applied);
    g_free(at_plug);
}

gboolean at_plug_is_waiting(const AtPlug *at_plug)
{
    return at_plug && at_plug->pending->len > 0;
}

gboolean at_plug_is_expectant(const AtPlug *at_plug)
{
    return at_plug_is_waiting(at_plug) && g_get_monotonic_time() - at_plug->since < EXPECTANT_USEC;
}

/* Nodes come after their entities, and udev gives them to the group after that. None is opened here. */
static gboolean check_nodes(const Settings *settings, GError **error)
{
    SETTINGS_FOREACH(setting, settings) {
        if (setting->found && !entity_format_interface(setting->found)) {
            g_autofree char *name = text_quote(setting->found->name);
            graph_fail(error, GRAPH_ERROR_NOT_FOUND, "%s has no device node", name);
            return setting_blame(setting, error);
        }
    }

    g_autoptr(GPtrArray) entities = apply_list_entities(settings);
    for (guint i = 0; i < entities->len; i++) {
        const Interface *node = entity_format_interface(entities->pdata[i]);
        if (node && access(node->path, R_OK | W_OK) < 0)
            return graph_fail(error, GRAPH_ERROR_NOT_FOUND, "%s: %s", node->path, g_strerror(errno));
    }
    return TRUE;
}

/* Beside a lease, a part of the profile would be in force only while that lasts. */
static gboolean check_unleased(const Ledger *ledger, GError **error)
{
    return ledger->claims->len == 0 || graph_fail(error, GRAPH_ERROR_LOCKED, "the device has a lease");
}

static gboolean take_device(DeviceState *state, GError **error)
{
    /* As for a request: libcamera must not come between the read and the change. */
    if (!media_node_lock(state->node, error) || !device_state_read(state, error))
        return FALSE;
    tidy(state);
    return TRUE;
}

static void note_obstacle(const DeviceState *state, Pending *pending, const GError *error)
{
    if (g_strcmp0(pending->obstacle, error->message) == 0)
        return;
    g_free(pending->obstacle);
    pending->obstacle = g_strdup(error->message);
    log_device(LOG_INFO, state->id, "Waiting to apply the profile %s", error->message);
}

/* Returns FALSE if it is to be tried again. */
static gboolean try_profile(AtPlug *at_plug, Pending *pending)
{
    DeviceState *state = at_plug->state;
    Settings *settings = pending->profile->settings;
    g_autoptr(GError) error = NULL;
    g_autoptr(Applied) applied = NULL;
    gboolean named = settings_resolve(settings, state->graph, &error);

    if (named && check_nodes(settings, &error) && check_unleased(state->ledger, &error) &&
        take_device(state, &error)) {
        applied = apply_settings(state, settings, NULL, &error);
        if (!applied)
            tidy_after_failure(state, &error);
    } else if (named || error->code == GRAPH_ERROR_NOT_FOUND) {
        profile_file_blame(pending->path, &error);
        note_obstacle(state, pending, error);
        return FALSE;
    }
    device_state_finish(state);
    if (!applied) {
        profile_file_blame(pending->path, &error);
        log_refusal(state, error);
        return TRUE;
    }

    g_ptr_array_add(at_plug->applied, profile_file_name(pending->path));
    save_applied(state->store, at_plug->applied);
    if (applied->notes->len > 0)
        log_device(LOG_NOTICE, state->id, "Applied the profile %s, with %u of its values changed. %s",
                   pending->path, applied->notes->len, (char *)applied->notes->pdata[0]);
    else
        log_device(LOG_INFO, state->id, "Applied the profile %s", pending->path);
    return TRUE;
}

void at_plug_apply(AtPlug *at_plug)
{
    for (guint i = 0; at_plug && i < at_plug->pending->len && !at_plug->state->gone;) {
        if (try_profile(at_plug, at_plug->pending->pdata[i]))
            g_ptr_array_remove_index(at_plug->pending, i);
        else
            i++;
    }
}
