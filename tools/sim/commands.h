/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The control channel's commands, as docs/simulator.md lists them. */
#pragma once

#include "machine.h"
#include "services.h"

typedef struct {
    Machine *machine;
    Services *services;
} Simulator;

/* Runs one line of tab-separated fields. Returns the line that answers it, without its line end. */
char *commands_run(const Simulator *simulator, const char *line);
