/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * A device's requests, in order of arrival, and those among them that wait for entities.
 *
 * The worker has one request at a time. A waiter holds nothing: it is a refused request, kept together with
 * the claim that it wanted. Each request is told the wants of the waiters ahead of it, and the planner treats
 * those entities as taken, so nobody overtakes. Waiters try again when a lease ends or a waiter leaves, and
 * each second for what sends no news, such as libcamera's lock.
 */
#pragma once

#include "request.h"

typedef struct Queue Queue;

typedef struct {
    /* Gives @request to the worker. queue_returned() follows. */
    void (*run)(Request *request, void *data);
    /* @request waits for @wanted. @asked is the queue's list of guint64, for the leases already told so. */
    void (*waiting)(const Request *request, const Claim *wanted, GArray *asked, void *data);
    /* @request has waited, and waits no more, for whatever reason. It may come more than once. */
    void (*left)(const Request *request, void *data);
    /* @request has been answered, and is about to be freed. */
    void (*finished)(const Request *request, void *data);
} QueueCalls;

Queue *queue_new(const QueueCalls *calls, void *data);
void queue_free(Queue *queue);

/* Takes @request. */
void queue_submit(Queue *queue, Request *request);

/* Frees @request unanswered. Returns FALSE if the worker has it; then it is answered, and never waits. */
gboolean queue_withdraw(Queue *queue, const Request *request);

/* The worker has finished with the request that it was given. */
void queue_returned(Queue *queue);

/* Entities may have become free. Takes effect at the next queue_returned() or queue_advance(). */
void queue_wake_waiters(Queue *queue);
void queue_advance(Queue *queue);

/* Answers every request with @error and runs no more. One that the worker has lives until it returns. */
void queue_close(Queue *queue, const GError *error);
