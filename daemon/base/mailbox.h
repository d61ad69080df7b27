/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Hands pointers from any thread to one that polls a descriptor. */
#pragma once

#include <glib.h>

typedef struct Mailbox Mailbox;

/* Returns NULL with errno set if the process has run out of descriptors. */
Mailbox *mailbox_new(void);
void mailbox_free(Mailbox *mailbox);

/* Readable while something may be waiting. */
int mailbox_fd(const Mailbox *mailbox);

/* Never blocks for long. */
void mailbox_post(Mailbox *mailbox, void *item);

/* Takes everything, oldest first. The caller frees the list. */
GSList *mailbox_take(Mailbox *mailbox);
