/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Stops a chosen ioctl on its way, on the media node or on a V4L2 one. Everything here needs the machine's
 * lock. */
#pragma once

#include "machine.h"

/* An ioctl under way. Its slot may be unplugged, and filled anew, whenever the lock is let go. */
typedef struct Job Job;
struct Job {
    Machine *machine;
    Slot *slot;
    guint plug;
    guint kinds;                                 /* of IoctlKind */
    gboolean (*caller_is_alive)(const Job *job); /* called without the lock */
    int (*answer)(const Job *job);
};

static inline gboolean job_is_plugged(const Job *job)
{
    return job->slot->plug == job->plug;
}

/* Answers @job, unless the slot's trap ends it first: then the result is @interrupted. */
int trap_answer(const Job *job, int interrupted);
