/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The members of a JSON graph that hold formats and timings. */
#pragma once

#include "graph-builder.h"
#include "json-member.h"

/* Adds "pad_formats", "video_formats" and "timings" to @root. */
void format_json_write(json_object *root, const Formats *formats);

/* With none of the three, the graph has no formats. */
void format_json_read(Reader *root, GraphBuilder *builder);
