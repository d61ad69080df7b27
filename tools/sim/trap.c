/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "trap.h"

static gboolean caller_is_alive(const Job *job)
{
    machine_unlock(job->machine);
    gboolean alive = job->caller_is_alive(job);
    machine_lock(job->machine);
    return alive;
}

/* Returns whether the ioctl goes on. */
static gboolean spring(const Job *job, const Trap *trap)
{
    gint64 deadline = machine_deadline(trap->ms);

    if (trap->kill) {
        job->machine->kill_daemon();
        return FALSE;
    }
    job->slot->held = TRUE;
    while (job_is_plugged(job) && job->slot->held && machine_wait(job->machine, deadline))
        continue;
    if (job_is_plugged(job))
        job->slot->held = FALSE;
    return caller_is_alive(job) && job_is_plugged(job);
}

int trap_answer(const Job *job, int interrupted)
{
    Trap *set = &job->slot->trap;
    gboolean caught = set->count > 0 && (set->kinds & job->kinds) && !--set->count;
    Trap trap = *set;

    if (caught && !trap.after && !spring(job, &trap))
        return interrupted;

    int result = job->answer(job);
    if (caught && trap.after && job_is_plugged(job))
        spring(job, &trap);
    return result;
}
