/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "json-member.h"

#include <glib/gi18n-lib.h>
#include <string.h>

#include "graph-error.h"
#include "quoted-printable.h"

void member_put_number(json_object *object, const char *key, guint64 value)
{
    json_object_object_add(object, key, json_object_new_uint64(value));
}

void member_put_text(json_object *object, const char *key, const char *value)
{
    json_object *text = json_object_new_string(value);

    /* Written as it is, such a name would be read back as a mail's encoding of another. */
    if (strchr(value, '=') && quoted_printable_has_character(value)) {
        g_autoptr(GString) escaped = g_string_new(json_object_to_json_string(text));
        g_string_replace(escaped, "=", "\\u003d", 0);
        json_object_set_serializer(text, json_object_userdata_to_json_string, strdup(escaped->str),
                                   json_object_free_userdata);
    }
    json_object_object_add(object, key, text);
}

json_object *member_put_child(json_object *object, const char *key, json_object *child)
{
    json_object_object_add(object, key, child);
    return child;
}

json_object *member_append_row(json_object *array)
{
    json_object *row = json_object_new_object();

    json_object_array_add(array, row);
    return row;
}

/* Some programs write 1 as 1.0. */
static gboolean is_whole(json_object *value)
{
    double number = json_object_is_type(value, json_type_double) ? json_object_get_double(value) : 0.5;

    return number >= G_MININT32 && number <= G_MAXUINT32 && number == (double)(gint64)number;
}

json_object *member_get(Reader *reader, const char *key, json_type type, Need need)
{
    json_object *value = NULL;

    if (reader->error)
        return NULL;
    json_object_object_get_ex(reader->object, key, &value);
    if (json_object_is_type(value, type) || (type == json_type_int && is_whole(value)))
        return value;
    if (value)
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("\"%s%s\" must have the JSON type %s, not %s"),
                   reader->place, key, json_type_to_name(type),
                   json_type_to_name(json_object_get_type(value)));
    else if (need == REQUIRED)
        graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("\"%s%s\" is missing"), reader->place, key);
    return NULL;
}

static void fail_range(Reader *reader, const char *key, json_object *value)
{
    graph_fail(&reader->error, GRAPH_ERROR_MALFORMED, _("\"%s%s\" is out of range: %s"), reader->place, key,
               json_object_get_string(value));
}

guint64 member_get_up_to(Reader *reader, const char *key, guint64 most, Need need)
{
    json_object *value = member_get(reader, key, json_type_int, need);

    if (!value)
        return 0;
    if (json_object_get_int64(value) >= 0 && json_object_get_uint64(value) <= most)
        return json_object_get_uint64(value);
    fail_range(reader, key, value);
    return 0;
}

guint32 member_get_number(Reader *reader, const char *key, Need need)
{
    return (guint32)member_get_up_to(reader, key, G_MAXUINT32, need);
}

char *member_get_text(Reader *reader, const char *key, Need need)
{
    return (char *)json_object_get_string(member_get(reader, key, json_type_string, need));
}

gint32 member_get_signed(Reader *reader, const char *key, Need need)
{
    json_object *value = member_get(reader, key, json_type_int, need);
    gint64 number = json_object_get_int64(value);

    if (number >= G_MININT32 && number <= G_MAXINT32)
        return (gint32)number;
    fail_range(reader, key, value);
    return 0;
}

gboolean member_read_object(Reader *reader, const char *key, Need need, ReadObject read, void *data)
{
    Reader inner = {.object = member_get(reader, key, json_type_object, need)};

    if (!inner.object)
        return FALSE;
    g_snprintf(inner.place, sizeof(inner.place), "%s%s.", reader->place, key);
    read(&inner, data);
    reader->error = inner.error;
    return TRUE;
}

gboolean member_read_rows(Reader *reader, const char *key, Need need, ReadObject read, void *data)
{
    json_object *rows = member_get(reader, key, json_type_array, need);

    for (size_t i = 0; rows && !reader->error && i < json_object_array_length(rows); i++) {
        Reader row = {.object = json_object_array_get_idx(rows, i)};
        g_snprintf(row.place, sizeof(row.place), "%s%s[%zu].", reader->place, key, i);
        read(&row, data);
        reader->error = row.error;
    }
    return rows != NULL;
}
