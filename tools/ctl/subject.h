/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The graph that `show` or `check` is about: a device's, or one from a file. */
#pragma once

#include "ctl.h"

typedef struct {
    Graph *graph;     /* with its wires and formats */
    MgDevice *device; /* NULL for a file */
} Subject;

void subject_clear(Subject *subject);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Subject, subject_clear)

/* Reads the file that is the verb's one operand or, with none, the device. @names help to choose it, or are
 * NULL. */
gboolean subject_read(Ctl *ctl, GPtrArray *names, Subject *subject, GError **error);

/* Adds what this machine's quirks say of the graph. */
void subject_apply_quirks(Subject *subject);
