/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The words that media-ctl's syntaxes share. Each reader first passes over white space.
 *
 * A failure is GRAPH_ERROR_MALFORMED, with three lines: the cause, the text around it, and a caret under the
 * place. An @expectation is the cause, unless a shell or a web page has visibly spoilt the text.
 */
#pragma once

#include <glib.h>

typedef struct {
    const char *text; /* valid UTF-8 */
    const char *at;
    GError **error;
} Scanner;

/* Both return FALSE. */
gboolean scanner_fail_at(const Scanner *scanner, const char *place, const char *cause);
gboolean scanner_fail_expecting(const Scanner *scanner, const char *expectation);

void scanner_skip_space(Scanner *scanner);
gboolean scanner_is_done(Scanner *scanner);

/* Reads @token if it comes next. */
gboolean scanner_take(Scanner *scanner, const char *token);
gboolean scanner_expect(Scanner *scanner, const char *token, const char *expectation);

gboolean scanner_number(Scanner *scanner, guint32 *number, const char *expectation);
gboolean scanner_arrow(Scanner *scanner);

/* A name in single or double quotes, or a bare name or id. The caller frees *@name, even after a failure. */
gboolean scanner_entity(Scanner *scanner, char **name);

/* ENTITY:INDEX */
gboolean scanner_pad(Scanner *scanner, char **name, guint32 *index);

/* Whether scanner_entity() makes @name again of text_quote(@name). */
gboolean scanner_reads_back(const char *name);
