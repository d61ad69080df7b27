/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Flatpak puts a read-only .flatpak-info at the root of the app's mount namespace, and of the bus proxy that
 * connects on the app's behalf. xdg-desktop-portal reads the same file, so both arrive at the same app id.
 *
 * Unlike xdg-desktop-portal, we refuse a caller without one. It may be confined in some other way or belong
 * to a remote login, and polkit would see the portal's standing in place of its own.
 */
#include "caller.h"

#include <errno.h>
#include <fcntl.h>
#include <gio/gunixinputstream.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_INFO_SIZE (1 << 20)

static gpointer refuse(GError **error, const char *cause)
{
    g_set_error(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED, "Cannot tell which app is calling: %s",
                cause);
    return NULL;
}

static GInputStream *open_info(guint32 pid, GError **error)
{
    g_autofree char *path = g_strdup_printf("/proc/%u/root", pid);
    int root = open(path, O_PATH | O_DIRECTORY | O_CLOEXEC);

    if (root < 0)
        return refuse(error, "its root directory cannot be opened");

    int fd = openat(root, ".flatpak-info", O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
    int cause = errno;

    close(root);
    if (fd >= 0)
        return g_unix_input_stream_new(fd, TRUE);
    if (cause != ENOENT)
        return refuse(error, "its .flatpak-info cannot be opened");
    g_set_error_literal(error, G_DBUS_ERROR, G_DBUS_ERROR_ACCESS_DENIED,
                        "The caller is not a Flatpak app; use org.mediagraph1 on the system bus");
    return NULL;
}

static GKeyFile *read_info(GInputStream *stream, GError **error)
{
    struct stat status;

    if (fstat(g_unix_input_stream_get_fd(G_UNIX_INPUT_STREAM(stream)), &status) < 0 ||
        !S_ISREG(status.st_mode) || status.st_size > MAX_INFO_SIZE)
        return refuse(error, "its .flatpak-info is not a small regular file");

    g_autofree char *text = g_malloc0(status.st_size + 1);
    g_autoptr(GKeyFile) info = g_key_file_new();
    gsize size;

    if (!g_input_stream_read_all(stream, text, status.st_size, &size, NULL, NULL) ||
        !g_key_file_load_from_data(info, text, size, G_KEY_FILE_NONE, NULL))
        return refuse(error, "its .flatpak-info is malformed");
    return g_steal_pointer(&info);
}

char *caller_app_id(GVariant *credentials, GError **error)
{
    guint32 pid, uid;

    if (!g_variant_lookup(credentials, "ProcessID", "u", &pid) ||
        !g_variant_lookup(credentials, "UnixUserID", "u", &uid))
        return refuse(error, "the bus does not know its process");
    if (uid != getuid())
        return refuse(error, "it belongs to another user");

    g_autoptr(GInputStream) stream = open_info(pid, error);
    g_autoptr(GKeyFile) info = stream ? read_info(stream, error) : NULL;

    if (!info)
        return NULL;

    /* "flatpak run" of a runtime or an SDK has no [Application]. */
    const char *group = g_key_file_has_group(info, "Runtime") ? "Runtime" : "Application";
    g_autofree char *id = g_key_file_get_string(info, group, "name", NULL);

    if (!id || !g_application_id_is_valid(id))
        return refuse(error, "its .flatpak-info has no valid app id");
    return g_steal_pointer(&id);
}
