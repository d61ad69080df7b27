/* SPDX-License-Identifier: LGPL-2.1-or-later */
/* Finds and reads profiles. A named one is NAME.conf in the folder "profiles"; see config-files.h. */
#pragma once

#include "profile.h"

/* The paths of the daemon's named profiles, in order of name. A link to /dev/null hides its name. */
GPtrArray *profile_file_list(void);

/* The same without the daemon's variables, since a command that another service runs has that service's. */
GPtrArray *profile_file_list_for_tool(void);

char *profile_file_name(const char *path);

/*
 * The path that a person means by @word: that of a named profile, or else @word itself. With a slash it is
 * always a path, and "-" is standard input. Fails with NOT_FOUND.
 */
char *profile_file_find(const char *word, GError **error);

/* An error starts with the path. */
Profile *profile_file_read(const char *path, GError **error);

/* Puts @path before the message of @error. Returns FALSE. */
gboolean profile_file_blame(const char *path, GError **error);
