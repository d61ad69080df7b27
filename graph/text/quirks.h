/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What drivers do not say of themselves, from key files. docs/quirks.md describes them. */
#pragma once

#include "graph.h"

#define QUIRKS_VERSION 1
#define QUIRKS_MAX_SIZE ((gsize)64 * 1024)

typedef struct Quirks Quirks;

Quirks *quirks_new(void);
void quirks_free(Quirks *quirks);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Quirks, quirks_free)

/* Adds every entry of a file, or none. The error names the entry and the key. */
gboolean quirks_add(Quirks *quirks, const char *bytes, gsize size, GError **error);

/* Sets the traits, required pads, dead links and WIRING_QUIRK of @graph. Key by key, a later entry wins. */
void quirks_apply(const Quirks *quirks, Graph *graph);
