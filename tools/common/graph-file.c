/* SPDX-License-Identifier: LGPL-2.1-or-later */
#include "graph-file.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gi18n-lib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "decode.h"
#include "graph-error.h"
#include "graph-read.h"
#include "safe-text.h"

static gboolean fail_with_errno(GError **error)
{
    return graph_fail(error, errno == ENOENT ? GRAPH_ERROR_NOT_FOUND : GRAPH_ERROR_FAILED, "%s",
                      g_strerror(errno));
}

static gboolean read_all(int fd, GByteArray *bytes, GError **error)
{
    struct stat status;

    if (fstat(fd, &status) < 0)
        return fail_with_errno(error);
    if (!decode_check_size((guint64)status.st_size, error))
        return FALSE;
    for (;;) {
        guint8 chunk[16384];
        ssize_t size = read(fd, chunk, sizeof(chunk));

        if (size < 0 && errno == EINTR)
            continue;
        if (size <= 0)
            return size == 0 || fail_with_errno(error);
        if (!decode_check_size(bytes->len + (guint64)size, error))
            return FALSE;
        g_byte_array_append(bytes, chunk, (guint)size);
    }
}

GPtrArray *graph_file_read(const char *path, GError **error)
{
    gboolean is_stdin = g_str_equal(path, "-");
    g_autoptr(GByteArray) bytes = g_byte_array_new();
    int fd = is_stdin ? dup(STDIN_FILENO) : open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);
    GPtrArray *graphs = NULL;

    if (fd < 0) {
        fail_with_errno(error);
    } else {
        if (read_all(fd, bytes, error))
            graphs = graph_read((const char *)bytes->data, bytes->len, error);
        close(fd);
    }
    if (!graphs) {
        g_autofree char *name = text_escape(is_stdin ? _("standard input") : path);
        g_prefix_error(error, "%s: ", name);
    }
    return graphs;
}
