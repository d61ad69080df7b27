/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "apply-dbus.h"

#include "arguments.h"
#include "graph-error.h"
#include "objects.h"
#include "profile.h"
#include "safe-text.h"
#include "setting-syntax.h"

#define LONGEST_TEXT PROFILE_MAX_SIZE

typedef enum {
    KEY_RESET = N_SETTING_KINDS,
    KEY_PROFILE,
    N_KEYS,
} Key;

static const char *key_name(guint key)
{
    return key == KEY_RESET ? "reset" : key == KEY_PROFILE ? "profile" : setting_kind_name((SettingKind)key);
}

typedef struct {
    gboolean for_lease;
    guint seen;                /* a bit for each key */
    const char *texts[N_KEYS]; /* in the message */
    int reset;
} Keys;

static gboolean is_offered(const Keys *keys, guint key)
{
    return !keys->for_lease || (key != SETTING_LINK && key != KEY_RESET);
}

static gboolean fail_unknown_key(const Keys *keys, const char *name, GError **error)
{
    g_autofree char *quoted = text_quote(name);
    g_autoptr(GString) known = g_string_new("");

    for (guint key = 0; key < N_KEYS; key++)
        if (is_offered(keys, key))
            g_string_append_printf(known, "%s%s", known->len ? ", " : "", key_name(key));
    return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "Apply has no key %s; it has %s", quoted, known->str);
}

static gboolean read_key(sd_bus_message *message, Keys *keys, GError **error)
{
    g_autofree char *name = NULL;
    guint key = 0;

    if (!arguments_read_string(message, "A key's name", &name, error))
        return FALSE;
    while (key < N_KEYS && !(is_offered(keys, key) && g_str_equal(name, key_name(key))))
        key++;
    if (key == N_KEYS)
        return fail_unknown_key(keys, name, error);
    if (keys->seen & 1U << key)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The key %s is given twice", name);
    keys->seen |= 1U << key;

    const char *type = key == KEY_RESET ? "b" : "s";
    if (sd_bus_message_read(message, "v", type, key == KEY_RESET ? (void *)&keys->reset : &keys->texts[key]) <
        0)
        return graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The key %s has type %s", name, type);
    return key == KEY_RESET || strnlen(keys->texts[key], LONGEST_TEXT + 1) <= LONGEST_TEXT ||
           graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "The key %s is longer than %u KiB", name,
                      (guint)(LONGEST_TEXT / 1024));
}

static gboolean read_keys(sd_bus_message *message, Keys *keys, GError **error)
{
    int result = sd_bus_message_enter_container(message, 'a', "{sv}");

    while (result >= 0 && (result = sd_bus_message_enter_container(message, 'e', "sv")) > 0) {
        if (!read_key(message, keys, error))
            return FALSE;
        result = sd_bus_message_exit_container(message);
    }
    return result >= 0 ||
           graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "Cannot read the arguments: %s", g_strerror(-result));
}

static Settings *parse_profile(const Keys *keys, const Device *device, GError **error)
{
    const char *text = keys->texts[KEY_PROFILE];

    if (keys->seen != 1U << KEY_PROFILE) {
        graph_fail(error, GRAPH_ERROR_INVALID_ARGS, "The key profile takes no other beside it");
        return NULL;
    }

    g_autoptr(Profile) profile = profile_parse(text, strlen(text), error);
    if (!profile || !profile_check_device(profile, &device->view.graph->info, error))
        return NULL;
    return g_steal_pointer(&profile->settings);
}

static Settings *parse_lists(const Keys *keys, GError **error)
{
    g_autoptr(Settings) settings = settings_new();

    settings->reset = keys->reset;
    for (SettingKind kind = 0; kind < N_SETTING_KINDS; kind++) {
        if (keys->texts[kind] && !setting_syntax_parse(settings, kind, keys->texts[kind], 0, error)) {
            g_prefix_error(error, "In %s: ", key_name(kind));
            return NULL;
        }
    }
    return g_steal_pointer(&settings);
}

static int append_texts(sd_bus_message *reply, const char *key, const GPtrArray *texts)
{
    int result = sd_bus_message_open_container(reply, 'e', "sv");

    if (result >= 0)
        result = sd_bus_message_append(reply, "s", key);
    if (result >= 0)
        result = sd_bus_message_open_container(reply, 'v', "as");
    if (result >= 0)
        result = sd_bus_message_append_strv(reply, (char **)texts->pdata);
    if (result >= 0)
        result = sd_bus_message_close_container(reply);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

static int append_applied(sd_bus_message *reply, const Device *device, const Request *request)
{
    int result = sd_bus_message_open_container(reply, 'a', "{sv}");

    if (result >= 0)
        result = append_texts(reply, "done", request->applied->done);
    if (result >= 0)
        result = append_texts(reply, "notes", request->applied->notes);
    return result < 0 ? result : sd_bus_message_close_container(reply);
}

static int apply(sd_bus_message *message, const Cursor *cursor, guint64 lease)
{
    g_autoptr(Request) request = request_new(REQUEST_APPLY);
    g_autoptr(GError) error = NULL;
    Keys keys = {.for_lease = lease != 0};

    request->lease = lease;
    if (read_keys(message, &keys, &error))
        request->settings = keys.texts[KEY_PROFILE] ? parse_profile(&keys, cursor->device, &error)
                                                    : parse_lists(&keys, &error);
    if (request->settings)
        return gate_enter(cursor->gate, message, cursor->device, g_steal_pointer(&request), append_applied);
    if (error->code == GRAPH_ERROR_MALFORMED)
        error->code = GRAPH_ERROR_INVALID_ARGS;
    return reply_with_error(message, error);
}

int apply_dbus_to_device(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return apply(message, data, 0);
}

int apply_dbus_to_lease(sd_bus_message *message, void *data, sd_bus_error *error)
{
    return apply(message, data, ((Claim *)((Cursor *)data)->object)->serial);
}
