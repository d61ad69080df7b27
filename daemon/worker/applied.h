/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What became of settings that were applied. */
#pragma once

#include <glib.h>

/* Both hold strings that are safe to print, and end with NULL. */
typedef struct {
    GPtrArray *done;  /* each step as the line of a profile, with the values that the driver took */
    GPtrArray *notes; /* a sentence for each value that it adjusted, or refused with no harm done */
} Applied;

static inline Applied *applied_new(void)
{
    Applied *applied = g_new(Applied, 1);

    *applied = (Applied){g_ptr_array_new_null_terminated(1, g_free, TRUE),
                         g_ptr_array_new_null_terminated(1, g_free, TRUE)};
    return applied;
}

static inline void applied_free(Applied *applied)
{
    g_ptr_array_unref(applied->done);
    g_ptr_array_unref(applied->notes);
    g_free(applied);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Applied, applied_free)
