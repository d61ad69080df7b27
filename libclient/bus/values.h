/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Reads the parts of an answer. In an a{sv}, a key that is missing or of another type reads as 0 or NULL. */
#pragma once

#include <glib.h>

guint32 values_uint32(GVariant *values, const char *key);

/* The string lives as long as @values. */
const char *values_string(GVariant *values, const char *key);

/* One row of an a(uu). If there is none, both are set to 0. Either may be NULL. */
gboolean values_pair_at(GVariant *values, const char *key, gsize index, guint32 *first, guint32 *second);

/* An object for each element of the array @rows, which may be NULL. */
GPtrArray *rows_to_objects(GVariant *rows, gpointer (*object_new)(GVariant *), GDestroyNotify object_free);
