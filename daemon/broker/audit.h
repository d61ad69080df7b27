/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* The log's record of who did what to which links. */
#pragma once

#include "report.h"

/* Logs a finished request that changed something, or was refused a change. */
void audit_request(const char *device_id, const Graph *graph, const Request *request);

void audit_refusal(const char *device_id, const Request *request, const GError *error);
void audit_event(const char *device_id, const Graph *graph, const LeaseEvent *event);
