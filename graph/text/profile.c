/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "profile.h"

#include <glib/gi18n-lib.h>

#include "decode.h"
#include "graph-error.h"
#include "safe-text.h"
#include "setting-syntax.h"

#define LONGEST_QUOTE 40

typedef enum {
    KEY_VERSION,
    KEY_AT_PLUG,
    KEY_DEVICE,
    KEY_RESET = KEY_DEVICE + N_PROFILE_DEVICE_KEYS,
    KEY_SETTING, /* only these may be repeated */
    N_KEYS = KEY_SETTING + N_SETTING_KINDS,
} Key;

static const struct {
    const char *group;
    const char *name;
} keys[N_KEYS] = {
    [KEY_VERSION] = {"Profile", "Version"},
    [KEY_AT_PLUG] = {"Profile", "AtPlug"},
    [KEY_DEVICE + PROFILE_DRIVER] = {"Device", "Driver"},
    [KEY_DEVICE + PROFILE_MODEL] = {"Device", "Model"},
    [KEY_DEVICE + PROFILE_SERIAL] = {"Device", "Serial"},
    [KEY_DEVICE + PROFILE_BUS_INFO] = {"Device", "BusInfo"},
    [KEY_RESET] = {"Settings", "Reset"},
    [KEY_SETTING + SETTING_TIMINGS] = {"Settings", "Timings"},
    [KEY_SETTING + SETTING_LINK] = {"Settings", "Link"},
    [KEY_SETTING + SETTING_TABLE] = {"Settings", "Routes"},
    [KEY_SETTING + SETTING_FORMAT] = {"Settings", "Format"},
    [KEY_SETTING + SETTING_VIDEO] = {"Settings", "Video"},
};

typedef struct {
    Profile *profile;
    const char *group;
    guint line;
    guint lines[N_KEYS]; /* where each key was first seen */
} Reader;

const char *profile_device_key(ProfileDeviceKey key)
{
    return keys[KEY_DEVICE + key].name;
}

const char *profile_setting_key(SettingKind kind)
{
    return keys[KEY_SETTING + kind].name;
}

const char *profile_device_value(const DeviceInfo *info, ProfileDeviceKey key)
{
    return (const char *[]){info->driver, info->model, info->serial, info->bus_info}[key];
}

static gboolean is_space(const char *at)
{
    gunichar c = g_utf8_get_char(at);

    return g_unichar_isspace(c) || g_unichar_type(c) == G_UNICODE_FORMAT;
}

/* In place. Web pages and word processors leave no-break and zero-width spaces. */
static char *trim(char *text)
{
    char *end = text + strlen(text);

    while (*text && is_space(text))
        text = g_utf8_next_char(text);
    while (end > text && is_space(g_utf8_prev_char(end)))
        end = g_utf8_prev_char(end);
    *end = '\0';
    return text;
}

static char *quote_start(const char *text)
{
    g_autofree char *start = text_make_valid(text, strnlen(text, LONGEST_QUOTE));

    return text_quote(start);
}

static gboolean read_group(Reader *reader, char *line, GError **error)
{
    g_autofree char *quoted = quote_start(line);

    if (g_str_has_suffix(line, "]")) {
        line[strlen(line) - 1] = '\0';
        const char *name = trim(line + 1);
        for (Key key = 0; key < N_KEYS; key++) {
            if (g_ascii_strcasecmp(name, keys[key].group) == 0) {
                reader->group = keys[key].group;
                return TRUE;
            }
        }
    }
    return graph_fail(error, GRAPH_ERROR_MALFORMED, _("Expected [Profile], [Device] or [Settings], not %s"),
                      quoted);
}

static gboolean read_boolean(const char *value, gboolean *flag, GError **error)
{
    static const char *const words[] = {"false", "true", "no", "yes", "off", "on", "0", "1"};

    for (gsize i = 0; i < G_N_ELEMENTS(words); i++) {
        if (g_ascii_strcasecmp(value, words[i]) == 0) {
            *flag = i % 2 == 1;
            return TRUE;
        }
    }

    g_autofree char *quoted = quote_start(value);
    return graph_fail(error, GRAPH_ERROR_MALFORMED, _("Expected true or false, not %s"), quoted);
}

static gboolean read_version(const char *value, GError **error)
{
    g_autofree char *quoted = quote_start(value);

    return g_str_equal(value, G_STRINGIFY(PROFILE_VERSION)) ||
           graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED,
                      _("This release reads profiles of version %d, not %s"), PROFILE_VERSION, quoted);
}

static char *unquote(const char *value)
{
    gsize length = strlen(value);
    gboolean quoted = length >= 2 && strchr("\"'", *value) && value[length - 1] == *value;

    return quoted ? g_strndup(value + 1, length - 2) : g_strdup(value);
}

static gboolean read_value(Reader *reader, Key key, const char *value, GError **error)
{
    Profile *profile = reader->profile;

    if (key >= KEY_SETTING)
        return setting_syntax_parse(profile->settings, (SettingKind)(key - KEY_SETTING), value, reader->line,
                                    error);

    g_autofree char *plain = unquote(value);
    if (key == KEY_VERSION)
        return read_version(plain, error);
    if (key == KEY_AT_PLUG || key == KEY_RESET)
        return read_boolean(plain, key == KEY_RESET ? &profile->settings->reset : &profile->at_plug, error);
    profile->device[key - KEY_DEVICE] = g_steal_pointer(&plain);
    return TRUE;
}

static gboolean fail_unknown_key(const char *name, GError **error)
{
    g_autoptr(GPtrArray) names = g_ptr_array_new();

    for (Key key = 0; key < N_KEYS; key++)
        g_ptr_array_add(names, (char *)keys[key].name);

    g_autofree char *quoted = quote_start(name);
    g_autofree char *nearest = match_nearest(quoted, names);
    return graph_fail(error, GRAPH_ERROR_MALFORMED, _("There is no key %s; the nearest are %s"), quoted,
                      nearest);
}

static gboolean read_entry(Reader *reader, char *line, GError **error)
{
    char *equals = strchr(line, '=');
    Key key = 0;

    if (!equals) {
        g_autofree char *quoted = quote_start(line);
        return graph_fail(error, GRAPH_ERROR_MALFORMED, _("Expected KEY=VALUE, not %s"), quoted);
    }
    *equals = '\0';

    const char *name = trim(line);
    while (key < N_KEYS && g_ascii_strcasecmp(name, keys[key].name) != 0)
        key++;
    if (key == N_KEYS)
        return fail_unknown_key(name, error);
    if (g_strcmp0(reader->group, keys[key].group) != 0)
        return graph_fail(error, GRAPH_ERROR_MALFORMED, _("%s= belongs under [%s]"), keys[key].name,
                          keys[key].group);
    if (key != KEY_VERSION && !reader->lines[KEY_VERSION])
        return graph_fail(error, GRAPH_ERROR_MALFORMED, _("A profile starts with [Profile] and Version=%d"),
                          PROFILE_VERSION);
    if (key < KEY_SETTING && reader->lines[key])
        return graph_fail(error, GRAPH_ERROR_MALFORMED, _("%s= was already given on line %u"), keys[key].name,
                          reader->lines[key]);
    reader->lines[key] = reader->lines[key] ?: reader->line;
    return read_value(reader, key, trim(equals + 1), error);
}

static gboolean is_comment(const char *line)
{
    return *line == '#' || *line == ';';
}

/* In place. After a value, a comment's mark has space on both sides, since a model may be "Camera #2". */
static char *trim_with_comment(char *line)
{
    char quote = '\0';

    for (char *at = line = trim(line); *at; at++) {
        if (quote ? *at == quote : *at == '"' || *at == '\'')
            quote = quote ? '\0' : *at;
        if (!quote && g_ascii_isspace(*at) && is_comment(at + 1) && (!at[2] || g_ascii_isspace(at[2]))) {
            *at = '\0';
            break;
        }
    }
    return trim(line);
}

/* Joins lines[*at] and those that backslashes continue it with, and moves *@at to the last of them. */
static char *join_lines(char **lines, guint *at)
{
    GString *joined = g_string_new(trim_with_comment(lines[*at]));

    while (!is_comment(joined->str) && joined->len > 0 && joined->str[joined->len - 1] == '\\' &&
           lines[*at + 1]) {
        const char *next = trim_with_comment(lines[++*at]);

        if (is_comment(next))
            continue;
        g_string_truncate(joined, joined->len - 1);
        g_string_append_printf(joined, " %s", next);
    }
    return g_string_free(joined, FALSE);
}

static gboolean read_lines(Reader *reader, GError **error)
{
    g_auto(GStrv) lines = g_strsplit(reader->profile->text, "\n", -1);

    for (guint at = 0; lines[at]; at++) {
        reader->line = at + 1;

        g_autofree char *line = join_lines(lines, &at);
        if (!*line || is_comment(line))
            continue;
        if (!decode_check_known(line, strlen(line), reader->line, error))
            return FALSE;
        if (!(*line == '[' ? read_group : read_entry)(reader, line, error)) {
            g_prefix_error(error, _("line %u: "), reader->line);
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean check_whole(const Reader *reader, GError **error)
{
    const Profile *profile = reader->profile;
    gboolean names_device = FALSE;

    for (ProfileDeviceKey key = 0; key < N_PROFILE_DEVICE_KEYS; key++)
        names_device |= profile->device[key] != NULL;
    if (profile->settings->items->len == 0 && !profile->settings->reset) {
        graph_fail(error, GRAPH_ERROR_MALFORMED, _("The profile ends without having set anything"));
        g_prefix_error(error, _("line %u: "), MAX(reader->line, 1));
        return FALSE;
    }
    if (profile->at_plug && !names_device) {
        graph_fail(error, GRAPH_ERROR_MALFORMED, _("AtPlug= needs a key under [Device], such as Driver="));
        g_prefix_error(error, _("line %u: "), reader->lines[KEY_AT_PLUG]);
        return FALSE;
    }
    return TRUE;
}

Profile *profile_parse(const char *bytes, gsize size, GError **error)
{
    g_autoptr(Profile) profile = g_new0(Profile, 1);
    Reader reader = {.profile = profile};

    profile->settings = settings_new();
    profile->settings->is_profile = TRUE;
    if (size > PROFILE_MAX_SIZE) {
        graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, _("A profile may have at most %u KiB"),
                   (guint)(PROFILE_MAX_SIZE / 1024));
        return NULL;
    }
    profile->text = decode_text(bytes, size, error);
    if (!profile->text || !read_lines(&reader, error) || !check_whole(&reader, error))
        return NULL;
    return g_steal_pointer(&profile);
}

void profile_free(Profile *profile)
{
    if (!profile)
        return;
    for (ProfileDeviceKey key = 0; key < N_PROFILE_DEVICE_KEYS; key++)
        g_free(profile->device[key]);
    settings_free(profile->settings);
    g_free(profile->text);
    g_free(profile);
}

static gboolean fits_glob(const char *value, const char *glob)
{
    g_autofree char *plain_value = g_ascii_strdown(value, -1), *plain_glob = g_ascii_strdown(glob, -1);

    return g_pattern_match_simple(plain_glob, plain_value);
}

gboolean profile_check_device(const Profile *profile, const DeviceInfo *info, GError **error)
{
    for (ProfileDeviceKey key = 0; key < N_PROFILE_DEVICE_KEYS; key++) {
        const char *value = profile_device_value(info, key);

        if (!profile->device[key] || fits_glob(value, profile->device[key]))
            continue;

        g_autofree char *wanted = quote_start(profile->device[key]), *found = text_quote(value);
        return graph_fail(error, GRAPH_ERROR_NOT_FOUND, _("The profile is for %s=%s, and this device has %s"),
                          profile_device_key(key), wanted, found);
    }
    return TRUE;
}
