/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Takes media ioctls from umockdev and answers them from a Machine, with the waits and faults set on each
 * slot. */
#pragma once

#include "machine.h"

/* There is one in a process. */
UMockdevIoctlBase *ioctl_server_start(Machine *machine);
