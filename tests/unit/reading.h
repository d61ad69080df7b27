/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* For tests that read the files in tests/data, as they are and edited. */
#pragma once

#include "graph-error.h"
#include "graph.h"

char *board(const char *name);
char *replaced(const char *text, const char *old, const char *new, guint limit);
Graph *read_bytes(const char *bytes, gsize size);
Graph *read_text(const char *text);
Graph *read_board(const char *name);
char *as_json(const Graph *graph);
void assert_reads_as(const char *bytes, gsize size, const Graph *expected);
void assert_refused(const char *text, GraphError code, const char *message);
void assert_edit_refused(const char *text, const char *old, const char *new, const char *message);
