/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "heap.h"

#include <glib.h>
#include <malloc.h>

#define TRIM_AFTER_MS 1000

static guint trim_timer;

void heap_init(void)
{
#ifdef __GLIBC__
    /* Workers allocate little and seldom at once, so an arena for each would only cost memory. */
    mallopt(M_ARENA_MAX, 1);
#endif
}

static gboolean trim(void *unused)
{
#ifdef __GLIBC__
    malloc_trim(0);
#endif
    trim_timer = 0;
    return G_SOURCE_REMOVE;
}

void heap_trim_soon(void)
{
    if (!trim_timer)
        trim_timer = g_timeout_add(TRIM_AFTER_MS, trim, NULL);
}
