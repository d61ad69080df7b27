/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "quirks.h"

#include <fnmatch.h>

#include "decode.h"
#include "graph-error.h"
#include "ids.h"
#include "safe-text.h"

#define HEADER "Quirks"

/* NULL and 0 stand for a key that the entry does not have. */
typedef struct {
    GStrv drivers;
    GStrv models;
    GStrv entities;
    guint32 n_pads;
    gboolean has_evidence;
    guint32 traits_on;
    guint32 traits_off;
    guint32 borrows_above;
    GArray *wires;
    GArray *required_pads;
    GStrv dead_links;
} Quirk;

struct Quirks {
    GPtrArray *entries;
};

static const struct {
    const char *key;
    Trait trait;
} trait_keys[] = {
    {"IndependentStreams", TRAIT_INDEPENDENT_STREAMS}, {"NodesStartTogether", TRAIT_NODES_START_TOGETHER},
    {"NeedsParameters", TRAIT_NEEDS_PARAMETERS},       {"NoProbe", TRAIT_NO_PROBE},
    {"ComparesColours", TRAIT_COMPARES_COLOURS},
};

static void quirk_free(void *data)
{
    Quirk *quirk = data;

    g_strfreev(quirk->drivers);
    g_strfreev(quirk->models);
    g_strfreev(quirk->entities);
    g_strfreev(quirk->dead_links);
    g_clear_pointer(&quirk->wires, g_array_unref);
    g_clear_pointer(&quirk->required_pads, g_array_unref);
    g_free(quirk);
}

Quirks *quirks_new(void)
{
    Quirks *quirks = g_new(Quirks, 1);

    quirks->entries = g_ptr_array_new_with_free_func(quirk_free);
    return quirks;
}

void quirks_free(Quirks *quirks)
{
    g_ptr_array_unref(quirks->entries);
    g_free(quirks);
}

/* Without the spaces around each item, or the empty item after a last separator. */
static GStrv split(const char *value, const char *separators)
{
    g_auto(GStrv) items = g_strsplit_set(value, separators, -1);
    g_autoptr(GStrvBuilder) kept = g_strv_builder_new();

    for (char **item = items; *item; item++)
        if (*g_strstrip(*item))
            g_strv_builder_add(kept, *item);
    return g_strv_builder_end(kept);
}

static gboolean read_number(const char *text, guint32 least, guint32 most, guint32 *number)
{
    guint64 value = 0;
    gboolean valid = g_ascii_string_to_unsigned(text, 10, least, most, &value, NULL);

    *number = (guint32)value;
    return valid;
}

static gboolean read_wire_end(const char *text, guint32 *pad, guint32 *stream)
{
    g_auto(GStrv) parts = g_strsplit(text, "/", 2);

    return parts[0] && read_number(g_strstrip(parts[0]), 0, G_MAXUINT16, pad) &&
           (!parts[1] || read_number(g_strstrip(parts[1]), 0, WIRE_MAX_STREAM, stream));
}

static gboolean read_wires(const char *value, GArray *wires)
{
    g_auto(GStrv) items = split(value, ",;");

    for (char **item = items; *item; item++) {
        g_auto(GStrv) ends = g_strsplit(*item, "->", -1);
        Wire wire = {.flags = WIRE_ACTIVE};
        if (wires->len == WIRE_MAX_PER_ENTITY || g_strv_length(ends) != 2 ||
            !read_wire_end(ends[0], &wire.sink_pad, &wire.sink_stream) ||
            !read_wire_end(ends[1], &wire.source_pad, &wire.source_stream))
            return FALSE;
        wires_add(wires, &wire);
    }
    return TRUE;
}

static gboolean read_pads(const char *value, GArray *pads)
{
    g_auto(GStrv) items = split(value, ",;");

    for (char **item = items; *item; item++) {
        guint32 index;
        if (!read_number(*item, 0, G_MAXUINT16, &index))
            return FALSE;
        ids_add(pads, index);
    }
    return TRUE;
}

/* Returns NULL, or what the key needs. */
static const char *read_key(Quirk *quirk, const char *key, const char *value)
{
    GStrv *globs = g_str_equal(key, "Driver")   ? &quirk->drivers
                   : g_str_equal(key, "Model")  ? &quirk->models
                   : g_str_equal(key, "Entity") ? &quirk->entities
                                                : NULL;

    if (globs)
        return *(*globs = split(value, ";")) ? NULL : "needs a glob";
    if (g_str_equal(key, "Pads"))
        return read_number(value, 1, G_MAXUINT16, &quirk->n_pads) ? NULL : "needs a number";
    if (g_str_equal(key, "BorrowsAbove"))
        return read_number(value, 1, G_MAXUINT16, &quirk->borrows_above) ? NULL : "needs a number";
    if (g_str_equal(key, "Evidence"))
        return (quirk->has_evidence = *value != '\0') ? NULL : "needs the name of a driver's function";
    if (g_str_equal(key, "Wires"))
        return read_wires(value, quirk->wires = wires_new()) ? NULL
                                                             : "needs a list such as 0/0 -> 1/0, 0/1 -> 2/0";
    if (g_str_equal(key, "RequiredPads"))
        return read_pads(value, quirk->required_pads = ids_new()) ? NULL : "needs a list of pad numbers";
    if (g_str_equal(key, "DeadLinks")) {
        quirk->dead_links = split(value, ";");
        return NULL;
    }
    for (gsize i = 0; i < G_N_ELEMENTS(trait_keys); i++) {
        if (!g_str_equal(key, trait_keys[i].key))
            continue;

        gboolean on = g_ascii_strcasecmp(value, "true") == 0;
        *(on ? &quirk->traits_on : &quirk->traits_off) |= trait_keys[i].trait;
        return on || g_ascii_strcasecmp(value, "false") == 0 ? NULL : "needs true or false";
    }
    return "is unknown";
}

static gboolean read_entry(GKeyFile *file, const char *group, Quirk *quirk, GError **error)
{
    g_auto(GStrv) keys = g_key_file_get_keys(file, group, NULL, NULL);
    g_autofree char *name = text_escape(group);

    for (char **key = keys; *key; key++) {
        /* GKeyFile lists a repeated key twice, with its last value. */
        g_autofree char *value = g_key_file_get_value(file, group, *key, NULL);
        const char *fault = g_strv_contains((const char *const *)key + 1, *key)
                                ? "is given twice"
                                : read_key(quirk, *key, value ? g_strchomp(value) : "");
        g_autofree char *quoted = fault ? text_quote(*key) : NULL;
        if (fault)
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "[%s]: the key %s %s", name, quoted, fault);
    }
    if (!quirk->drivers || !quirk->entities || !quirk->has_evidence)
        return graph_fail(error, GRAPH_ERROR_MALFORMED, "[%s]: an entry needs Driver, Entity and Evidence",
                          name);
    return TRUE;
}

static gboolean load(GKeyFile *file, const char *bytes, gsize size, GError **error)
{
    if (size > QUIRKS_MAX_SIZE)
        return graph_fail(error, GRAPH_ERROR_LIMITS_EXCEEDED, "it is larger than 64 KiB");

    g_autofree char *text = decode_text(bytes, size, error);
    g_autoptr(GError) fault = NULL;
    if (!text)
        return FALSE;
    if (!g_key_file_load_from_data(file, text, (gsize)-1, G_KEY_FILE_NONE, &fault)) {
        g_autofree char *message = text_escape(fault->message);
        return graph_fail(error, GRAPH_ERROR_MALFORMED, "%s", message);
    }

    int version = g_key_file_get_integer(file, HEADER, "Version", NULL);
    if (version < 1)
        return graph_fail(error, GRAPH_ERROR_MALFORMED, "it needs a group [" HEADER "] with Version=%d",
                          QUIRKS_VERSION);
    if (version > QUIRKS_VERSION)
        return graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED, "version %d is unknown to this release", version);
    return TRUE;
}

gboolean quirks_add(Quirks *quirks, const char *bytes, gsize size, GError **error)
{
    g_autoptr(GKeyFile) file = g_key_file_new();
    guint before = quirks->entries->len;

    if (!load(file, bytes, size, error))
        return FALSE;

    g_auto(GStrv) groups = g_key_file_get_groups(file, NULL);
    for (char **group = groups; *group; group++) {
        if (g_str_equal(*group, HEADER))
            continue;

        Quirk *quirk = g_new0(Quirk, 1);
        g_ptr_array_add(quirks->entries, quirk);
        if (!read_entry(file, *group, quirk, error)) {
            g_ptr_array_set_size(quirks->entries, (int)before);
            return FALSE;
        }
    }
    return TRUE;
}

static gboolean fits_any(char *const *globs, const char *text)
{
    for (; *globs; globs++)
        if (fnmatch(*globs, text, 0) == 0)
            return TRUE;
    return FALSE;
}

/* Wires that the entity cannot have show that the entry is for another version of its driver. */
static void apply_wires(const GArray *listed, Entity *entity)
{
    g_autoptr(GArray) wires = g_array_copy((GArray *)listed);

    for (guint i = 0; i < wires->len; i++) {
        g_array_index(wires, Wire, i).entity = entity->id;
        if (!entity_can_have_wire(entity, wires_at(wires, i)))
            return;
    }
    if (wires->len > 0)
        entity_set_wires(entity, WIRING_QUIRK, g_steal_pointer(&wires));
    else
        entity_set_wires(entity, WIRING_UNKNOWN, NULL);
}

static void apply(const Quirk *quirk, Entity *entity)
{
    entity->traits = (entity->traits | quirk->traits_on) & ~quirk->traits_off;
    entity->borrows_above = quirk->borrows_above ?: entity->borrows_above;
    if (quirk->wires)
        apply_wires(quirk->wires, entity);
    for (guint32 i = 0; quirk->required_pads && i < entity->n_pads; i++)
        entity->pads[i]->required = ids_contain(quirk->required_pads, i);
    ENTITY_FOREACH_LINK(link, entity)
        if (quirk->dead_links && link_is_data(link) && link->source == entity)
            link->dead = fits_any(quirk->dead_links, link->sink->name);
}

void quirks_apply(const Quirks *quirks, Graph *graph)
{
    for (guint i = 0; i < quirks->entries->len; i++) {
        const Quirk *quirk = quirks->entries->pdata[i];
        if (!fits_any(quirk->drivers, graph->info.driver) ||
            (quirk->models && !fits_any(quirk->models, graph->info.model)))
            continue;
        GRAPH_FOREACH_ENTITY(entity, graph)
            if ((!quirk->n_pads || quirk->n_pads == entity->n_pads) &&
                fits_any(quirk->entities, entity->name))
                apply(quirk, entity);
    }
}
