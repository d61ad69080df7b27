/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The brackets under a pad in a dump: a format for each stream, and DV timings. */
#pragma once

#include "format.h"

/*
 * Appends what @text, the brackets of one pad on one line, says to @formats. A bracket that cannot be
 * understood is passed over, and so is a word that a later media-ctl may add.
 */
void dump_format_read(const char *text, guint32 entity, guint32 pad, Formats *formats);
