/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "fd-store.h"

#include <glib.h>
#include <systemd/sd-daemon.h>
#include <unistd.h>

#include "log.h"

/* By descriptor, from SD_LISTEN_FDS_START; an entry is NULL once taken. */
static char **names;
static int count;

void fd_store_load(void)
{
    count = sd_listen_fds_with_names(TRUE, &names);
}

int fd_store_take(const char *name)
{
    for (int i = 0; i < count; i++) {
        if (g_strcmp0(names[i], name) != 0)
            continue;
        g_clear_pointer(&names[i], free);
        return SD_LISTEN_FDS_START + i;
    }
    return -1;
}

void fd_store_drop_unclaimed(void)
{
    for (int i = 0; i < count; i++) {
        if (!names[i])
            continue;
        fd_store_remove(names[i]);
        close(SD_LISTEN_FDS_START + i);
        free(names[i]);
    }
    g_clear_pointer(&names, free);
    count = 0;
}

void fd_store_add(const char *name, int fd)
{
    /* With polling on, systemd would drop a node that signals an error or a hang-up. */
    g_autofree char *message = g_strconcat("FDSTORE=1\nFDPOLL=0\nFDNAME=", name, NULL);
    int result = sd_pid_notify_with_fds(0, FALSE, message, &fd, 1);

    if (result < 0)
        log_device(LOG_WARNING, NULL, "Cannot leave a device's lock with systemd: %s", g_strerror(-result));
}

void fd_store_remove(const char *name)
{
    sd_notifyf(FALSE, "FDSTOREREMOVE=1\nFDNAME=%s", name);
}
