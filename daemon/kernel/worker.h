/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The thread that does all of one device's blocking work. It also decides when to look at the graph unasked,
 * so an idle device wakes this thread alone and never the main loop.
 */
#pragma once

#include "node.h"

typedef struct Worker Worker;

/* All run on the worker's thread. */
typedef struct {
    void (*run)(void *job, void *data);
    /* The graph may have changed; if @nodes_too, so may the nodes behind its interfaces. */
    void (*check)(gboolean nodes_too, void *data);
    /* The longest time until the next check, in microseconds. */
    gint64 (*interval)(void *data);
    /* The last call. */
    void (*stopped)(void *data);
} WorkerCalls;

/* Starts with a check. Until it has stopped, @node is the worker's. */
Worker *worker_start(Node *node, const WorkerCalls *calls, void *data, GError **error);

void worker_push(Worker *worker, void *job);

/* Asks for a check that includes the nodes. */
void worker_poke(Worker *worker);

/* Asks it to stop after the jobs that it has. Does not wait. */
void worker_stop(Worker *worker);

/* Frees a worker that has called stopped(). */
void worker_join(Worker *worker);
