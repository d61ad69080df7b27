/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "queue.h"

#define RETRY_MS 1000

typedef struct {
    Queue *queue;
    Request *request;
    Claim *wanted; /* set once it waits */
    GArray *asked;
    gboolean due;  /* has yet to be tried, or should be tried again */
    guint timeout; /* 0 once it may wait no longer */
} Entry;

struct Queue {
    const QueueCalls *calls;
    void *data;
    GQueue entries;
    Entry *running;
    guint retry;
    gboolean closed;
};

Queue *queue_new(const QueueCalls *calls, void *data)
{
    Queue *queue = g_new0(Queue, 1);

    queue->calls = calls;
    queue->data = data;
    return queue;
}

static void entry_free(void *data)
{
    Entry *entry = data;

    g_clear_handle_id(&entry->timeout, g_source_remove);
    g_clear_pointer(&entry->wanted, claim_unref);
    g_clear_pointer(&entry->asked, g_array_unref);
    request_free(entry->request);
    g_free(entry);
}

void queue_free(Queue *queue)
{
    g_clear_handle_id(&queue->retry, g_source_remove);
    g_queue_clear_full(&queue->entries, entry_free);
    g_free(queue);
}

void queue_wake_waiters(Queue *queue)
{
    for (GList *item = queue->entries.head; item; item = item->next)
        ((Entry *)item->data)->due = TRUE;
}

static void stop_waiting(Entry *entry)
{
    g_clear_handle_id(&entry->timeout, g_source_remove);
    if (entry->wanted)
        entry->queue->calls->left(entry->request, entry->queue->data);
}

static void drop(Queue *queue, Entry *entry)
{
    stop_waiting(entry);
    g_queue_remove(&queue->entries, entry);
    if (entry->wanted)
        queue_wake_waiters(queue);
    entry_free(entry);
}

static void finish(Queue *queue, Entry *entry)
{
    request_answer(entry->request, entry->request->error);
    queue->calls->finished(entry->request, queue->data);
    drop(queue, entry);
}

static gboolean on_retry(void *data)
{
    Queue *queue = data;

    queue->retry = 0;
    queue_wake_waiters(queue);
    queue_advance(queue);
    return G_SOURCE_REMOVE;
}

static void run(Queue *queue, Entry *entry)
{
    Request *request = entry->request;

    g_clear_pointer(&request->waiters, g_ptr_array_unref);
    for (GList *item = queue->entries.head; item->data != entry; item = item->next) {
        request->waiters = request->waiters ?: claims_new();
        g_ptr_array_add(request->waiters, claim_ref(((Entry *)item->data)->wanted));
    }
    g_clear_error(&request->error);
    entry->due = FALSE;
    queue->running = entry;
    queue->calls->run(request, queue->data);
}

void queue_advance(Queue *queue)
{
    if (queue->running || queue->closed)
        return;

    /* Whatever is ahead of the first due entry has been tried, and so is a waiter. */
    GList *item = queue->entries.head;
    while (item && !((Entry *)item->data)->due)
        item = item->next;

    /* The second starts only when the waiters have had their turn, so that they cannot starve the rest. */
    if (item == queue->entries.head)
        g_clear_handle_id(&queue->retry, g_source_remove);
    else if (!queue->retry && (!item || !((Entry *)item->data)->wanted))
        queue->retry = g_timeout_add(RETRY_MS, on_retry, queue);
    if (item)
        run(queue, item->data);
}

static gboolean on_timeout(void *data)
{
    Entry *entry = data;
    Queue *queue = entry->queue;

    entry->timeout = 0;
    if (entry != queue->running && entry->wanted) {
        finish(queue, entry);
        queue_advance(queue);
    }
    return G_SOURCE_REMOVE;
}

void queue_submit(Queue *queue, Request *request)
{
    Entry *entry = g_new0(Entry, 1);

    *entry = (Entry){.queue = queue, .request = request, .due = TRUE};
    if (request->wait_ms > 0)
        entry->timeout = g_timeout_add(request->wait_ms, on_timeout, entry);
    g_queue_push_tail(&queue->entries, entry);
    queue_advance(queue);
}

gboolean queue_withdraw(Queue *queue, const Request *request)
{
    GList *item = queue->entries.head;

    while (((Entry *)item->data)->request != request)
        item = item->next;

    Entry *entry = item->data;
    stop_waiting(entry);
    if (entry == queue->running)
        return FALSE;
    drop(queue, entry);
    queue_advance(queue);
    return TRUE;
}

void queue_returned(Queue *queue)
{
    Entry *entry = g_steal_pointer(&queue->running);
    Request *request = entry->request;

    if (queue->closed) {
        drop(queue, entry);
    } else if (request->wanted && entry->timeout) {
        g_clear_pointer(&entry->wanted, claim_unref);
        entry->wanted = g_steal_pointer(&request->wanted);
        entry->asked = entry->asked ?: g_array_new(FALSE, FALSE, sizeof(guint64));
        queue->calls->waiting(request, entry->wanted, entry->asked, queue->data);
    } else {
        finish(queue, entry);
    }
    queue_advance(queue);
}

void queue_close(Queue *queue, const GError *error)
{
    queue->closed = TRUE;
    g_clear_handle_id(&queue->retry, g_source_remove);
    for (GList *item = queue->entries.head, *next; item; item = next) {
        Entry *entry = item->data;
        next = item->next;
        request_answer(entry->request, error);
        stop_waiting(entry);
        if (entry != queue->running)
            drop(queue, entry);
    }
}
