/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "process.h"

#include <errno.h>
#include <grp.h>
#include <sched.h>
#include <signal.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "graph-error.h"

#define LISTEN_FD 3

static void unblock_signals(void)
{
    sigset_t none;

    sigemptyset(&none);
    sigprocmask(SIG_SETMASK, &none, NULL);
}

static gboolean enter_namespace(void)
{
    return unshare(CLONE_NEWNS) == 0 && mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL) == 0;
}

static gboolean bind_mount(const Mount *what)
{
    if (mount(what->source, what->target, NULL, MS_BIND, NULL) == 0)
        return TRUE;
    /* Nothing can cover a mount of a file that has been deleted since. */
    return errno == ENOENT && umount2(what->target, MNT_DETACH) == 0 &&
           mount(what->source, what->target, NULL, MS_BIND, NULL) == 0;
}

/* Between fork and exec, so with nothing that takes a lock. */
G_NORETURN static void give_up(const char *action, const char *object)
{
    const char *parts[] = {"Cannot ", action, object, ": ", errno_name(errno), "\n"};

    for (gsize i = 0; i < G_N_ELEMENTS(parts); i++)
        if (write(STDERR_FILENO, parts[i], strlen(parts[i])) < 0)
            break;
    _exit(1);
}

static void prepare_service(void *data)
{
    const Launch *launch = data;
    const Account *account = launch->account;

    unblock_signals();
    setsid();
    if (launch->mounts && !enter_namespace())
        give_up("make a mount namespace", "");
    for (const Mount *what = launch->mounts; what && what->target; what++)
        if (what->source && !bind_mount(what))
            give_up("mount on ", what->target);
    if (account &&
        (setgroups(1, &account->extra_group) < 0 || setgid(account->gid) < 0 || setuid(account->uid) < 0))
        give_up("change user", "");
    prctl(PR_SET_PDEATHSIG, SIGKILL);
}

gboolean process_start_service(Process *process, const Launch *launch, GError **error)
{
    g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
    const int target = LISTEN_FD;
    GPid pid;

    /* Only the new process can name its own pid. */
    if (launch->listener >= 0)
        g_strv_builder_add_many(builder, "/bin/sh", "-c", "LISTEN_FDS=1 LISTEN_PID=$$ exec \"$@\"", "sh",
                                NULL);
    g_strv_builder_addv(builder, (const char **)launch->argv);

    g_auto(GStrv) argv = g_strv_builder_end(builder);
    if (!g_spawn_async_with_pipes_and_fds(
            "/", (const char *const *)argv, (const char *const *)launch->environment,
            G_SPAWN_DO_NOT_REAP_CHILD, prepare_service, (void *)launch, -1, launch->log, launch->log,
            &launch->listener, &target, launch->listener >= 0, &pid, NULL, NULL, NULL, error))
        return FALSE;
    process->pid = pid;
    return TRUE;
}

static void prepare_command(void *mask)
{
    unblock_signals();
    umask(*(mode_t *)mask);
}

gboolean process_start_command(Process *process, char **argv, char **environment, mode_t mask, GError **error)
{
    GSpawnFlags flags = G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_SEARCH_PATH_FROM_ENVP |
                        G_SPAWN_CHILD_INHERITS_STDIN | G_SPAWN_LEAVE_DESCRIPTORS_OPEN;
    GPid pid;

    if (!g_spawn_async(NULL, argv, environment, flags, prepare_command, &mask, &pid, error))
        return FALSE;
    process->pid = pid;
    return TRUE;
}

void process_signal(const Process *process, int signal)
{
    GPid pid = process->pid;

    if (pid > 0)
        kill(pid, signal);
}

gboolean process_reap(Process *process)
{
    if (process->pid == 0 || waitpid(process->pid, &process->status, WNOHANG) <= 0)
        return FALSE;
    process->pid = 0;
    return TRUE;
}

gboolean process_can_mount(void)
{
    int status = -1;

    if (geteuid() != 0)
        return FALSE;

    pid_t pid = fork();
    if (pid == 0)
        _exit(enter_namespace() ? 0 : 1);
    return pid > 0 && waitpid(pid, &status, 0) == pid && status == 0;
}
