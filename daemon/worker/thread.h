/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The thread that does all of one device's blocking work. It also decides when to look at the graph unasked,
 * so an idle device wakes this thread alone and never the main loop.
 */
#pragma once

#include "media-node.h"

typedef struct Thread Thread;

typedef enum {
    CHECK_TIMER,
    CHECK_CLOSE, /* Another program has closed the media node. */
    CHECK_LOCK,  /* Another program has the media node open, and may have locked it. */
    CHECK_UDEV,  /* The nodes behind the interfaces may have changed too. */
} CheckCause;

/* All run on the worker's thread. */
typedef struct {
    void (*run)(void *job, void *data);
    /* The graph may have changed. */
    void (*check)(CheckCause cause, void *data);
    /* The longest time until the next check, in microseconds. */
    gint64 (*interval)(void *data);
    /* The last call. */
    void (*stopped)(void *data);
} ThreadCalls;

/* Starts with a check. Until it has stopped, @node is the worker's. */
Thread *thread_start(MediaNode *node, const ThreadCalls *calls, void *data, GError **error);

void thread_push(Thread *thread, void *job);

/* Asks for a check that includes the nodes. */
void thread_poke(Thread *thread);

/* Asks it to stop after the jobs that it has. Does not wait. */
void thread_stop(Thread *thread);

/* Frees a worker that has called stopped(). */
void thread_join(Thread *thread);
