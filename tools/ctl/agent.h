/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* polkit's password prompt for terminals. */
#pragma once

#include <glib.h>

/*
 * Starts pkttyagent for this process and waits until polkit knows of it. Returns its pid, or 0 if nobody is
 * at a terminal or it is not installed.
 */
GPid agent_start(void);

/* Ends the agent, if @agent is one, and sets @agent to 0. */
void agent_stop(GPid *agent);
