/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* One line from the control socket, and those commands that are about V4L2. Each returns 0 or an errno. */
#pragma once

#include "commands.h"

#define MAX_FIELDS 7

/* Its fields have been checked against its signature. Those that were left out are "" and 0. */
typedef struct {
    Machine *machine;
    Services *services;
    Slot *slot;
    Device *device;
    Service service;
    const char *text[MAX_FIELDS];
    guint32 number[MAX_FIELDS];
    Entity *entity[MAX_FIELDS];
    GString *reply;
    GError *error; /* says more than the errno, if set */
} Command;

int command_wire(Command *c);
int command_wires(Command *c);
int command_lax(Command *c);
int command_format(Command *c);
int command_fill(Command *c);
int command_formats(Command *c);
int command_mode(Command *c);
int command_signal(Command *c);
int command_opens(Command *c);
