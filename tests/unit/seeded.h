/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Random tests that play the same each time. --seed=R02S... picks another game, and -m thorough a longer one.
 */
#pragma once

#include <glib.h>

/* As g_test_init(). The result must outlive the tests. */
static inline char **seeded_test_init(int argc, char **argv)
{
    char **words = g_new0(char *, argc + 2), **rest = words;

    /* The last --seed wins. */
    words[0] = argv[0];
    words[1] = "--seed=R02S00000001000000020000000300000004";
    memcpy(words + 2, argv + 1, (argc++ - 1) * sizeof(char *));
    g_test_init(&argc, &rest, NULL);
    return words;
}

static inline guint pick(guint count)
{
    return (guint)g_test_rand_int_range(0, (gint32)count);
}

static inline guint scaled(guint count)
{
    return g_test_thorough() ? count * 100 : count;
}
