/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "graph.h"

/*
 * Reads the file or pipe at @path ("-" is standard input) with graph_read(). An error's message starts with
 * the file's name and is safe to print.
 */
GPtrArray *graph_file_read(const char *path, GError **error);
