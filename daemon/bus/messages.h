/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Calls that a filter has held back, and the bus's answers about their senders. */
#pragma once

#include "bus-source.h"

/* Empties @held. Its calls are dispatched again, in order, before anything more is read from the bus. */
void calls_resume(GQueue *held);

/* Empties @held, and answers each of its calls with @error. */
void calls_refuse(GQueue *held, const GError *error);

/* Empties @held, and answers nothing. */
void calls_drop(GQueue *held);

/* Goes to the variant of @key in a @reply of type a{sv}. An error reply has no keys. */
gboolean reply_find(sd_bus_message *reply, const char *key);

/* The same, and reads a value of type u. */
gboolean reply_read_number(sd_bus_message *reply, const char *key, guint32 *number);
