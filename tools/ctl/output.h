/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Everything that is printed passes through here, where control characters are made harmless. */
#pragma once

#include "graph-json.h"

typedef enum {
    STYLE_PLAIN,
    STYLE_STRONG,
    STYLE_FAINT,
    STYLE_ENABLED,
    STYLE_HELD,
    STYLE_FAULT,
} Style;

/* Prints part of a line, in colour if standard output is a terminal that wants it. */
void output_print(Style style, const char *format, ...) G_GNUC_PRINTF(2, 3);
void output_end_line(void);

/* Prints a message, which may have several lines, on standard error. */
void output_warn(const char *format, ...) G_GNUC_PRINTF(1, 2);

/* Fails if anything printed so far could not be written. */
gboolean output_flush(GError **error);

/* Prints @cells (strings, row by row) in aligned columns. The first row is the heading. */
void output_table(GPtrArray *cells, guint n_columns);

/* A new object with the members "format" and "version". */
json_object *output_json_new(const char *format);
json_object *output_json_put(json_object *object, const char *key, json_object *value);
void output_json_put_text(json_object *object, const char *key, const char *value);
void output_json_put_number(json_object *object, const char *key, guint64 value);
void output_json(json_object *document);
void output_json_line(json_object *document);
