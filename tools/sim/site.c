/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "site.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n.h>
#include <grp.h>
#include <pwd.h>
#include <stdlib.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "graph-error.h"
#include "safe-text.h"

#define DAEMON_USER "mediagraph"
#define FIRST_SPARE_UID 60900
#define MAX_TMP_LENGTH 48
#define LOG_LINES_SHOWN 40

static gboolean others_can_reach(const char *path)
{
    struct stat status;
    g_autofree char *parent = g_path_get_dirname(path);

    return stat(path, &status) == 0 && (status.st_mode & S_IXOTH) &&
           (g_str_equal(parent, path) || others_can_reach(parent));
}

/* Such a path needs no quoting in LD_PRELOAD, a bus address or XML. */
static gboolean is_plain(const char *path)
{
    return path[strspn(path, G_CSET_a_2_z G_CSET_A_2_Z G_CSET_DIGITS "/._-")] == '\0';
}

char **site_choose_tmp(void)
{
    char **environment = g_get_environ();
    const char *wanted = g_getenv("TMPDIR");
    g_autofree char *folder = wanted ? realpath(wanted, NULL) : NULL;

    if (!folder || strlen(folder) > MAX_TMP_LENGTH || !is_plain(folder) || access(folder, W_OK) != 0 ||
        (geteuid() == 0 && !others_can_reach(folder))) {
        g_free(folder);
        folder = realpath("/tmp", NULL);
    }
    g_setenv("TMPDIR", folder ? folder : "/tmp", TRUE);
    return environment;
}

gid_t site_video_group(void)
{
    const struct group *video = geteuid() == 0 ? getgrnam("video") : NULL;

    return video ? video->gr_gid : getegid();
}

char *site_path(const Site *site, const char *name)
{
    return g_build_filename(site->folder, name, NULL);
}

static gboolean fail_to_make(const char *path, GError **error)
{
    return graph_fail(error, GRAPH_ERROR_FAILED, _("Cannot make %s: %s"), path, g_strerror(errno));
}

char *site_make_folder(const Site *site, const char *name, GError **error)
{
    g_autofree char *path = site_path(site, name);

    return g_mkdir_with_parents(path, 0755) == 0 || fail_to_make(path, error) ? g_steal_pointer(&path) : NULL;
}

static char *write_file(const Site *site, const char *name, const char *bytes, gssize size, int mode,
                        GError **error)
{
    g_autofree char *path = site_path(site, name);

    if (!g_file_set_contents_full(path, bytes, size, G_FILE_SET_CONTENTS_NONE, mode, error))
        return NULL;
    return g_steal_pointer(&path);
}

char *site_write(const Site *site, const char *name, const char *text, GError **error)
{
    return write_file(site, name, text, -1, 0644, error);
}

char *site_copy(const Site *site, const char *name, const char *source, GError **error)
{
    g_autofree char *bytes = NULL;
    gsize size;

    if (!g_file_get_contents(source, &bytes, &size, error))
        return NULL;
    return write_file(site, name, bytes, (gssize)size, 0755, error);
}

int site_bind(const Site *site, const char *name, int type, mode_t mode, GError **error)
{
    g_autofree char *path = site_path(site, name);
    struct sockaddr_un address = {.sun_family = AF_UNIX};
    int fd = socket(AF_UNIX, type | SOCK_CLOEXEC | SOCK_NONBLOCK, 0);

    g_strlcpy(address.sun_path, path, sizeof(address.sun_path));
    unlink(path);
    if (fd >= 0 && bind(fd, (struct sockaddr *)&address, sizeof(address)) == 0 && chmod(path, mode) == 0 &&
        (type != SOCK_STREAM || listen(fd, SOMAXCONN) == 0))
        return fd;
    fail_to_make(path, error);
    if (fd >= 0)
        close(fd);
    return -1;
}

static gboolean choose_daemon_user(Site *site, GError **error)
{
    const struct passwd *user = getpwnam(DAEMON_USER);
    g_autofree char *accounts = NULL;
    uid_t uid = FIRST_SPARE_UID;

    if (user) {
        site->daemon_user = (Account){user->pw_uid, user->pw_gid, site_video_group()};
        return TRUE;
    }
    while (getpwuid(uid) || getgrgid(uid))
        uid++;
    site->daemon_user = (Account){uid, uid, site_video_group()};
    if (!g_file_get_contents("/etc/passwd", &accounts, NULL, error))
        return FALSE;

    g_autofree char *text = g_strdup_printf(DAEMON_USER ":x:%u:%u::/:/bin/false\n%s", uid, uid, accounts);
    site->passwd = site_write(site, "passwd", text, error);
    return site->passwd != NULL;
}

/* Lets every user in. The daemon's udev monitor needs to make a socket in @root. */
static gboolean open_to_all(Site *site, const char *root, const char *state, GError **error)
{
    if (!choose_daemon_user(site, error))
        return FALSE;
    if (chown(state, site->daemon_user.uid, site->daemon_user.gid) < 0)
        return fail_to_make(state, error);
    if (chown(root, (uid_t)-1, site->daemon_user.gid) < 0 || chmod(root, 01775) < 0)
        return fail_to_make(root, error);
    return TRUE;
}

char *site_make_usable(const Site *site, const char *program, GError **error)
{
    g_autofree char *name = g_path_get_basename(program);
    g_autofree char *shown = text_escape(program);

    if (!g_file_test(program, G_FILE_TEST_EXISTS)) {
        graph_fail(error, GRAPH_ERROR_NOT_FOUND, _("%s is missing: build or install all of mediagraph"),
                   shown);
        return NULL;
    }
    if (is_plain(program) && (!site->isolated || others_can_reach(program)))
        return g_strdup(program);

    /* An earlier copy may still be running. */
    g_autofree char *earlier = site_path(site, name);
    unlink(earlier);
    return site_copy(site, name, program, error);
}

/* The layout's data folder or, if the daemon could not reach that, one with copies of its quirks. */
static char *share_data(const Site *site, GError **error)
{
    g_autofree char *quirks = g_build_filename(site->layout->data, "mediagraph/quirks", NULL);
    g_autoptr(GDir) listing = g_dir_open(quirks, 0, NULL);

    if (!listing || (is_plain(quirks) && (!site->isolated || others_can_reach(quirks))))
        return g_strdup(site->layout->data);

    g_autofree char *folder = site_make_folder(site, "share/mediagraph/quirks", error);
    for (const char *name; folder && (name = g_dir_read_name(listing));) {
        g_autofree char *source = g_build_filename(quirks, name, NULL);
        g_autofree char *place = g_build_filename("share/mediagraph/quirks", name, NULL);
        g_autofree char *copy = site_copy(site, place, source, error);
        if (!copy)
            return NULL;
    }
    return folder ? site_path(site, "share") : NULL;
}

static void set_variable(char ***environment, const char *name, const char *value)
{
    *environment = g_environ_setenv(*environment, name, value, TRUE);
}

static void prepend_variable(char ***environment, const char *name, const char *first, const char *otherwise)
{
    const char *rest = g_environ_getenv(*environment, name);
    g_autofree char *value = g_strjoin(":", first, rest && *rest ? rest : otherwise, NULL);

    set_variable(environment, name, value);
}

static void make_environments(Site *site, const char *root, char **original, const char *preload,
                              const char *data)
{
    static const char *const paths[][2] = {
        {"CONFIGURATION_DIRECTORY", "config"},   {"MEDIAGRAPH_SIM_CONFIG", "config"},
        {"MEDIAGRAPH_SIM_CONTROL", "control"},   {"MEDIAGRAPH_SIM_LOG", "log"},
        {"MEDIAGRAPH_SIM_RULES", "local-rules"}, {"MEDIAGRAPH_SIM_STATE", "state"},
    };
    g_autofree char *preloads = g_strconcat(preload, ":" UMOCKDEV_PRELOAD, NULL);
    char ***simulated = &site->simulated_environment;

    site->plain_environment = g_environ_unsetenv(g_strdupv(original), "UMOCKDEV_DIR");
    set_variable(&site->plain_environment, "DBUS_SYSTEM_BUS_ADDRESS", site->bus_address);

    *simulated = g_strdupv(site->plain_environment);
    set_variable(simulated, "UMOCKDEV_DIR", root);
    prepend_variable(simulated, "LD_PRELOAD", preloads, NULL);
    prepend_variable(simulated, "PATH", site->layout->tools, "/usr/bin:/bin");
    prepend_variable(simulated, "XDG_DATA_DIRS", data, "/usr/local/share:/usr/share");
    if (site->layout->library)
        prepend_variable(simulated, "LD_LIBRARY_PATH", site->layout->library, NULL);
    for (gsize i = 0; i < G_N_ELEMENTS(paths); i++) {
        g_autofree char *path = site_path(site, paths[i][1]);
        set_variable(simulated, paths[i][0], path);
    }
}

Site *site_new(const Layout *layout, const char *root, char **environment, gboolean isolated,
               gboolean verbose, GError **error)
{
    g_autoptr(Site) site = g_new0(Site, 1);

    site->layout = layout;
    site->folder = g_build_filename(root, "sim", NULL);
    site->isolated = isolated;
    site->bus_address = g_strdup_printf("unix:path=%s/bus", site->folder);
    site->log = -1;

    g_autofree char *state = site_make_folder(site, "state", error);
    if (!state || (site->isolated && !open_to_all(site, root, state, error)))
        return NULL;

    g_autofree char *log = site_path(site, "log");
    site->log = verbose ? fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, 0)
                        : open(log, O_WRONLY | O_CREAT | O_APPEND | O_CLOEXEC, 0600);
    if (site->log < 0) {
        fail_to_make(log, error);
        return NULL;
    }

    g_autofree char *preload = site_make_usable(site, layout->preload, error);
    g_autofree char *config = preload ? site_make_folder(site, "config", error) : NULL;
    g_autofree char *data = config ? share_data(site, error) : NULL;
    if (!data)
        return NULL;
    make_environments(site, root, environment, preload, data);
    return g_steal_pointer(&site);
}

void site_free(Site *site)
{
    if (site->log >= 0)
        close(site->log);
    g_free(site->folder);
    g_free(site->passwd);
    g_free(site->bus_address);
    g_strfreev(site->plain_environment);
    g_strfreev(site->simulated_environment);
    g_free(site);
}

void site_print_log(const Site *site)
{
    g_autofree char *path = site_path(site, "log");
    g_autofree char *text = NULL;

    if (!g_file_get_contents(path, &text, NULL, NULL))
        return;

    g_auto(GStrv) lines = g_strsplit(g_strchomp(text), "\n", -1);
    guint count = g_strv_length(lines);
    for (guint i = count - MIN(count, LOG_LINES_SHOWN); i < count; i++) {
        g_autofree char *line = text_escape(lines[i]);
        g_printerr("    %s\n", line);
    }
}
