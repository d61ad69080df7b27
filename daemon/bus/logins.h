/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Asks logind which login a process belongs to, without ever waiting for it. */
#pragma once

#include "bus-source.h"

typedef struct Logins Logins;
typedef struct LoginQuery LoginQuery;

typedef enum {
    LOGIN_OTHER, /* a service, a remote login, or anything that logind cannot vouch for */
    LOGIN_ACTIVE,
    LOGIN_INACTIVE,
} LoginState;

typedef void (*LoginAnswer)(LoginState state, void *data);

Logins *logins_new(sd_bus *bus);
void logins_free(Logins *logins);

/* @answer is called once, never before this returns, unless the query is cancelled. */
LoginQuery *logins_query(Logins *logins, guint32 pid, guint32 uid, LoginAnswer answer, void *data);
void logins_cancel(Logins *logins, LoginQuery *query);
