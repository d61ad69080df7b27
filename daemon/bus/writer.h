/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Builds nested messages. It keeps the first failure, after which every step does nothing. */
#pragma once

#include "bus-source.h"

typedef struct {
    sd_bus_message *message;
    int result;
} Writer;

void writer_put(Writer *writer, const char *types, ...);
void writer_begin(Writer *writer, char type, const char *contents);
void writer_end(Writer *writer, guint levels);

/* Begins a dictionary's entry whose value is the array @type. It takes three levels. */
void writer_begin_list(Writer *writer, const char *key, const char *type);
