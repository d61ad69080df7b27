/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* What `run --lend` asks for, and of which device. */
#pragma once

#include "ctl.h"
#include "run-options.h"

/* Turns the request into a Lend, of which the routes and links leave only names. Fails if a format is asked
 * for. */
gboolean run_lend_prepare(Ctl *ctl, RunOptions *options, GError **error);

/* As ctl_choose_device(), but the device must have all of @names, and with none a camera is preferred. */
MgDevice *run_lend_choose_device(Ctl *ctl, GPtrArray *names, GError **error);
