/* SPDX-License-Identifier: LGPL-2.1-or-later */
#pragma once

#include "marks.h"

/* Draws @graph in Graphviz's language, each lease in a colour. Whatever a name holds, it is drawn as text. */
char *dot_write(const Graph *graph, const Marks *marks);
