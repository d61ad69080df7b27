/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "quirk-files.h"

#include <sys/stat.h>

#include "config-files.h"
#include "graph-error.h"

static gboolean read_quirks(Quirks *quirks, const char *path, GError **error)
{
    g_autofree char *bytes = NULL;
    struct stat status;
    gsize size;

    /* A link to /dev/null is how a shipped file is turned off. */
    if (stat(path, &status) == 0 && S_ISCHR(status.st_mode))
        return TRUE;
    if (stat(path, &status) == 0 && (!S_ISREG(status.st_mode) || status.st_size > (off_t)QUIRKS_MAX_SIZE))
        return graph_fail(error, GRAPH_ERROR_MALFORMED, "it is not a regular file of at most 64 KiB");
    return g_file_get_contents(path, &bytes, &size, error) && quirks_add(quirks, bytes, size, error);
}

Quirks *quirk_files_load(QuirkWarning warn, const void *data)
{
    g_auto(GStrv) paths = config_files_list("quirks", ".quirks");
    Quirks *quirks = quirks_new();

    for (char **path = paths; *path; path++) {
        g_autoptr(GError) error = NULL;
        if (!read_quirks(quirks, *path, &error))
            warn(*path, error, data);
    }
    return quirks;
}
