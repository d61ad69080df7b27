/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "mailbox.h"

#include <pthread.h>
#include <sys/eventfd.h>
#include <unistd.h>

struct Mailbox {
    pthread_mutex_t lock; /* not a GMutex, which ThreadSanitizer cannot see */
    GSList *items;        /* newest first */
    int fd;
};

Mailbox *mailbox_new(void)
{
    int fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);

    if (fd < 0)
        return NULL;

    Mailbox *mailbox = g_new0(Mailbox, 1);
    pthread_mutex_init(&mailbox->lock, NULL);
    mailbox->fd = fd;
    return mailbox;
}

void mailbox_free(Mailbox *mailbox)
{
    close(mailbox->fd);
    g_slist_free(mailbox->items);
    pthread_mutex_destroy(&mailbox->lock);
    g_free(mailbox);
}

int mailbox_fd(const Mailbox *mailbox)
{
    return mailbox->fd;
}

void mailbox_post(Mailbox *mailbox, void *item)
{
    pthread_mutex_lock(&mailbox->lock);
    mailbox->items = g_slist_prepend(mailbox->items, item);
    pthread_mutex_unlock(&mailbox->lock);
    eventfd_write(mailbox->fd, 1);
}

GSList *mailbox_take(Mailbox *mailbox)
{
    eventfd_t count;

    eventfd_read(mailbox->fd, &count);
    pthread_mutex_lock(&mailbox->lock);
    GSList *items = g_steal_pointer(&mailbox->items);
    pthread_mutex_unlock(&mailbox->lock);
    return g_slist_reverse(items);
}
