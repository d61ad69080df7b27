/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "ledger-json.h"

#include "graph-error.h"
#include "ids.h"
#include "safe-text.h"

/* Leaves room to count on from any serial that is read. */
#define LARGEST_NUMBER ((guint64)1 << 62)

static void add(json_object *object, const char *name, json_object *value)
{
    json_object_object_add_ex(object, name, value,
                              JSON_C_OBJECT_ADD_KEY_IS_NEW | JSON_C_OBJECT_KEY_IS_CONSTANT);
}

static json_object *ids_to_json(const GArray *ids)
{
    json_object *array = json_object_new_array_ext((int)ids->len + 1);

    for (guint i = 0; i < ids->len; i++)
        json_object_array_add(array, json_object_new_int64(ids_at(ids, i)));
    return array;
}

static json_object *claim_to_json(const Claim *claim)
{
    json_object *object = json_object_new_object();

    add(object, "serial", json_object_new_uint64(claim->serial));
    add(object, "since", json_object_new_uint64(claim->since));
    add(object, "owner", json_object_new_string(claim->holder.owner));
    add(object, "uid", json_object_new_int64(claim->holder.uid));
    add(object, "pid", json_object_new_int64(claim->holder.pid));
    add(object, "application", json_object_new_string(claim->holder.application));
    add(object, "reason", json_object_new_string(claim->holder.reason));
    add(object, "links", ids_to_json(claim->links));
    add(object, "entities", ids_to_json(claim->entities));
    return object;
}

void saved_ledger_to_json(const SavedLedger *saved, json_object *state)
{
    json_object *leases = json_object_new_array();

    for (guint i = 0; i < saved->claims->len; i++)
        json_object_array_add(leases, claim_to_json(saved->claims->pdata[i]));
    add(state, "enabled", ids_to_json(saved->enabled));
    add(state, "resting", ids_to_json(saved->resting));
    add(state, "journal", ids_to_json(saved->journal));
    add(state, "leases", leases);
}

static gboolean read_number(json_object *object, const char *name, guint64 most, guint64 *number,
                            GError **error)
{
    return state_number(json_object_object_get(object, name), name, most, number, error);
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
        !read_text(object, "reason", &claim->holder.reason, error) ||
        !read_ids(object, "links", claim->links, error) ||
        !read_ids(object, "entities", claim->entities, error))
        return FALSE;
    if (claim->serial == 0 || claims_find(claims, claim->serial) || claim->entities->len == 0 ||
        !is_unique_name(claim->holder.owner))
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
        !read_ids(state, "journal", saved->journal, error))
        return NULL;
    for (gsize i = 0; i < json_object_array_length(leases); i++)
        if (!read_claim(json_object_array_get_idx(leases, i), saved->claims, error))
            return NULL;
    return g_steal_pointer(&saved);
}
