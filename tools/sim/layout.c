/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "layout.h"

#include <dlfcn.h>
#include <glib/gi18n.h>

#include "graph-error.h"

#define PRELOAD "libmediagraph-sim-preload.so"

void layout_free(Layout *layout)
{
    g_free(layout->daemon);
    g_free(layout->preload);
    g_free(layout->bus_policy);
    g_free(layout->actions);
    g_free(layout->rules);
    g_free(layout->data);
    g_free(layout->tools);
    g_free(layout->library);
    g_free(layout);
}

static void find_in_build_tree(Layout *layout, const char *folder)
{
    g_autofree char *control = g_canonicalize_filename("../ctl", folder);

    layout->daemon = g_canonicalize_filename("../../daemon/mediagraphd", folder);
    layout->preload = g_build_filename(folder, PRELOAD, NULL);
    layout->bus_policy = g_build_filename(folder, "org.mediagraph1.conf", NULL);
    layout->actions = g_canonicalize_filename("../../policy/org.mediagraph1.policy", folder);
    layout->rules = g_build_filename(folder, "org.mediagraph1.rules", NULL);
    layout->data = g_canonicalize_filename("../../quirks/share", folder);
    layout->tools = g_strconcat(control, ":", folder, NULL);
}

/* @folder is where BINDIR ended up. The way from there to @target survives a move, or DESTDIR. */
static char *relocate(const char *folder, const char *target)
{
    g_autofree char *shared = g_strdup(BINDIR);
    g_autofree char *moved = g_strdup(folder);

    for (;;) {
        gsize length = g_str_equal(shared, "/") ? 0 : strlen(shared);
        if (strncmp(target, shared, length) == 0 && target[length] == '/')
            return g_build_filename(moved, target + length, NULL);

        g_autofree char *old_shared = shared, *old_moved = moved;
        shared = g_path_get_dirname(old_shared);
        moved = g_path_get_dirname(old_moved);
    }
}

static void find_installed(Layout *layout, const char *folder)
{
    layout->daemon = relocate(folder, LIBEXECDIR "/mediagraphd");
    layout->preload = relocate(folder, PKGLIBDIR "/" PRELOAD);
    layout->bus_policy = relocate(folder, DATADIR "/dbus-1/system.d/org.mediagraph1.conf");
    layout->actions = relocate(folder, DATADIR "/polkit-1/actions/org.mediagraph1.policy");
    layout->rules = relocate(folder, DATADIR "/polkit-1/rules.d/org.mediagraph1.rules");
    layout->data = relocate(folder, DATADIR);
    layout->tools = g_strdup(folder);
    layout->library = g_str_equal(folder, BINDIR) ? NULL : relocate(folder, LIBDIR);
}

Layout *layout_find(GError **error)
{
    g_autofree char *self = g_file_read_link("/proc/self/exe", error);
    if (!self)
        return NULL;

    g_autoptr(Layout) layout = g_new0(Layout, 1);
    g_autofree char *folder = g_path_get_dirname(self);
    g_autofree char *beside = g_build_filename(folder, PRELOAD, NULL);

    if (g_file_test(beside, G_FILE_TEST_EXISTS))
        find_in_build_tree(layout, folder);
    else
        find_installed(layout, folder);

    /* Without it the daemon would start all the same, among the machine's real devices. */
    void *umockdev = dlopen(UMOCKDEV_PRELOAD, RTLD_LAZY | RTLD_LOCAL);
    if (!umockdev) {
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, _("%s is missing: install umockdev"), UMOCKDEV_PRELOAD);
        return NULL;
    }
    dlclose(umockdev);
    return g_steal_pointer(&layout);
}
