/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A finding of `check`, in words. */
#pragma once

#include "check.h"

/* All of it is safe to print. */
typedef struct {
    const char *kind; /* for programs */
    char *place;
    char *message;
    char *found;       /* NULL where it is no matter of two values */
    char *expected;    /* likewise */
    char *command;     /* NULL if none would mend it */
    char *alternative; /* for a driver that refuses the first, or NULL */
} Words;

/* @device names the device in commands, or is NULL. */
Words check_words_for(const Graph *graph, const char *device, const Finding *finding);
void check_words_clear(Words *words);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Words, check_words_clear)
