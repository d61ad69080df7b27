/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ledger-json.h"

#include "format-json.h"
#include "graph-error.h"
#include "ids.h"
#include "safe-text.h"

/* Leaves room to count on from any serial that is read. */
#define LARGEST_NUMBER ((guint64)1 << 62)
#define MOST_ROWS 4096

static void add(json_object *object, const char *name, json_object *value)
{
    json_object_object_add_ex(object, name, value,
                              JSON_C_OBJECT_ADD_KEY_IS_NEW | JSON_C_OBJECT_KEY_IS_CONSTANT);
}

static json_object *numbers_to_json(const void *numbers, guint count)
{
    json_object *row = json_object_new_array_ext((int)count + 1);

    for (guint i = 0; i < count; i++)
        json_object_array_add(row, json_object_new_int64(((const guint32 *)numbers)[i]));
    return row;
}

static json_object *ids_to_json(const GArray *ids)
{
    return numbers_to_json(ids->data, ids->len);
}

/* Each element of @rows is a structure of guint32 alone, and becomes an array of its members. */
static json_object *rows_to_json(const GArray *rows)
{
    json_object *array = json_object_new_array_ext((int)rows->len + 1);
    guint size = g_array_get_element_size((GArray *)rows);

    for (guint i = 0; i < rows->len; i++)
        json_object_array_add(array, numbers_to_json(rows->data + (gsize)i * size, size / sizeof(guint32)));
    return array;
}

/* The order of their members is part of the format. */
G_STATIC_ASSERT(sizeof(Wire) == 6 * sizeof(guint32));
G_STATIC_ASSERT(sizeof(RouteEnds) == 2 * sizeof(guint32));
G_STATIC_ASSERT(sizeof(Delivery) == 36 * sizeof(guint32));

static void add_rows(json_object *object, const char *name, const GArray *rows)
{
    if (rows->len > 0)
        add(object, name, rows_to_json(rows));
}

static json_object *claim_to_json(const Claim *claim)
{
    json_object *object = json_object_new_object();

    if (claim->serial) {
        add(object, "serial", json_object_new_uint64(claim->serial));
        add(object, "since", json_object_new_uint64(claim->since));
        add(object, "owner", json_object_new_string(claim->holder.owner));
        add(object, "uid", json_object_new_int64(claim->holder.uid));
        add(object, "pid", json_object_new_int64(claim->holder.pid));
        add(object, "application", json_object_new_string(claim->holder.application));
        add(object, "reason", json_object_new_string(claim->holder.reason));
    }
    if (claim->lent)
        add(object, "lent", json_object_new_boolean(TRUE));
    add(object, "links", ids_to_json(claim->links));
    add(object, "entities", ids_to_json(claim->entities));
    add(object, "pads", ids_to_json(claim->pads));
    add_rows(object, "wires", claim->wires);
    add_rows(object, "routes", claim->routes);
    add_rows(object, "deliveries", claim->deliveries);
    return object;
}

static json_object *claims_to_json(const GPtrArray *claims)
{
    json_object *array = json_object_new_array();

    for (guint i = 0; i < claims->len; i++)
        json_object_array_add(array, claim_to_json(claims->pdata[i]));
    return array;
}

static json_object *tables_to_json(const GArray *tables)
{
    json_object *array = json_object_new_array();

    for (guint i = 0; i < tables->len; i++) {
        const SavedTable *table = &g_array_index(tables, SavedTable, i);
        json_object *object = json_object_new_object();
        add(object, "entity", json_object_new_int64(table->entity));
        add_rows(object, "seen", table->seen);
        add_rows(object, "resting", table->resting);
        add_rows(object, "standing", table->standing);
        add(object, "journal", json_object_new_boolean(table->in_doubt));
        json_object_array_add(array, object);
    }
    return array;
}

void saved_ledger_to_json(const SavedLedger *saved, json_object *state)
{
    add(state, "enabled", ids_to_json(saved->enabled));
    add(state, "resting", ids_to_json(saved->resting));
    add(state, "journal", ids_to_json(saved->journal));
    add(state, "leases", claims_to_json(saved->claims));
    if (saved->lent)
        add(state, "lent", json_object_new_boolean(TRUE));
    if (saved->spares->len > 0)
        add(state, "spares", claims_to_json(saved->spares));
    if (saved->tables->len > 0)
        add(state, "tables", tables_to_json(saved->tables));
    if (saved->formats)
        format_json_write(state, saved->formats);
}

static gboolean read_number(json_object *object, const char *name, guint64 most, guint64 *number,
                            GError **error)
{
    return state_number(json_object_object_get(object, name), name, most, number, error);
}

static gboolean read_flag(json_object *object, const char *name)
{
    return json_object_get_boolean(json_object_object_get(object, name));
}

static gboolean read_text(json_object *object, const char *name, char **text, GError **error)
{
    json_object *member = state_member(object, name, json_type_string, error);

    if (!member)
        return FALSE;
    g_free(*text);
    *text = text_make_valid(json_object_get_string(member), (gsize)json_object_get_string_len(member));
    return TRUE;
}

static gboolean read_ids(json_object *object, const char *name, GArray *ids, GError **error)
{
    json_object *array = state_member(object, name, json_type_array, error);

    for (gsize i = 0; array && i < json_object_array_length(array); i++) {
        guint64 id;
        if (!state_number(json_object_array_get_idx(array, i), name, G_MAXUINT32, &id, error))
            return FALSE;
        ids_add(ids, (guint32)id);
    }
    return array != NULL;
}

/* Calls @read for each element of the array @name, which need not be there. */
static gboolean read_each(json_object *object, const char *name,
                          gboolean (*read)(json_object *element, const char *name, void *data,
                                           GError **error),
                          void *data, GError **error)
{
    if (!json_object_object_get_ex(object, name, NULL))
        return TRUE;

    json_object *array = state_member(object, name, json_type_array, error);
    for (gsize i = 0; array && i < json_object_array_length(array); i++)
        if (!read(json_object_array_get_idx(array, i), name, data, error))
            return FALSE;
    return array != NULL;
}

/* A later release may add members at the end of a row. */
static gboolean read_row(json_object *row, const char *name, void *data, GError **error)
{
    GArray *rows = data;
    guint size = g_array_get_element_size(rows);

    if (!json_object_is_type(row, json_type_array) || rows->len == MOST_ROWS)
        return graph_fail(error, GRAPH_ERROR_MALFORMED, "\"%s\" needs at most %d rows of numbers", name,
                          MOST_ROWS);
    g_array_set_size(rows, rows->len + 1);
    for (gsize i = 0; i < size / sizeof(guint32); i++) {
        guint64 number;
        if (!state_number(json_object_array_get_idx(row, i), name, G_MAXUINT32, &number, error))
            return FALSE;
        ((guint32 *)(rows->data + (gsize)(rows->len - 1) * size))[i] = (guint32)number;
    }
    return TRUE;
}

static gboolean read_holdings(json_object *object, Claim *claim, GError **error)
{
    if (!read_ids(object, "links", claim->links, error) ||
        !read_ids(object, "entities", claim->entities, error) ||
        (json_object_object_get_ex(object, "pads", NULL) && !read_ids(object, "pads", claim->pads, error)) ||
        !read_each(object, "wires", read_row, claim->wires, error) ||
        !read_each(object, "routes", read_row, claim->routes, error) ||
        !read_each(object, "deliveries", read_row, claim->deliveries, error))
        return FALSE;
    for (guint i = 0; i < claim->routes->len; i++) {
        const RouteEnds *ends = &g_array_index(claim->routes, RouteEnds, i);
        if (!ids_contain(claim->entities, ends->source) || !ids_contain(claim->entities, ends->sink))
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "\"routes\" leaves the lease's entities");
    }
    for (guint i = 0; i < claim->deliveries->len; i++)
        if (g_array_index(claim->deliveries, Delivery, i).video.n_planes > VIDEO_MAX_PLANES)
            return graph_fail(error, GRAPH_ERROR_MALFORMED, "\"deliveries\" has too many planes");
    return TRUE;
}

static gboolean read_spare(json_object *object, const char *name, void *spares, GError **error)
{
    Claim *spare = claim_new(&(Holder){0});

    g_ptr_array_add(spares, spare);
    return read_holdings(object, spare, error);
}

static gboolean read_table(json_object *object, const char *name, void *tables, GError **error)
{
    guint64 entity;

    if (!read_number(object, "entity", G_MAXUINT32, &entity, error))
        return FALSE;

    SavedTable table = {(guint32)entity, wires_new(), wires_new(), wires_new(), read_flag(object, "journal")};
    g_array_append_val((GArray *)tables, table);
    return read_each(object, "seen", read_row, table.seen, error) &&
           read_each(object, "resting", read_row, table.resting, error) &&
           read_each(object, "standing", read_row, table.standing, error);
}

static gboolean read_formats(json_object *state, SavedLedger *saved, GError **error)
{
    if (!json_object_object_get_ex(state, "pad_formats", NULL))
        return TRUE;

    g_autoptr(GraphBuilder) builder = graph_builder_new();
    Reader reader = {.object = state};
    format_json_read(&reader, builder);
    if (reader.error) {
        g_propagate_error(error, reader.error);
        return FALSE;
    }
    saved->formats = formats_copy(graph_builder_formats(builder));
    return TRUE;
}

static gboolean is_unique_name(const char *name)
{
    return *name == ':' && strchr(name, '.') && strlen(name) <= 255 &&
           name[1 + strspn(name + 1, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "._-")] == '\0';
}

static gboolean read_claim(json_object *object, GPtrArray *claims, GError **error)
{
    g_autoptr(Claim) claim = claim_new(&(Holder){0});
    guint64 uid, pid;

    if (!read_number(object, "serial", LARGEST_NUMBER, &claim->serial, error) ||
        !read_number(object, "since", LARGEST_NUMBER, &claim->since, error) ||
        !read_number(object, "uid", G_MAXUINT32, &uid, error) ||
        !read_number(object, "pid", G_MAXUINT32, &pid, error) ||
        !read_text(object, "owner", &claim->holder.owner, error) ||
        !read_text(object, "application", &claim->holder.application, error) ||
        !read_text(object, "reason", &claim->holder.reason, error) || !read_holdings(object, claim, error))
        return FALSE;
    claim->lent = read_flag(object, "lent");
    if (claim->serial == 0 || claims_find(claims, claim->serial) ||
        (claim->entities->len == 0 && !claim->lent) || !is_unique_name(claim->holder.owner))
        return graph_fail(error, GRAPH_ERROR_MALFORMED,
                          "lease %" G_GUINT64_FORMAT
                          " needs a serial of its own, entities and a unique bus name",
                          claim->serial);

    claim->holder.uid = (guint32)uid;
    claim->holder.pid = (guint32)pid;
    g_ptr_array_add(claims, g_steal_pointer(&claim));
    return TRUE;
}

SavedLedger *saved_ledger_from_json(json_object *state, GError **error)
{
    g_autoptr(SavedLedger) saved = saved_ledger_new();
    json_object *leases = state_member(state, "leases", json_type_array, error);

    if (!leases || !read_ids(state, "enabled", saved->enabled, error) ||
        !read_ids(state, "resting", saved->resting, error) ||
        !read_ids(state, "journal", saved->journal, error) ||
        !read_each(state, "spares", read_spare, saved->spares, error) ||
        !read_each(state, "tables", read_table, saved->tables, error) || !read_formats(state, saved, error))
        return NULL;
    saved->lent = read_flag(state, "lent");
    for (gsize i = 0; i < json_object_array_length(leases); i++)
        if (!read_claim(json_object_array_get_idx(leases, i), saved->claims, error))
            return NULL;
    return g_steal_pointer(&saved);
}
