/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* A thread with a main loop. An MgClient belongs to one thread, and GStreamer calls from many. */
#pragma once

#include <glib.h>

typedef struct LoopThread LoopThread;

LoopThread *loop_thread_new(void);

/* Neither this nor the next may be called on the thread itself. */
void loop_thread_free(LoopThread *thread);

/* Runs @function on the thread, and returns once it has. */
void loop_thread_call(LoopThread *thread, void (*function)(gpointer), gpointer data);
