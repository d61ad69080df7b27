/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Keeps glibc's allocator from hoarding. With another C library these do nothing. */
#pragma once

/* Before any thread starts. */
void heap_init(void);

/* Has the main loop give free pages back to the kernel, once the work at hand has had a moment to end. */
void heap_trim_soon(void);
