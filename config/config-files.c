/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "config-files.h"

/* Takes @path. */
static void add_folder(GTree *files, char *path, const char *suffix)
{
    g_autoptr(GDir) dir = g_dir_open(path, 0, NULL);

    for (const char *name; dir && (name = g_dir_read_name(dir));)
        if (*name != '.' && g_str_has_suffix(name, suffix) && !g_tree_lookup(files, name))
            g_tree_insert(files, g_strdup(name), g_build_filename(path, name, NULL));
    g_free(path);
}

static int compare_names(const void *a, const void *b, void *unused)
{
    return strcmp(a, b);
}

GStrv config_files_list_below(const char *local, const char *data_dirs, const char *folder,
                              const char *suffix)
{
    g_autoptr(GTree) files = g_tree_new_full(compare_names, NULL, g_free, g_free);
    g_auto(GStrv) shipped = g_strsplit(data_dirs, ":", -1);
    g_autoptr(GStrvBuilder) paths = g_strv_builder_new();

    add_folder(files, g_build_filename(local, folder, NULL), suffix);
    for (char **root = shipped; *root; root++)
        if (g_path_is_absolute(*root))
            add_folder(files, g_build_filename(*root, "mediagraph", folder, NULL), suffix);
    for (GTreeNode *file = g_tree_node_first(files); file; file = g_tree_node_next(file))
        g_strv_builder_add(paths, g_tree_node_value(file));
    return g_strv_builder_end(paths);
}

GStrv config_files_list(const char *folder, const char *suffix)
{
    return config_files_list_below(g_getenv("CONFIGURATION_DIRECTORY") ?: SYSCONFDIR "/mediagraph",
                                   g_getenv("XDG_DATA_DIRS") ?: DATADIR, folder, suffix);
}
