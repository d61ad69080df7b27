/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* systemd's descriptor store, which keeps a locked media node open while the daemon restarts. */
#pragma once

/* Takes over what the previous daemon left. Call it before any thread starts. */
void fd_store_load(void);

/* The descriptor that was left under @name, or -1. Main thread only. */
int fd_store_take(const char *name);

/* Lets go of those that nobody took. */
void fd_store_drop_unclaimed(void);

void fd_store_add(const char *name, int fd);
void fd_store_remove(const char *name);
