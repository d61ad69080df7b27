/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Writes and reads the members of the objects in a JSON graph. */
#pragma once

#include <glib.h>
#include <json.h>

void member_put_number(json_object *object, const char *key, guint64 value);
void member_put_text(json_object *object, const char *key, const char *value);

/* Both take the new child, and return it. */
json_object *member_put_child(json_object *object, const char *key, json_object *child);
json_object *member_append_row(json_object *array);

/* Reads one object. After a fault the getters return zeroes, and the first fault is kept. */
typedef struct {
    json_object *object;
    char place[80]; /* such as "links[3]." */
    GError *error;
} Reader;

typedef enum {
    OPTIONAL,
    REQUIRED,
} Need;

json_object *member_get(Reader *reader, const char *key, json_type type, Need need);
guint64 member_get_up_to(Reader *reader, const char *key, guint64 most, Need need);
guint32 member_get_number(Reader *reader, const char *key, Need need);
gint32 member_get_signed(Reader *reader, const char *key, Need need);
char *member_get_text(Reader *reader, const char *key, Need need);

typedef void (*ReadObject)(Reader *reader, void *data);

/* Calls @read for the object at @key, or for each in the array there. Each returns whether it is there. */
gboolean member_read_object(Reader *reader, const char *key, Need need, ReadObject read, void *data);
gboolean member_read_rows(Reader *reader, const char *key, Need need, ReadObject read, void *data);
