/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * The folder, accounts and environment that the simulator's services share.
 *
 * As root, the bus and polkitd each run in a mount namespace that shows them files from here in place of the
 * machine's own. If the machine has no user "mediagraph", one of those files makes it exist for them.
 */
#pragma once

#include "layout.h"
#include "process.h"

typedef struct {
    const Layout *layout;
    char *folder;
    gboolean isolated;   /* mount namespaces work: polkitd is the real one, and any user may connect */
    Account daemon_user; /* if isolated */
    char *passwd;        /* to mount on /etc/passwd, or NULL */
    char *bus_address;
    int log;
    char **plain_environment;     /* ours, with the private bus as the system bus */
    char **simulated_environment; /* also with the simulated devices */
} Site;

/* Chooses a TMPDIR that has room for socket names. Call it first; it returns the environment as it was. */
char **site_choose_tmp(void);

/* The group that device nodes belong to. */
gid_t site_video_group(void);

/* @isolated needs process_can_mount(). With @verbose the services log to our standard error. */
Site *site_new(const Layout *layout, const char *root, char **environment, gboolean isolated,
               gboolean verbose, GError **error);
void site_free(Site *site);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Site, site_free)

char *site_path(const Site *site, const char *name);

/* Each returns the path of what it made, or NULL. Files can be read by all. */
char *site_make_folder(const Site *site, const char *name, GError **error);
char *site_write(const Site *site, const char *name, const char *text, GError **error);
char *site_copy(const Site *site, const char *name, const char *source, GError **error);

/* @program, or a copy if not everyone could load it: a build tree is often in a closed home folder. */
char *site_make_usable(const Site *site, const char *program, GError **error);

/* Returns a socket of @type bound to @name, listening if it is a stream, or -1. */
int site_bind(const Site *site, const char *name, int type, mode_t mode, GError **error);

/* Prints what the services have logged, unless it went to standard error already. */
void site_print_log(const Site *site);
