/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The command that `run` runs. There is at most one, and it stays in our process group so that job control
 * and the terminal work as they would without us.
 */
#pragma once

#include <glib.h>

/* Starts @command. From then on, signals sent to this process go to it instead. */
gboolean child_start(char **command, char **environment, GError **error);

/* Asks the command and the processes that it started to end, and kills those that take too long. */
void child_stop(void);

/* Runs the default main context until the command has ended, and returns its wait status. */
int child_wait(void);
