/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Versioned JSON files in the runtime directory. They must survive the daemon but not the boot, so they are
 * replaced atomically and never synced.
 */
#pragma once

#include <glib.h>
#include <json.h>

#define STATE_VERSION 1

G_DEFINE_AUTOPTR_CLEANUP_FUNC(json_object, json_object_put)

/* An object that holds only the version. */
json_object *state_new(void);

/* Fails unless @text is a JSON object of a version that this daemon knows. */
json_object *state_parse(const char *text, gsize size, GError **error);

/* As state_parse(), from a file. A missing file is NOT_FOUND. */
json_object *state_file_read(const char *path, GError **error);
gboolean state_file_write(const char *path, json_object *state, GError **error);

/* The member @name of @object if it is of @type; otherwise NULL, with an error that names it. */
json_object *state_member(json_object *object, const char *name, json_type type, GError **error);

/* Reads @value, part of the member @name, as a whole number up to @most. */
gboolean state_number(json_object *value, const char *name, guint64 most, guint64 *number, GError **error);
