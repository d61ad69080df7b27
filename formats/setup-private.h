/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A set-up under way. A function that fails leaves the cause in Calls.failure, or else in the Mismatch. */
#pragma once

#include "camera.h"
#include "setup.h"

typedef struct {
    const SetupJob *job;
    Ports *ports;
    Calls calls;
    Mismatch mismatch;
    GArray *cameras;
    const Entity *busy;     /* a node of the pipeline with buffers, which freezes all of it */
    const Entity *own_busy; /* such a node that the lease holds */
    Formats *before;        /* NULL until the first write */
    gboolean free_branch_failed;
} Setup;

/* Outside a search, every loop is bounded by the number of ports. */
static inline void setup_lift_budget(Setup *setup)
{
    setup->calls.budget = G_MAXUINT;
}

static inline const Output *setup_first_output(const Setup *setup)
{
    return &g_array_index(setup->ports->outputs, Output, 0);
}

/* setup-plan.c */

/* The first output that @camera feeds, and the port that decides its interval. Either may be NULL. */
const Output *setup_output_of(const Setup *setup, const Camera *camera);
Port *setup_clock_of(const Setup *setup, const Camera *camera);

/* Finds out who has buffers, what each camera is at home with, and what signal each bridge has. */
gboolean setup_prepare(Setup *setup);

/* Searches for every camera's formats, and leaves the steps in Calls.steps. */
gboolean setup_plan(Setup *setup);

/* Fails if the plan rounds the size, and the job will not have that. */
gboolean setup_check_exact(Setup *setup);

/* setup-guard.c */

/*
 * Comes before each write to the active state. While another lease streams, only what @is_private passes: the
 * lease's own node, and its sensor's interval.
 */
gboolean setup_begin_write(Setup *setup, const Port *port, gboolean is_private);

/* Says who keeps @port from being written, and what can be had meanwhile. Returns FALSE. */
gboolean setup_fail_busy(Setup *setup, const Port *port);

/* Undoes every write. There must have been one. */
void setup_put_back(Setup *setup);
