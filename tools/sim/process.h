/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Child processes. The caller keeps SIGCHLD blocked, and calls process_reap() when it arrives. */
#pragma once

#include <glib.h>
#include <sys/types.h>

typedef struct {
    _Atomic GPid pid; /* 0 unless it runs */
    int status;       /* as from waitpid(), of its last run */
} Process;

/* Shows @source at @target, to one process and its children. */
typedef struct {
    const char *source;
    const char *target;
} Mount;

typedef struct {
    uid_t uid;
    gid_t gid;
    gid_t extra_group;
} Account;

typedef struct {
    const char *const *argv;
    char **environment;
    int log;                /* for standard output and error */
    int listener;           /* passed as by socket activation; -1 for none */
    const Mount *mounts;    /* ends with an empty one; NULL for none. One with no source is passed over. */
    const Account *account; /* NULL for our own */
} Launch;

/* Starts a service: out of the terminal's reach, and killed should we die. */
gboolean process_start_service(Process *process, const Launch *launch, GError **error);

/* Starts a command with our terminal and descriptors, and the umask @mask. */
gboolean process_start_command(Process *process, char **argv, char **environment, mode_t mask,
                               GError **error);

void process_signal(const Process *process, int signal);

/* Returns whether @process has just ended. */
gboolean process_reap(Process *process);

/* Whether Launch.mounts can work. It takes root, and more than most containers give. */
gboolean process_can_mount(void);
