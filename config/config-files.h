/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Files that packages ship and that an administrator can override. */
#pragma once

#include <glib.h>

/*
 * The paths of the files in @folder whose names end in @suffix, in the order of their names. A file in
 * $CONFIGURATION_DIRECTORY (/etc/mediagraph) hides one of the same name in mediagraph/ below $XDG_DATA_DIRS
 * (/usr/share).
 */
GStrv config_files_list(const char *folder, const char *suffix);

/* The same, with @local and @data_dirs in place of those two variables. */
GStrv config_files_list_below(const char *local, const char *data_dirs, const char *folder,
                              const char *suffix);
