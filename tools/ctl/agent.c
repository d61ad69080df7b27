/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "agent.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "output.h"

static void die_with_parent(gpointer unused)
{
    prctl(PR_SET_PDEATHSIG, SIGTERM);
}

GPid agent_start(void)
{
    /* Not --fallback: polkit ignores such an agent outside a login session, as under runuser. */
    static const char *const command[] = {"pkttyagent", "--notify-fd", "3", NULL};
    static const int notify_fd = 3;
    g_autoptr(GError) error = NULL;
    GPid agent = 0;
    int ready[2];
    char byte;

    if (tcgetpgrp(STDIN_FILENO) != getpgrp() || !g_unix_open_pipe(ready, FD_CLOEXEC, NULL))
        return 0;
    if (!g_spawn_async_with_pipes_and_fds(
            NULL, command, NULL, G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD, die_with_parent, NULL, -1,
            -1, -1, &ready[1], &notify_fd, 1, &agent, NULL, NULL, NULL, &error))
        output_warn("%s", error->message);
    close(ready[1]);
    /* It closes its end once it has registered. */
    for (ssize_t size = 1; size > 0 || (size < 0 && errno == EINTR);)
        size = read(ready[0], &byte, 1);
    close(ready[0]);
    return agent;
}

void agent_stop(GPid *agent)
{
    if (*agent == 0)
        return;
    kill(*agent, SIGTERM);
    while (waitpid(*agent, NULL, 0) < 0 && errno == EINTR)
        continue;
    *agent = 0;
}
