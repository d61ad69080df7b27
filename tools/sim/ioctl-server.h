/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes ioctls from umockdev and answers them from a Machine, with the waits and faults set on each slot. */
#pragma once

#include "machine.h"

/* There is one in a process. @kill_daemon is called from any thread. */
UMockdevIoctlBase *ioctl_server_start(Machine *machine, void (*kill_daemon)(void));
