/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "child.h"

#include <errno.h>
#include <fcntl.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "safe-text.h"
#include "status.h"

#define GRACE_SECONDS 5

static const int caught[] = {SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGCHLD};

static struct {
    GPid pid; /* 0 once it has ended */
    int wait_status;
    int signals[2]; /* a pipe, from the handler to the main loop */
    struct sigaction inherited[G_N_ELEMENTS(caught)];
    int stop_signal;       /* 0 until child_stop() */
    GHashTable *signalled; /* the pids that have had it */
    GHashTable *strangers; /* the pids of children that we did not start */
    guint grace;
    gboolean finished;
} child;

static void on_signal(int number, siginfo_t *info, void *context)
{
    int saved = errno;
    guint8 byte = (guint8)number;

    /* The terminal sends Ctrl-C to the whole group, and many programs take a second one as "abort". */
    if (!((number == SIGINT || number == SIGQUIT) && info->si_code == SI_KERNEL))
        while (write(child.signals[1], &byte, 1) < 0 && errno == EINTR)
            continue;
    errno = saved;
}

static void catch_signals(void)
{
    struct sigaction action = {.sa_sigaction = on_signal, .sa_flags = SA_SIGINFO | SA_RESTART};

    for (gsize i = 0; i < G_N_ELEMENTS(caught); i++)
        sigaction(caught[i], &action, &child.inherited[i]);
}

static void restore_signals(void)
{
    for (gsize i = 0; i < G_N_ELEMENTS(caught); i++)
        sigaction(caught[i], &child.inherited[i], NULL);
}

static void prepare_child(gpointer parent)
{
    /* What nohup(1) ignored stays ignored. */
    restore_signals();

    /* If we are killed the lease ends, so the command must not carry on. */
    prctl(PR_SET_PDEATHSIG, SIGTERM);
    if (getppid() != GPOINTER_TO_INT(parent))
        _exit(STATUS_LEASE_ENDED);
}

/* Our children that are in our process group. A daemon that the command started has left it. */
static GHashTable *list_children(void)
{
    g_autofree char *path = g_strdup_printf("/proc/self/task/%d/children", getpid());
    g_autofree char *text = NULL;
    GHashTable *pids = g_hash_table_new(NULL, NULL);

    if (child.pid)
        g_hash_table_add(pids, GINT_TO_POINTER(child.pid));
    if (!g_file_get_contents(path, &text, NULL, NULL))
        return pids;

    GPid pid;
    for (char *at = text; (pid = (GPid)strtol(at, &at, 10)) > 0;)
        if (getpgid(pid) == getpgrp())
            g_hash_table_add(pids, GINT_TO_POINTER(pid));
    return pids;
}

/*
 * A shell dies of SIGTERM and leaves its command streaming. As a subreaper we inherit such orphans, and so
 * reach each generation in turn.
 */
static void stop_children(void)
{
    g_autoptr(GHashTable) pids = list_children();
    GHashTableIter iterator;
    gpointer pid;

    child.finished = TRUE;
    g_hash_table_iter_init(&iterator, pids);
    while (g_hash_table_iter_next(&iterator, &pid, NULL)) {
        if (g_hash_table_contains(child.strangers, pid))
            continue;
        child.finished = FALSE;
        if (g_hash_table_add(child.signalled, pid))
            kill(GPOINTER_TO_INT(pid), child.stop_signal);
    }
}

static void reap(void)
{
    int status;
    GPid pid;

    while ((pid = waitpid(-1, &status, WNOHANG)) > 0) {
        if (pid == child.pid) {
            child.pid = 0;
            child.wait_status = status;
        }
    }
    if (child.stop_signal)
        stop_children();
    else
        child.finished = child.pid == 0;
}

static gboolean on_signals_pending(int fd, GIOCondition condition, gpointer unused)
{
    guint8 number;

    while (read(fd, &number, 1) == 1) {
        if (number == SIGCHLD)
            reap();
        else if (child.pid)
            kill(child.pid, number);
    }
    return G_SOURCE_CONTINUE;
}

static gboolean fail_to_start(const char *program, const GError *fault, GError **error)
{
    g_autofree char *name = text_quote(program);

    if (g_error_matches(fault, G_SPAWN_ERROR, G_SPAWN_ERROR_NOENT))
        return status_fail(error, STATUS_NO_COMMAND, _("There is no command %s"), name);
    return status_fail(error, STATUS_CANNOT_EXECUTE, "%s", fault->message);
}

gboolean child_start(char **command, char **environment, GError **error)
{
    GSpawnFlags flags = G_SPAWN_SEARCH_PATH | G_SPAWN_DO_NOT_REAP_CHILD | G_SPAWN_LEAVE_DESCRIPTORS_OPEN |
                        G_SPAWN_CHILD_INHERITS_STDIN;
    g_autoptr(GError) fault = NULL;

    if (pipe2(child.signals, O_CLOEXEC | O_NONBLOCK) < 0)
        return status_fail(error, STATUS_FAILED, "%s", g_strerror(errno));
    /* A script that ends in `exec mediagraphctl run` leaves us its background jobs. */
    child.strangers = list_children();
    child.signalled = g_hash_table_new(NULL, NULL);
    prctl(PR_SET_CHILD_SUBREAPER, 1);
    catch_signals();
    if (g_spawn_async(NULL, command, environment, flags, prepare_child, GINT_TO_POINTER(getpid()), &child.pid,
                      &fault))
        return TRUE;
    restore_signals();
    return fail_to_start(command[0], fault, error);
}

static gboolean on_grace_over(gpointer unused)
{
    child.grace = 0;
    child.stop_signal = SIGKILL;
    g_hash_table_remove_all(child.signalled);
    stop_children();
    return G_SOURCE_REMOVE;
}

void child_stop(void)
{
    if (child.stop_signal || child.finished)
        return;
    child.stop_signal = SIGTERM;
    child.grace = g_timeout_add(GRACE_SECONDS * 1000, on_grace_over, NULL);
    stop_children();
}

int child_wait(void)
{
    guint watch = g_unix_fd_add(child.signals[0], G_IO_IN, on_signals_pending, NULL);

    while (!child.finished)
        g_main_context_iteration(NULL, TRUE);
    g_source_remove(watch);
    g_clear_handle_id(&child.grace, g_source_remove);
    restore_signals();
    return child.wait_status;
}
