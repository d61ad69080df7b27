/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "state-file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

#include "graph-error.h"

#define LARGEST_FILE ((off_t)16 * 1024 * 1024)

json_object *state_new(void)
{
    json_object *state = json_object_new_object();

    json_object_object_add(state, "version", json_object_new_int(STATE_VERSION));
    return state;
}

json_object *state_member(json_object *object, const char *name, json_type type, GError **error)
{
    json_object *member = json_object_object_get(object, name);

    if (json_object_is_type(member, type))
        return member;
    graph_fail(error, GRAPH_ERROR_MALFORMED, "\"%s\" is missing or not of type %s", name,
               json_type_to_name(type));
    return NULL;
}

gboolean state_number(json_object *value, const char *name, guint64 most, guint64 *number, GError **error)
{
    *number = json_object_is_type(value, json_type_int) ? (guint64)json_object_get_int64(value) : G_MAXUINT64;
    if (*number <= most)
        return TRUE;
    return graph_fail(error, GRAPH_ERROR_MALFORMED, "\"%s\" needs a number from 0 to %" G_GUINT64_FORMAT,
                      name, most);
}

json_object *state_parse(const char *text, gsize size, GError **error)
{
    json_tokener *tokener = json_tokener_new();
    json_tokener_set_flags(tokener, JSON_TOKENER_STRICT);

    g_autoptr(json_object) state = json_tokener_parse_ex(tokener, text, (int)size);
    enum json_tokener_error problem = json_tokener_get_error(tokener);
    guint64 version;
    json_tokener_free(tokener);

    if (problem != json_tokener_success) {
        graph_fail(error, GRAPH_ERROR_MALFORMED, "not JSON: %s",
                   problem == json_tokener_continue ? "it is cut short" : json_tokener_error_desc(problem));
        return NULL;
    }
    if (!state_number(json_object_object_get(state, "version"), "version", G_MAXINT, &version, error))
        return NULL;
    if (version != STATE_VERSION) {
        graph_fail(error, GRAPH_ERROR_NOT_SUPPORTED, "version %u is unknown to this release", (guint)version);
        return NULL;
    }
    return g_steal_pointer(&state);
}

json_object *state_file_read(const char *path, GError **error)
{
    g_autofree char *text = NULL;
    struct stat status;
    gsize size;

    if (lstat(path, &status) < 0) {
        graph_fail(error, errno == ENOENT ? GRAPH_ERROR_NOT_FOUND : GRAPH_ERROR_FAILED, "%s",
                   g_strerror(errno));
        return NULL;
    }
    if (!S_ISREG(status.st_mode) || status.st_size > LARGEST_FILE) {
        graph_fail(error, GRAPH_ERROR_MALFORMED, "not a regular file of at most 16 MiB");
        return NULL;
    }
    return g_file_get_contents(path, &text, &size, error) ? state_parse(text, size, error) : NULL;
}

/* g_file_set_contents() would do, with twice the system calls on the path of every request. */
static int write_whole(const char *path, const char *text, gsize size)
{
    int fd = open(path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW | O_NONBLOCK, 0600);

    if (fd < 0)
        return errno;

    ssize_t written = write(fd, text, size);
    int code = written < 0 ? errno : (gsize)written < size ? ENOSPC : 0;
    close(fd);
    return code;
}

gboolean state_file_write(const char *path, json_object *state, GError **error)
{
    g_autofree char *draft = g_strconcat(path, ".new", NULL);
    size_t size;
    const char *text = json_object_to_json_string_length(state, JSON_C_TO_STRING_PLAIN, &size);
    int code = write_whole(draft, text, size);

    if (code == 0 && rename(draft, path) < 0)
        code = errno;
    if (code == 0)
        return TRUE;
    unlink(draft);
    return graph_fail(error, GRAPH_ERROR_FAILED, "Cannot write the state file %s: %s", path,
                      g_strerror(code));
}
