/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Sets of kernel object ids, kept as sorted GArrays of guint32. */
#pragma once

#include <glib.h>

/* Orders ids, and so any structures that start with one. */
static inline int id_compare(const void *a, const void *b)
{
    guint32 x = *(const guint32 *)a, y = *(const guint32 *)b;

    return (x > y) - (x < y);
}

static inline GArray *ids_new(void)
{
    return g_array_new(FALSE, FALSE, sizeof(guint32));
}

static inline guint32 ids_at(const GArray *ids, guint position)
{
    return g_array_index(ids, guint32, position);
}

static inline gboolean ids_contain(const GArray *ids, guint32 id)
{
    return g_array_binary_search((GArray *)ids, &id, id_compare, NULL);
}

/* Quickest when ids arrive in rising order. */
static inline void ids_add(GArray *ids, guint32 id)
{
    guint position = ids->len;

    while (position > 0 && ids_at(ids, position - 1) > id)
        position--;
    if (position == 0 || ids_at(ids, position - 1) != id)
        g_array_insert_val(ids, position, id);
}

static inline gboolean ids_equal(const GArray *a, const GArray *b)
{
    return a->len == b->len && (a->len == 0 || memcmp(a->data, b->data, a->len * sizeof(guint32)) == 0);
}
