/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "profile-file.h"

#include <errno.h>
#include <glib/gi18n-lib.h>
#include <stdio.h>

#include "config-files.h"
#include "graph-error.h"
#include "safe-text.h"

#define FOLDER "profiles"
#define SUFFIX ".conf"

char *profile_file_name(const char *path)
{
    char *name = g_path_get_basename(path);

    if (g_str_has_suffix(name, SUFFIX))
        name[strlen(name) - strlen(SUFFIX)] = '\0';
    return name;
}

/* Takes @paths. */
static GPtrArray *keep_files(GStrv paths)
{
    GPtrArray *files = g_ptr_array_new_with_free_func(g_free);

    for (char **path = paths; *path; path++)
        if (g_file_test(*path, G_FILE_TEST_IS_REGULAR))
            g_ptr_array_add(files, g_strdup(*path));
    g_strfreev(paths);
    return files;
}

GPtrArray *profile_file_list(void)
{
    return keep_files(config_files_list(FOLDER, SUFFIX));
}

static const char *local_folder(void)
{
    return g_getenv("MEDIAGRAPH_SIM_CONFIG") ?: SYSCONFDIR "/mediagraph";
}

GPtrArray *profile_file_list_for_tool(void)
{
    return keep_files(config_files_list_below(local_folder(), DATADIR, FOLDER, SUFFIX));
}

char *profile_file_find(const char *word, GError **error)
{
    if (strchr(word, '/') || g_str_equal(word, "-"))
        return g_strdup(word);

    g_autoptr(GPtrArray) paths = profile_file_list_for_tool();
    g_autoptr(GPtrArray) names = g_ptr_array_new_with_free_func(g_free);
    for (guint i = 0; i < paths->len; i++) {
        g_ptr_array_add(names, profile_file_name(paths->pdata[i]));
        if (g_str_equal(names->pdata[i], word))
            return g_strdup(paths->pdata[i]);
    }
    if (g_file_test(word, G_FILE_TEST_EXISTS))
        return g_strdup(word);

    g_autofree char *folder = g_build_filename(local_folder(), FOLDER, NULL);
    g_autofree char *quoted = text_quote(word), *place = text_escape(folder);
    g_autofree char *nearest = match_nearest(word, names);
    if (*nearest)
        graph_fail(error, GRAPH_ERROR_NOT_FOUND,
                   _("%s is neither a file nor a profile in %s; the nearest names are %s"), quoted, place,
                   nearest);
    else
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, _("%s is neither a file nor a profile in %s"), quoted,
                   place);
    return NULL;
}

gboolean profile_file_blame(const char *path, GError **error)
{
    g_autofree char *name = text_escape(g_str_equal(path, "-") ? _("standard input") : path);

    g_prefix_error(error, "%s: ", name);
    return FALSE;
}

Profile *profile_file_read(const char *path, GError **error)
{
    /* One byte too many is enough for the reader to refuse it. */
    g_autofree char *bytes = g_malloc(PROFILE_MAX_SIZE + 1);
    FILE *file = g_str_equal(path, "-") ? stdin : fopen(path, "re");
    gsize size = file ? fread(bytes, 1, PROFILE_MAX_SIZE + 1, file) : 0;
    Profile *profile = NULL;

    if (!file || ferror(file))
        graph_fail(error, errno == ENOENT ? GRAPH_ERROR_NOT_FOUND : GRAPH_ERROR_FAILED, "%s",
                   g_strerror(errno));
    else
        profile = profile_parse(bytes, size, error);
    if (file && file != stdin)
        (void)fclose(file);
    if (!profile)
        profile_file_blame(path, error);
    return profile;
}
